import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  chownSync,
  readdirSync,
  statSync,
  readFileSync,
  utimesSync,
  watch,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { file } from './fixtures/app.js';

const saver = join(__dirname, 'fixtures/saver.cjs');
const run = promisify(execFile);
const save = (...args) => run(process.execPath, [saver, ...args]);
const text = (path) => readFileSync(path, 'utf8');

test('processes that save different keys at once lose nothing, and end once disposed', async () => {
  const path = file('a.yaml', '# ours\na: "0"\nb: "0"\nc: "0"\n');
  const seen = [];
  const reader = setInterval(() => seen.push(text(path).match(/\d+/g).map(Number)), 1);
  await Promise.all([...'abc'].map((key) => save(path, key, '30'))).finally(() =>
    clearInterval(reader),
  );
  expect(text(path)).toBe('# ours\na: "30"\nb: "30"\nc: "30"\n');
  // A lost update would show as a count that goes back.
  expect(
    seen.filter((counts, i) => counts.some((count, key) => count < seen[i - 1]?.[key])),
  ).toEqual([]);
});

test('a kill in mid-save leaves a whole file, and the next save clears what was left', async () => {
  const path = file('a.json', '{"a": "0", "z": 1}');
  for (const events of [1, 2, 3, 4, 6, 9]) {
    const child = spawn(process.execPath, [saver, path, 'a', 'Infinity', '1000000'], {
      stdio: 'ignore',
    });
    let count = 0;
    const watcher = watch(dirname(path), (_, name) => {
      if (name.endsWith('.tmp') && ++count === events) child.kill('SIGKILL');
    });
    const [, signal] = await once(child, 'exit');
    watcher.close();
    expect(signal).toBe('SIGKILL');
    const { a, z } = JSON.parse(text(path));
    expect([a === '0' || a.length - a.indexOf('x') === 1e6, z]).toEqual([true, 1]);
  }
  await save(path, 'a', '1');
  expect(text(path)).toBe('{"a": "1", "z": 1}');
  expect(readdirSync(dirname(path))).toEqual(['a.json']);
});

test.each(['0', '8'])(
  'a write that fails after %s blocks leaves the old file and nothing else',
  async (blocks) => {
    const path = file('a.json', '{"a": "0"}');
    const limited = ['-c', `ulimit -f ${blocks} && exec "$@"`, 'sh', process.execPath, saver];
    const { stdout } = await run('sh', [...limited, path, 'a', '1', '100000']);
    expect(stdout).toBe('SAVE_FAILED EFBIG\n');
    expect(text(path)).toBe('{"a": "0"}');
    expect(readdirSync(dirname(path))).toEqual(['a.json']);
  },
);

test('an old lock from another machine does not block a save', async () => {
  const path = file('a.json', '{"a": "0"}');
  const lock = join(dirname(path), '.a.json.lock');
  writeFileSync(lock, '0123abcd 1 elsewhere');
  utimesSync(lock, 0, 0);
  await save(path, 'a', '1');
  expect([text(path), readdirSync(dirname(path))]).toEqual(['{"a": "1"}', ['a.json']]);
});

describe('with a file that a user other than root owns', () => {
  const isRoot = process.getuid() === 0;
  const [uid, gid] = isRoot ? [65534, 65534] : [process.getuid(), process.getgid()];
  const owned = (mode) => {
    const path = file('a.json', '{"a": "0"}');
    chmodSync(dirname(dirname(path)), 0o711);
    for (const each of [path, dirname(path)]) chownSync(each, uid, gid);
    chmodSync(path, mode);
    return path;
  };

  test('a save keeps the owner', async () => {
    const path = owned(0o600);
    await save(path, 'a', '1');
    expect([text(path), statSync(path)]).toMatchObject(['{"a": "1"}', { uid, gid }]);
  });

  test('a read-only file is not replaced', async () => {
    const path = owned(0o444);
    const env = isRoot ? { SAVE_AS: String(uid) } : {};
    const { stdout } = await run(process.execPath, [saver, path, 'a', '1'], { env });
    expect([stdout, text(path)]).toEqual(['SAVE_FAILED EACCES\n', '{"a": "0"}']);
  });
});
