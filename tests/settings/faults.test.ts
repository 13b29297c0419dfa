import { inspect } from 'node:util';
import { defineModule, UnthreadError } from 'unthread';
import { explainSettings, openSettings, setting, settingsHelp } from 'unthread/settings';
import * as v from 'valibot';
import { failure, file, inputs, problem, read, readFile } from './fixtures/app.js';

test('all faults come in one error, each with its source', async () => {
  const [yaml, env] = [file('a.yaml', 'port: x\n\nndoes: [a]'), file('.env', '\nAPP_LEVEL=loud')];
  const options = {
    files: [yaml, env],
    env: { APP_VERBOSE: '2' },
    argv: ['--prot', '1', '--port=1,5'],
  };
  const error = await failure(read(options, { ...inputs, user: setting.string('user') }));
  expect(error).toBeInstanceOf(UnthreadError);
  expect(error.code).toBe('INVALID_SETTINGS');
  expect(error.problems.map(({ code, source, key }) => [code, source, key])).toEqual([
    ['UNKNOWN_SETTING', `${yaml}:3`, undefined],
    ['INVALID_VALUE', `${yaml}:1`, 'port'],
    ['INVALID_VALUE', `${env}:2`, 'level'],
    ['INVALID_VALUE', 'APP_VERBOSE', 'verbose'],
    ['UNKNOWN_SETTING', '--prot', undefined],
    ['AMBIGUOUS', '--port', 'port'],
    ['MISSING', '--user', 'user'],
  ]);
  for (const { source, message } of error.problems) {
    expect(error.message).toContain(`\n  ${source}: ${message}`);
  }
});

test.each([
  ['--prot 80', 'is not a known flag. Did you mean --port?'],
  ['--data-dri=x', 'Did you mean --data-dir?'],
  ['--no-verbos', 'Did you mean --no-verbose?'],
  ['-port 80', 'Did you mean --port?'],
  ['--hlep', 'Did you mean --help?'],
  ['--zebra', /is not a known flag.$/],
  ['-v', /is not a known flag.$/],
  ['--no-port', 'is not a known flag'],
  ['--port', 'port needs a value'],
  ['--name --port 1', 'name needs a value'],
  ['--no-verbose=true', 'takes no value'],
  ['--name my app', 'the argument "app" belongs to no flag'],
  ['src', 'the argument "src" belongs to no flag'],
])('%s gets one message', async (line, message) => {
  expect((await problem(read({ argv: line.split(' ') }))).message).toMatch(message);
});

test.each(['a.json', 'a.yaml'])('an unknown key in %s gets a suggestion', async (name) => {
  expect((await problem(readFile(name, '{"dataDirs": 1}'))).message).toBe(
    'dataDirs is not a setting. Did you mean dataDir?',
  );
});

test('a setting is not also called missing when its value or its file is at fault', async () => {
  const settings = { port: setting.number('port') };
  expect((await problem(read({ argv: ['--port=x'] }, settings))).code).toBe('INVALID_VALUE');
  expect((await problem(read({ files: [file('a.json', '{"port": 1')] }, settings))).code).toBe(
    'INVALID_FILE',
  );
});

test('the message stays short and printable whatever the input', async () => {
  const keys = Array.from({ length: 1000 }, (_, i) => [`\x1b[2J\n${'k'.repeat(500)}${i}`, 1]);
  const { message, problems } = await failure(
    readFile('a.json', JSON.stringify(Object.fromEntries(keys))),
  );
  expect(problems).toHaveLength(1000);
  expect(message.split('\n')).toHaveLength(27);
  expect(message.length).toBeLessThan(10_000);
  expect(message).not.toContain('\x1b');
});

describe('a secret', () => {
  const secret = true;
  const upper = v.pipe(v.string(), v.toUpperCase(), v.email());
  const throwing = v.pipe(
    v.string(),
    v.transform((text) => BigInt(text)),
  );
  const settings = {
    password: setting.string('password', { secret, default: 'hunter2' }),
    pin: setting.number('pin', { secret, default: 1 }),
    mode: setting.choice('mode', ['hunter22'], { secret, default: 'hunter22' }),
    keys: setting.json('keys', {
      secret,
      default: { hunter2: 1 },
      schema: v.record(v.string(), v.number()),
    }),
    mail: setting.string('mail', { secret, default: '', schema: upper }),
    big: setting.string('big', { secret, default: 0n, schema: throwing }),
  };
  const everything = (value) => inspect(value, { depth: null, showHidden: true });

  test.each([
    ...[
      '--pin=hunter2',
      '--mode hunter2',
      '--mail hunter2',
      '--big hunter2',
      '--keys {"hunter2":"hunter2"}',
      '--keys hunter2',
      '--pasword=hunter2',
      '--pasword hunter2',
      '-phunter2',
      '--password my hunter2',
      '--password --hunter2',
      '--password -hunter2',
    ].map((line) => [line, { argv: line.split(' ') }]),
    ...[
      ['a.yaml', 'password: *hunter2'],
      ['a.yaml', 'password: !hunter2'],
      ['a.yaml', 'password: |hunter2'],
      ['a.yaml', 'password: "hunter2'],
      ['a.yaml', 'password:hunter2'],
      ['a.yaml', 'password: [hunter2]'],
      ['a.yaml', '{password:hunter2}'],
      ['a.yaml', '{password: my,hunter2}'],
      ['a.json', '{"password": hunter2}'],
      ['.env', 'APP_PASSWORD hunter2'],
      ['.env', 'APP_PASSWORD=hunter2#'],
    ].map(([name, text]) => [text, { files: [file(name, text)] }]),
  ])('is not in the error for %s', async (_, options) => {
    expect(everything(await failure(read(options, settings)))).not.toMatch(/unter2/i);
  });

  test('is not in the error of set', async () => {
    const store = await openSettings(file('a.yaml', ''), settings);
    const error = await failure((async () => store.live.mail.set('hunter2'))());
    expect(everything(error)).not.toMatch(/hunter2/i);
  });

  test('is masked in the help and the explanation, and reaches the app', async () => {
    const values = await read({ env: { APP_PASSWORD: 'hunter2!' } }, settings);
    expect(values.password).toBe('hunter2!');
    expect(explainSettings(values)).toContain('password = ******** (APP_PASSWORD)');
    expect(
      explainSettings(values) + settingsHelp([defineModule({ name: 'app', inputs: settings })]),
    ).not.toContain('hunter2');
  });
});

test('unknown keys beyond 10,000 are counted instead of listed', async () => {
  const keys = Array.from({ length: 10_003 }, (_, i) => `"k${i}": 1`);
  const { problems } = await failure(readFile('a.json', `{${keys.join()}}`));
  expect([problems.length, problems.at(-1).message]).toEqual([
    10_001,
    'has 3 more keys that are not settings.',
  ]);
});
