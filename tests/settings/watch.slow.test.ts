import { renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openSettings, setting } from 'unthread/settings';
import { file, folder, inputs } from './fixtures/app.js';

const stores = [];
afterEach(() => Promise.all(stores.splice(0).map((store) => store.dispose())));

async function watched(path, options = {}) {
  const store = await openSettings(path, inputs, options);
  const errors = [];
  stores.push(store);
  return {
    store,
    live: store.live,
    errors,
    stop: store.watch({ onError: (error) => errors.push(error) }),
  };
}

async function until(holds) {
  for (let tries = 0; !holds() && tries < 3000; tries++) await sleep(10);
  expect(holds()).toBeTruthy();
}

function replace(path, content) {
  writeFileSync(`${path}~`, content);
  renameSync(`${path}~`, path);
}

test('it follows writes in place and one rename after another, and tells only of changes', async () => {
  const path = file('a.yaml', 'port: 1\nnodes: [a]');
  const { live, errors } = await watched(path);
  const heard = [];
  live.port.subscribe((port) => heard.push(port));
  live.nodes.subscribe((nodes) => heard.push(nodes));
  for (const [port, write] of [
    [2, writeFileSync],
    [3, replace],
    [4, replace],
    [5, writeFileSync],
  ] as const) {
    write(path, `port: ${port}\nnodes: [a]`);
    await until(() => live.port.get() === port);
  }
  expect([heard, errors]).toEqual([[2, 3, 4, 5], []]);
});

test('it follows a linked folder that is swapped, as in a mounted ConfigMap', async () => {
  const current = join(folder(), 'current');
  symlinkSync(dirname(file('a.yaml', 'port: 1')), current);
  const { live } = await watched(join(current, 'a.yaml'));
  for (const port of [2, 3]) {
    symlinkSync(dirname(file('a.yaml', `port: ${port}`)), `${current}~`);
    renameSync(`${current}~`, current);
    await until(() => live.port.get() === port);
  }
});

test('a broken edit keeps all the last good values and is reported once', async () => {
  const path = file('a.yaml', 'port: 1');
  const { live, errors } = await watched(path);
  const edits = [
    () => replace(path, 'port: [2'),
    () => replace(path, 'port: 2\nlevel: loud'),
    () => rmSync(path),
  ];
  for (const [index, edit] of edits.entries()) {
    edit();
    await until(() => errors.length > index);
    expect(live.port.get()).toBe(1);
  }
  replace(path, 'port: 3');
  await until(() => live.port.get() === 3);
  expect(errors.map(({ problems }) => problems[0])).toMatchObject([
    { code: 'INVALID_FILE' },
    { code: 'INVALID_VALUE', source: `${path}:2` },
    { code: 'MISSING_FILE' },
  ]);
});

test('with no onError, a broken edit is a process warning', async () => {
  const path = file('a.yaml', '');
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const { store, stop } = await watched(path);
  stop();
  store.watch();
  replace(path, 'port: x');
  await until(() => warn.mock.calls.length);
  expect(String(warn.mock.calls[0][0])).toMatch(/port must be a number/);
  warn.mockRestore();
});

test('an unsaved value outlives an edit, and a removed key returns to its default', async () => {
  const path = file('a.yaml', 'port: 1\nname: a');
  const { live } = await watched(path);
  live.port.set(2);
  replace(path, 'port: 3');
  await until(() => live.name.get() === 'app');
  expect(live.port.get()).toBe(2);
});

test('a listener that throws is reported, and the other values still change', async () => {
  const path = file('a.yaml', '');
  const { live, errors } = await watched(path);
  live.name.subscribe(() => {
    throw new Error('no');
  });
  replace(path, 'name: b\nport: 2');
  await until(() => errors.length);
  expect([errors[0].message, live.port.get()]).toEqual(['no', 2]);
});

test('it ends when stopped or disposed', async () => {
  const path = file('a.yaml', 'port: 1');
  const [stopped, disposed, running] = [
    await watched(path),
    await watched(path),
    await watched(path),
  ];
  stopped.stop();
  await disposed.store.dispose();
  for (const port of [2, 3]) {
    replace(path, `port: ${port}`);
    await until(() => running.live.port.get() === port);
  }
  expect([stopped.live.port.get(), disposed.live.port.get()]).toEqual([1, 1]);
});

test('the last good values stay while a slow writer has the file empty, half written or removed', async () => {
  const pauses = [
    (path) => writeFileSync(path, ''),
    (path) => writeFileSync(path, 'name: a\n'),
    rmSync,
  ];
  await Promise.all(
    pauses.map(async (pause) => {
      const path = file('a.yaml', 'name: a\nport: 1\n');
      const { live, errors } = await watched(path, { optional: true });
      const heard = [];
      live.port.subscribe((port) => heard.push(port));
      pause(path);
      await sleep(600);
      writeFileSync(path, 'name: a\nport: 2\n');
      await until(() => live.port.get() === 2);
      expect([heard, errors]).toEqual([[2], []]);
    }),
  );
});

test('a file that stays empty is reported, and one with only a comment gives the defaults', async () => {
  const [empty, comment] = [file('a.yaml', 'port: 1'), file('a.yaml', 'port: 1')];
  const [emptied, cleared] = [await watched(empty), await watched(comment)];
  writeFileSync(empty, '');
  writeFileSync(comment, '# none');
  await until(() => emptied.errors.length && cleared.live.port.get() === 8080);
  expect(emptied.errors[0].message).toMatch(/has become empty, so the last values stay/);
  expect(emptied.live.port.get()).toBe(1);
});

describe('the file of a secret', () => {
  async function watchedSecret(path) {
    const store = await openSettings(path, { pw: setting.string('pw', { secret: true }) });
    const [errors, heard] = [[], []];
    stores.push(store);
    store.live.pw.subscribe((value) => heard.push(value));
    store.watch({ onError: (error) => errors.push(error.problems[0].code) });
    return { errors, heard };
  }

  test('is followed through a swapped link, and through a slow write in place', async () => {
    const path = file('.env', 'PW_FILE=sec/pw');
    const [link, next] = [join(dirname(path), 'sec'), file('pw', 'second')];
    symlinkSync(dirname(file('pw', 'first')), link);
    const { errors, heard } = await watchedSecret(path);
    await sleep(350);
    symlinkSync(dirname(next), `${link}~`);
    renameSync(`${link}~`, link);
    await until(() => heard.length === 1);
    writeFileSync(next, '');
    await sleep(400);
    writeFileSync(next, 'third');
    await until(() => heard.length > 1);
    expect([heard, errors]).toEqual([['second', 'third'], []]);
  });

  test('is waited for when an edit names one that is not there yet', async () => {
    const path = file('.env', 'PW=first');
    const { errors, heard } = await watchedSecret(path);
    replace(path, 'PW_FILE=pw');
    await until(() => errors.length);
    replace(join(dirname(path), 'pw'), 'second');
    await until(() => heard.length);
    expect([heard, errors]).toEqual([['second'], ['MISSING_FILE']]);
  });
});
