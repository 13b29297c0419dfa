import { app, example, fixture, refusal, unthread, write } from './command.js';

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
  expect(stdout.match(/(?<=^\S+faulty\.cjs:\d+:\d+ )\[\w+\]/gm).sort()).toEqual([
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
    location: { file: expect.stringMatching(/faulty\.cjs$/), line: 19, column: 5 },
  });
});

test('--json says ok of sound wiring', async () => {
  const { code, stdout } = await unthread('check', example, '--json');
  expect([code, JSON.parse(stdout)]).toEqual([0, { ok: true, problems: [], warnings: [] }]);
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

describe('warnings', () => {
  const file = app(
    'forgot.cjs',
    `class Mailer {} exports.shop = moduleOf('shop', make('signup', [Mailer]));`,
  );

  test('are printed, and change no exit code', async () => {
    const { code, stdout } = await unthread('check', file);
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /^forgot\.cjs:2:\d+ Warning \[UNLISTED\][^]*Path: signup -> Mailer[^]*No faults .* 1 warning/,
    );
    const { ok, warnings } = JSON.parse((await unthread('check', file, '--json')).stdout);
    expect([ok, warnings]).toMatchObject([true, [{ code: 'UNLISTED', module: 'shop' }]]);
  });

  test('are faults with --strict', async () => {
    const { code, stdout } = await unthread('check', file, '--strict', '--json');
    expect([code, JSON.parse(stdout)]).toMatchObject([
      1,
      { ok: false, problems: [{ code: 'UNLISTED' }] },
    ]);
  });

  test('show in why and in diagrams', async () => {
    expect((await unthread('why', 'Mailer', file)).stdout).toContain('Warning [UNLISTED]');
    expect((await unthread('graph', file)).stdout).toContain('UNLISTED');
  });
});

describe('a choice', () => {
  const source = `const { choose, current, keyed } = require('unthread');
    const MODE = token('mode', { default: 'fake' });
    const card = provide('gateway', { key: 'card', useValue: 1 });
    const smtp = moduleOf('smtp', make('mailer', ['smtpHost']));
    const mail = choose(MODE, { smtp, fake: moduleOf('fake', make('mailer')) });
    const signup = make('signup', [current('mailer'), keyed('gateway', 'card')]);
    const shop = defineModule({ name: 'shop', imports: [mail], providers: [signup, card] });`;

  test.each([
    ['modules', 'exports.shop = shop;'],
    ['a container', 'exports.app = createContainer({ modules: [shop] });'],
  ])('in %s is checked in the branch that is not chosen too', async (name, exported) => {
    const { code, stdout } = await unthread('check', app(`${name}.cjs`, source + exported));
    expect(code).toBe(1);
    expect(stdout).toMatch(/Nothing provides smtpHost[^]*Module: smtp[^]*1 fault /);
  });

  test('shows in why, as keys and current do', async () => {
    const file = app('why-choice.cjs', `${source} exports.shop = shop;`);
    const why = async (name) => (await unthread('why', name, file)).stdout;
    expect(await why('mailer')).toContain('module smtp. That is chosen when mode is smtp.');
    expect(await why('mode')).toContain('signup -> (current) mailer -> (choose) mode');
    expect(await why('gateway')).toMatch(/key card[^]*signup -> \(keyed\) gateway/);
  });
});

test.each([
  ['loops', 'spin.cjs', 'for (;;);'],
  ['awaits while a timer runs', 'wait.mjs', 'await new Promise(() => setInterval(() => {}, 100));'],
])('a file whose top level %s for ever is given up on, with exit code 2', async (_, name, text) => {
  expect(await refusal('check', write(name, text), '--timeout', '0.5')).toMatch(
    /had not finished loading after 0.5 s[^]*--timeout/,
  );
});
