import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { explainSettings, openSettings, setting } from 'unthread/settings';
import { afterSave, failure, file, folder, inputs, problem, read, textOf } from './fixtures/app.js';

const env = { HOST: 'db', PORT: '81', EMPTY: '', TRICK: '"\nport: 1 # ${HOST}' };
const expanded = (name, text, options = {}, settings: any = inputs) =>
  read({ files: [file(name, text)], expand: true, env, ...options }, settings);

/** A line that gives `name` the text, in each format. */
const formats: [string, (text: string) => string][] = [
  ['a.yaml', (text) => `name: "${text}"\n`],
  ['a.json', (text) => `{"name": "${text}"}\n`],
  ['a.toml', (text) => `name = "${text}"\n`],
  ['.env', (text) => `APP_NAME="${text}"\n`],
];

describe.each(formats)('in %s', (name, line) => {
  test('references are filled in, and all else stays as typed', async () => {
    for (const [template, text] of [
      ['${HOST}:${PORT}', 'db:81'],
      ['${NONE:-a b}|${EMPTY:-b}|${EMPTY}|${HOST:-${NONE}}', 'a b|b||db'],
      ['${NONE:-${NONE:-${HOST}}}${NONE:-{a}}', 'db{a}'],
      ['$${HOST} $HOST pa$$word $', '${HOST} $HOST pa$$word $'],
      ['${TRICK}', env.TRICK],
    ]) {
      expect(await expanded(name, line(template))).toMatchObject({ name: text, port: 8080 });
    }
  });

  test('without the option text stays as typed', async () => {
    const { name: text } = await expanded(name, line('${HOST} $${x'), { expand: undefined });
    expect(text).toBe('${HOST} $${x');
  });

  test('an unset name and a form that is not known are faults', async () => {
    for (const [template, message] of [
      ['a${NONE}', 'name refers to NONE, which is not set'],
      ['${constructor}', 'refers to constructor'],
      ['${HOST', 'does not begin ${NAME}'],
      ['${HOST:?why}', 'does not begin ${NAME}'],
    ]) {
      expect(await problem(expanded(name, line(template)))).toMatchObject({
        source: expect.stringMatching(/:1$/),
        message: expect.stringContaining(message),
      });
    }
  });

  test('nothing is run', async () => {
    const command = `touch ${join(folder(), 'ran')}`;
    const values = await expanded(name, line(`$(${command}) \${NONE:-\`${command}\`}`));
    expect(values.name).toBe(`$(${command}) \`${command}\``);
    expect(existsSync(command.slice(6))).toBe(false);
  });

  test('a save never writes what a reference gave', async () => {
    const save = (changes) =>
      afterSave(name, line('${HOST}:${PORT}/a'), changes, inputs, { expand: true, env });
    expect(await save({ name: (old) => old })).toBe(line('${HOST}:${PORT}/a'));
    expect(await save({ port: 1 })).toContain('"${HOST}:${PORT}/a"');
    expect(await save({ name: (old) => `pg://${old}b` })).toBe(line('pg://${HOST}:${PORT}/ab'));
    expect(await save({ name: 'db:8100/a' })).toBe(line('${HOST}:8100/a'));
    expect(await save({ name: 'other' })).toBe(line('other'));
  });

  test('text that looks like a reference is saved so that it stays text', async () => {
    for (const text of ['${HOST}', "it's $${HOST}"]) {
      const saved = await afterSave(name, line('a'), { name: text }, inputs, { expand: true, env });
      expect((await expanded(name, saved)).name).toBe(text);
    }
  });
});

test('every kind takes a reference, and so do the strings within lists and objects', async () => {
  const text = `port: \${PORT}\nverbose: \${NONE:-yes}\ndataDir: /srv/\${HOST}\nlevel: \${EMPTY}
nodes: ["\${HOST}", b]\nlimits:\n  \${HOST}: ["\${PORT}", 1]\nx-other: \${NONE}`;
  expect(await expanded('a.yaml', text)).toMatchObject({
    port: 81,
    verbose: true,
    dataDir: '/srv/db',
    level: 'info',
    nodes: ['db', 'b'],
    limits: { '${HOST}': ['81', 1] },
  });
});

test('a .env line sees the environment, and then the lines before it', async () => {
  const text = "A=1\nA=${A}2\nHOST=ignored\nB='${A}'\nC=${NONE}\nAPP_NAME=${A}-${HOST}-${B}\nA=3";
  expect((await expanded('.env', text)).name).toBe('12-db-${A}');
  const broken = expanded('.env', 'A=x#y\nB=${A}\nAPP_NAME=${B}');
  expect((await problem(broken)).message).toMatch(/^name depends on A, which holds a #/);
  const later = expanded('.env', 'APP_NAME=${LATER}\nLATER=1');
  expect((await problem(later)).message).toMatch(/LATER, which is not set/);
});

test('a file sees the lines of earlier .env files, and may opt in or out alone', async () => {
  const [dotenv, yaml] = [file('.env', 'WHO=me'), file('a.yaml', 'name: ${WHO}')];
  expect((await read({ files: [dotenv, { path: yaml, expand: true }] })).name).toBe('me');
  const files = [{ path: yaml, expand: false }];
  expect((await read({ files, expand: true })).name).toBe('${WHO}');
});

test('flags and variables are never expanded', async () => {
  const options = { expand: true, argv: ['--name=${HOST}'], env: { ...env, APP_NODES: '${HOST}' } };
  expect(await read(options)).toMatchObject({ name: '${HOST}', nodes: ['${HOST}'] });
});

test.each([
  [
    'a.yaml',
    'limits:\n  pw: ${HOST}\n  db: db\n  n: 1\n',
    { limits: (v) => ({ ...v, n: 2 }) },
    ['1', '2'],
  ],
  [
    'a.yaml',
    'limits: {a: "${HOST}"}',
    { limits: ({ a }) => ({ b: a }) },
    ['a: "${HOST}"', 'b: "${HOST}"'],
  ],
  ['a.toml', 'nodes = ["${HOST}"]', { nodes: (v) => ['a', ...v] }, ['[', '["a", ']],
  ['a.yaml', 'nodes: ${HOST},a', { nodes: (v) => [...v, 'b'] }, [',a', ',a,b']],
  ['a.yaml', 'dataDir: ${HOST}/x', { dataDir: (v) => v }, ['', '']],
  ['a.yaml', 'port: ${PORT}', { port: 81.5 }, ['${PORT}', '81.5']],
  ['.env', 'APP_NODES=${HOST},a', { nodes: (v) => [...v, 'b'] }, [',a', ',a,b']],
  ['.env', 'APP_LIMITS=`{"pw":"${HOST}","n":1}`', { limits: (v) => ({ ...v, n: 2 }) }, ['1', '2']],
])(
  'the references within a value in %s outlast a change: %j',
  async (name, text, changes, [from, to]) => {
    expect(await afterSave(name, text, changes, inputs, { expand: true, env })).toBe(
      text.replace(from, to),
    );
  },
);

test('a variable that changes while the store is open is not written out', async () => {
  const [path, changing] = [file('a.yaml', 'limits: {pw: "${PW}", n: 1}'), { PW: 'old' }];
  const store = await openSettings(path, inputs, { expand: true, env: changing });
  changing.PW = 'new';
  store.live.limits.set({ ...(store.live.limits.get() as object), n: 2 });
  await store.save();
  expect(textOf(path)).toBe('limits: {pw: "${PW}", n: 2}');
});

describe('a secret', () => {
  const settings = { ...inputs, password: setting.string('password', { secret: true }) };

  test('is masked in every value that it is filled into', async () => {
    const text = 'APP_PASSWORD=${PW}\nURL=pg://me:${PW}@db\nAPP_NAME=${URL}\nAPP_NODES=${HOST}';
    const options = { env: { ...env, PW: 'hunter2' } };
    const explained = explainSettings(await expanded('.env', text, options, settings));
    expect(explained).toMatch(/name = \*{8} [^]*nodes = db /);
    const error = await failure(expanded('.env', `${text}\nAPP_PORT=\${PW}`, options, settings));
    expect(explained + error.stack).not.toContain('hunter2');
  });

  test('that only looks like a template is not quoted', async () => {
    const messageFor = async (text) =>
      (await problem(expanded('a.yaml', text, {}, settings))).message;
    expect(await messageFor('password: a${hunter2}')).toMatch(
      /^password refers to a variable that/,
    );
    expect(await messageFor('password: ${PW}')).toMatch(/refers to PW,/);
  });
});

test('expansion has limits', async () => {
  const doubling = Array.from({ length: 60 }, (_, i) => `A${i + 1}=\${A${i}}\${A${i}}`);
  for (const text of [
    ['A0=x', ...doubling, 'APP_NAME=${A60}'].join('\n'),
    `APP_NAME=${'${EMPTY}'.repeat(100_001)}`,
    `APP_NAME=${'${NONE:-'.repeat(50_000)}`,
  ]) {
    expect((await problem(expanded('.env', text))).code).toBe('TOO_LARGE');
  }
});
