import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, chownSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { file, textOf } from './fixtures/app.js';

const save = (path, env = {}) =>
  execFileSync(process.execPath, [join(__dirname, 'fixtures/saver.cjs'), path, 'a', '1'], { env });

// Node cannot reach an ACL, so Python does. An entry is a tag, its rights and an id.
const python = (code, ...args) =>
  spawnSync('python3', ['-c', `import os, struct, sys\n${code}`, ...args], { encoding: 'utf8' });
const NOBODY_MAY_READ = '(1, 6, -1), (2, 4, 65534), (4, 0, -1), (16, 4, -1), (32, 0, -1)';
const setAcl = (path, kind) =>
  python(
    `entries = b''.join(struct.pack('<HHi', *entry) for entry in [${NOBODY_MAY_READ}])
os.setxattr(sys.argv[1], 'system.posix_acl_${kind}', struct.pack('<I', 2) + entries)`,
    path,
  ).status === 0;
const accessTo = (path) => ({
  mode: statSync(path).mode,
  acl: python(`print([os.getxattr(sys.argv[1], name) for name in os.listxattr(sys.argv[1])])`, path)
    .stdout,
});

(setAcl(file('probe', ''), 'access') ? describe : describe.skip).each([
  ['with cp', {}],
  ['on a system with no cp that copies an ACL', { NO_CP: 'yes' }],
])('%s', (_, env) => {
  test('a save keeps an ACL, so the group still may not read', () => {
    const path = file('a.json', '{"a": "0", "z": "long"}');
    setAcl(path, 'access');
    const before = accessTo(path);
    save(path, env);
    expect([before.mode & 0o777, before.acl.length > 10]).toEqual([0o640, true]);
    expect([accessTo(path), textOf(path)]).toEqual([before, '{"a": "1", "z": "long"}']);
    expect(readdirSync(dirname(path))).toEqual(['a.json']);
  });

  test("a save does not give the file its folder's default ACL", () => {
    const path = file('a.json', '{"a": "000"}');
    chmodSync(path, 0o640);
    setAcl(dirname(path), 'default');
    const before = accessTo(path);
    save(path, env);
    expect([accessTo(path), textOf(path)]).toEqual([before, '{"a": "1"}']);
  });
});

(process.getuid() === 0 ? test : test.skip)(
  "a group's rights do not pass to the saver's group",
  () => {
    const path = file('a.json', '{"a": "0"}');
    chmodSync(dirname(dirname(path)), 0o711);
    for (const each of [path, dirname(path)]) chownSync(each, 65534, 12345);
    chmodSync(path, 0o640);
    save(path, { SAVE_AS: '65534' });
    expect([textOf(path), statSync(path)]).toMatchObject([
      '{"a": "1"}',
      { gid: 12345, mode: 0o100640 },
    ]);
  },
);
