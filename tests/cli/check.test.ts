import { app, example, fixture, unthread } from './command.js';

test('sound modules pass, with their inputs counted as supplied', async () => {
  expect(await unthread('check', example)).toEqual({
    code: 0,
    stdout: 'No faults in 9 bindings and 3 modules.\n',
    stderr: '',
  });
});

test('faults are printed with path, module and fix, and the exit code is 1', async () => {
  const { code, stdout, stderr } = await unthread('check', fixture('faulty.cjs'));
  expect({ code, stderr }).toEqual({ code: 1, stderr: '' });
  expect(stdout.match(/^\[\w+\]/gm).sort()).toEqual([
    '[CAPTIVE]',
    '[CYCLE]',
    '[MISSING]',
    '[PRIVATE]',
  ]);
  expect(stdout).toContain('Path: Checkout -> Mailer -> smtpHost\n  Module: shop\n  Fix: ');
  expect(stdout).toMatch(/4 faults in 9 bindings and 2 modules\.\n$/);
});

test('--json gives each fault as data', async () => {
  const { code, stdout } = await unthread('check', fixture('faulty.cjs'), '--json');
  const { ok, problems } = JSON.parse(stdout);
  expect([code, ok, problems.length]).toEqual([1, false, 4]);
  expect(problems).toContainEqual({
    code: 'MISSING',
    message: expect.stringContaining('Nothing provides smtpHost'),
    path: ['Checkout', 'Mailer', 'smtpHost'],
    module: 'shop',
  });
});

test('--json says ok of sound wiring', async () => {
  const { code, stdout } = await unthread('check', example, '--json');
  expect([code, JSON.parse(stdout)]).toEqual([0, { ok: true, problems: [] }]);
});

test("every fault is printed when the file's own createContainer throws", async () => {
  const file = app(
    'many.cjs',
    `const providers = Array.from({ length: 3000 }, (_, i) => make('A' + i, ['gone' + i]));
    exports.app = createContainer({ providers });`,
  );
  const { code, stdout } = await unthread('check', file);
  expect(code).toBe(1);
  expect(new Set(stdout.match(/Nothing provides gone\d+/g)).size).toBe(3000);
});

test('a wiring error is found inside the error that wraps it', async () => {
  const file = app(
    'wrapped.cjs',
    `try { createContainer({ providers: [make('A', ['gone'])] }); }
    catch (cause) { throw new Error('Cannot start', { cause }); }`,
  );
  expect(await unthread('check', file)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Path: A -> gone'),
  });
});

test('a container must be given its inputs', async () => {
  const file = app(
    'input.cjs',
    `const modules = [defineModule({ name: 'm', inputs: { dir: 'dir' }, providers: [make('A', ['dir'])] })];
    exports.app = createContainer({ modules });`,
  );
  expect(await unthread('check', file)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('needs the input dir'),
  });
});

test('a late registration is checked too', async () => {
  const file = app(
    'late.cjs',
    `exports.app = createContainer().register('A', { useToken: 'gone' });`,
  );
  expect(await unthread('check', file)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Path: A -> gone'),
  });
});

test('control characters in a name never reach the terminal, and survive in JSON', async () => {
  const name = 'a\x1b[2J\r\x9b\u202e';
  const file = app(
    'control.cjs',
    `exports.m = moduleOf('m', make('A', [${JSON.stringify(name)}]));`,
  );
  const spelled = String.raw`a\u001b[2J\u000d\u009b\u202e`;
  const commands = [
    ['check'],
    ['why', name],
    ['graph'],
    ['graph', '--format=dot'],
    ['check', '--json'],
  ];
  const texts = await Promise.all(
    commands.map(async (args) => (await unthread(...args, file)).stdout),
  );
  for (const text of texts) expect(text).toMatch(/^[ -~\n]+$/);
  expect(texts[0]).toContain(spelled);
  expect(texts[1]).toContain(`A -> ${spelled}`);
  expect(JSON.parse(texts[4]).problems[0].path).toEqual(['A', name]);
});
