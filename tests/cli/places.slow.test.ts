// What the command knows beyond the description: places, variables, settings and secrets.
import { app, output, refusal, unthread, write } from './command.js';

const HEAD = `const { createContainer, defineModule, injectable, provide, token, wrap } = require('unthread');
const { readSettings, setting } = require('unthread/settings');
`;

/** Checks a file in which a `^` stands just before each place that is expected. */
async function expectPlaces(name, marked, ...args) {
  const file = write(`${name}.cjs`, (HEAD + marked).replaceAll('^', ''));
  const expected = (HEAD + marked)
    .split('\n')
    .flatMap((text, line) =>
      text.includes('^') ? { file, line: line + 1, column: text.indexOf('^') + 1 } : [],
    );
  const { problems, warnings } = JSON.parse(
    (await unthread('check', file, '--json', ...args)).stdout,
  );
  const entries = [...problems, ...warnings];
  expect(entries.map(({ location }) => location).sort((a, b) => a.line - b.line)).toEqual(expected);
  return entries;
}

test.concurrent.each([
  [
    'the provider that asks, of two for one token',
    `const a = provide('db', { useFactory: () => 1, deps: [] });
    const b = ^provide('db', { useFactory: String, deps: ['url'] });
    exports.all = [defineModule({ name: 'a', providers: [a] }), defineModule({ name: 'b', providers: [b] })];`,
  ],
  [
    'the class, where its provider gives no deps',
    `class ^Disk {} injectable({ deps: ['dir'] })(Disk);
    exports.m = defineModule({ name: 'm', providers: [provide('files', { useClass: Disk })] });`,
  ],
  [
    'the provider that asks for an unlisted class',
    `class Mailer {}
    exports.m = defineModule({ name: 'm', providers: [^provide('a', { useFactory: String, deps: [Mailer] })] });`,
  ],
  [
    'a wrap that asks',
    `exports.m = defineModule({ name: 'm', providers: [provide('a', { useValue: 1 }),
    ^wrap('a', ['gone'], String)] });`,
  ],
  [
    'a provider with a wrong option',
    `exports.m = defineModule({ name: 'm', providers: [
    ^provide('a', { useValu: 1 })] });`,
  ],
  [
    'an override of nothing',
    `exports.m = defineModule({ name: 'm', providers: [
    ^provide('a', { useValue: 1, override: true })] });`,
  ],
  ['a module with a hole', `exports.m = ^defineModule({ name: 'm', providers: [undefined] });`],
  [
    'a module whose input has no value',
    `const m = ^defineModule({ name: 'm', inputs: { dir: 'dir' } });
    createContainer({ modules: [m] });`,
  ],
  ['a container with a stray value', `^createContainer({ values: { stray: 1 } });`],
  [
    'a late registration',
    `exports.app = createContainer();
    exports.app.^register('a', { useToken: 'gone' });`,
  ],
])('a fault lies at %s', (title, marked) => expectPlaces(title, marked));

test('a fault in an installed module lies at the module that imports it', async () => {
  write(
    'node_modules/mail.js',
    `${HEAD} exports.mail = defineModule({ name: 'mail', providers: [provide('a', { useToken: 'gone' })] });`,
  );
  await expectPlaces(
    'installed',
    `const { mail } = require('mail');
    exports.m = ^defineModule({ name: 'm', imports: [mail] });`,
  );
});

test("a setting that is in no module's inputs gets advice, also where only a call reads it", async () => {
  const entries = await expectPlaces(
    'settings',
    `const [PORT, HOST, PATH] = ['port', 'host', 'path'].map((name) => setting.string(name, { default: '' }));
    const PLAIN = token('plain', { default: 1 }), { use } = require('unthread');
    const server = ^provide('server', { deps: [PORT, HOST, PLAIN],
      useFactory: () => ^use(PATH) });
    exports.m = defineModule({ name: 'm', inputs: { host: HOST }, providers: [server] });`,
    '--calls',
  );
  expect(entries).toMatchObject([
    { code: 'UNDECLARED_SETTING', path: ['server', 'port'], module: 'm', advice: true },
    { code: 'UNDECLARED_SETTING', path: ['path'], module: 'm', advice: true },
  ]);
  expect(await output('check', 'settings.cjs', '--strict')).toMatch(
    /Warning \[UNDECLARED_SETTING\] The setting port /,
  );
});

describe('why takes the name of a variable', () => {
  const file = write(
    'variables.cjs',
    `${HEAD}
    const MAIL_QUEUE = token('mail queue');
    const TOKENS = { clock: token('the time') };
    const POLL =
      setting.duration('pause', { default: '1s' });
    const named = (name) => { const made = token(name); return made; };
    const SINK = named('log sink');
    exports.NAME = 'a string';
    const inputs = { a: MAIL_QUEUE, b: TOKENS.clock, c: POLL, d: SINK, e: exports.NAME };
    exports.m = defineModule({ name: 'm', inputs, providers: [provide('x', { deps: [POLL], useFactory: String })] });`,
  );

  test.concurrent.each([
    ['MAIL_QUEUE', 'mail queue'],
    ['clock', 'the time'],
    ['POLL', 'pause'],
    ['SINK', 'log sink'],
    ['NAME', 'a string'],
  ])('%s', async (variable, name) => {
    expect(await output('why', variable, file)).toMatch(new RegExp(`^${name} \\(`));
  });
});

test.concurrent.each([
  ['its message', 'new Error(`Cannot reach ${secret}`)'],
  [
    'a member and a cause',
    "Object.assign(new Error('No', { cause: new Error(secret) }), { config: { secret } })",
  ],
  ['a string', '`Cannot reach ${secret}`'],
  ['a SyntaxError without a stack', "Object.assign(new SyntaxError(secret), { stack: '' })"],
])('a secret in what the file throws is masked: in %s', async (title, thrown) => {
  const file = write(
    `${title}.cjs`,
    `${HEAD}
    const m = defineModule({ name: 'm', inputs: { key: setting.string('key', { secret: true }) } });
    const KEY = ['hunter', "2'\\"\\\\\\nsecond", 'line'].join('');
    module.exports = readSettings([m], { argv: ['--key', KEY] }).then(({ key: secret }) => {
      throw ${thrown};
    });`,
  );
  const message = await refusal('check', file);
  expect(message).toContain('********');
  expect(message).not.toMatch(/hunter2|secondline/);
});

test('why and the diagrams show an override, and the keys of named deps as text', async () => {
  const file = app(
    'named.cjs',
    `const base = moduleOf('base', make('log'));
    const plugin = defineModule({ name: 'plugin', imports: [base], providers: [provide('log', { useValue: 1, override: true })] });
    exports.all = [plugin, moduleOf('copy', make('Copier', { out: 'log', 'a"|\\nb': lazy(() => 'log') }))];`,
  );
  const why = await output('why', 'log', file);
  expect(why).toContain('log (value, overrides base)');
  expect(why).toContain('    Copier -> a"|\\nb: (lazy) log\n    Copier -> out: log');
  expect(await output('graph', file)).toMatch(
    /overrides base[^]*-->\|"out"\|[^]*-\.->\|"a#34;#124;#92;<wbr>nb#58; lazy"\|/,
  );
  expect(await output('graph', file, '--format=dot')).toContain(
    String.raw`[style=dashed, label="a\"|\\nb: lazy"];`,
  );
});
