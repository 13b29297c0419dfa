import { defineModule } from 'unthread';
import { explainSettings, openSettings, setting, settingsHelp } from 'unthread/settings';
import { afterSave, collectWarnings, failure, file, problem, read } from './fixtures/app.js';

const warnings = collectWarnings();
const settings = {
  'database.host': setting.string('host', { default: 'localhost' }),
  'database.port': setting.number('port', { default: 5432 }),
  'database.pool.maxSize': setting.number('maxSize', { default: 5 }),
  'database.password': setting.string('password', { secret: true, default: '' }),
  'log.color': setting.flag('color', { default: true }),
};
const readFile = (name, text, options = {}) =>
  read({ files: [{ path: file(name, text), ...options }] }, settings);

describe.each([
  ['a.yaml', 'database:\n  host: db\n  Pool:\n    max_size: 9\n  password: hunter2\n'],
  ['a.yaml', 'database.host: db\ndatabase:\n  pool.maxSize: 9\n  password: hunter2\n'],
  ['a.json', '{"database": {"host": "db", "pool": {"max-size": 9}, "password": "hunter2"}}'],
  [
    'a.json',
    '{"database.host": "db", "database.pool": {"maxSize": 9}, "databasePassword": "hunter2"}',
  ],
  ['a.toml', '[database]\nhost = "db"\npassword = "hunter2"\n[database.pool]\nmax_size = 9\n'],
  ['a.toml', '"database.host" = "db"\ndatabase = { pool.maxSize = 9, password = "hunter2" }\n'],
  ['.env', 'APP_DATABASE_HOST=db\nAPP_DATABASE__POOL__MAX_SIZE=9\nAPP_DATABASE__PASSWORD=hunter2'],
])('%s with %j', (name, text) => {
  test('gives the settings of its sections, and the secret among them is masked', async () => {
    const values = await readFile(name, text);
    expect(values).toEqual({
      'database.host': 'db',
      'database.port': 5432,
      'database.pool.maxSize': 9,
      'database.password': 'hunter2',
      'log.color': true,
    });
    expect(explainSettings(values)).toMatch(/^database\.password = \*{8} \(.*:\d\)$/m);
  });

  test('has only the one member changed by a save', async () => {
    const changes = { 'database.pool.maxSize': 10, 'database.host': 'db2' };
    expect(await afterSave(name, text, changes, settings)).toBe(
      text.replace('9', '10').replace('db', 'db2'),
    );
  });
});

test.each([
  { argv: ['--database.pool.max-size', '9'] },
  { argv: ['--database-pool-max-size=9'] },
  { env: { APP_DATABASE_POOL_MAX_SIZE: '9' } },
  { env: { APP_DATABASE__POOL__MAX_SIZE: '9' } },
])('a member is given by %j', async (options) => {
  expect((await read(options, settings))['database.pool.maxSize']).toBe(9);
});

test('sources merge key by key', async () => {
  const files = [
    file('a.yaml', 'database: {host: a, port: 1, pool: {maxSize: 1}}'),
    file('b.toml', '[database]\nport = 2'),
    file('c.json', '{"database": null, "log": {}}'),
  ];
  const options = { files, env: { APP_DATABASE_HOST: 'env' }, argv: ['--no-log.color'] };
  expect(Object.values(await read(options, settings))).toEqual(['env', 2, 1, '', false]);
});

test('the help shows the dotted flag, the variable and the variable for a file', () => {
  const help = settingsHelp([defineModule({ name: 'db', inputs: settings })], { envPrefix: 'A_' });
  expect(help).toMatch(
    /--database\.pool\.max-size <number>\s+\[default: 5\] \[env: A_DATABASE_POOL_MAX_SIZE\]/,
  );
  expect(help).toContain('[env: A_DATABASE_PASSWORD] [file: A_DATABASE_PASSWORD_FILE]');
  expect(help).toContain('--[no-]log.color');
});

test.each([
  ['database:\n  hots: a', ':2', 'database.hots is not a setting. Did you mean database.host?'],
  ['databse:\n  host: a', ':1', 'databse is not a setting. Did you mean database?'],
  ['database:\nhost: a', ':2', 'host is not a setting. Did you mean database.host?'],
  ['database: db', ':1', 'database must be a section, with keys such as host beneath it'],
  ['database:\n  - host: a', ':1', 'but is a list'],
  ['database:\n  port: x', ':2', 'database.port must be a number'],
  ['database:\n  host: a\ndatabase.host: b', ':3', 'database.host is given twice'],
  ['database: {host: a}\ndatabase: {host: b}', ':2', 'database.host is given twice'],
  ['database:\n  host: a\n    port:1', ':2', 'runs on into a line that looks like the key port'],
])('%j is refused with its line and cause', async (text, line, message) => {
  expect(await problem(readFile('a.yaml', text))).toMatchObject({
    source: expect.stringMatching(`${line}$`),
    message: expect.stringContaining(message),
  });
});

test('a store refuses a section that holds a value too', async () => {
  const opening = openSettings(file('a.yaml', 'database:\n  host:db'), settings);
  expect((await problem(opening)).message).toMatch(/must be a section/);
});

test('allowUnknownKeys passes over the keys of other programs, in that file only', async () => {
  const text = '[tool.ruff]\nfix = true\n[database]\nhost = "db"\ndriver = "pg"\n';
  const shared = { path: file('pyproject.toml', text), allowUnknownKeys: true };
  expect((await read({ files: [shared] }, settings))['database.host']).toBe('db');
  const { problems } = await failure(read({ files: [shared, file('a.toml', text)] }, settings));
  expect(problems.map(({ source }) => source.split('/').at(-1))).toEqual(['a.toml:1', 'a.toml:5']);
  const wrong = readFile('a.toml', 'database.port = "x"', { allowUnknownKeys: true });
  expect((await problem(wrong)).code).toBe('INVALID_VALUE');
});

test.each([
  ['a.yaml', '', 'database:\n  pool:\n    maxSize: 7\n'],
  ['a.yaml', 'database: # ours\nx: 1\n', 'database: # ours\n  pool:\n    maxSize: 7\nx: 1\n'],
  [
    'a.yaml',
    'database:\n    host: a # ours\n\n# next\nx: 1\n',
    'database:\n    host: a # ours\n    pool:\n      maxSize: 7\n\n# next\nx: 1\n',
  ],
  ['a.yaml', 'database:\n  pool: {}\n', 'database:\n  pool: {maxSize: 7}\n'],
  ['a.yaml', 'database.host: a\n', 'database.host: a\ndatabase.pool.maxSize: 7\n'],
  [
    'a.yaml',
    'x: &x {host: 1.10}\ndatabase: *x\n',
    'x: &x {host: 1.10}\ndatabase: {<<: *x, pool: {maxSize: 7}}\n',
  ],
  [
    'a.yaml',
    'x: &x {pool: {maxSize: 1, v: 1.10}}\ndatabase:\n  <<: *x\n',
    'x: &x {pool: {maxSize: 1, v: 1.10}}\ndatabase:\n  <<: *x\n  pool: {maxSize: 7, v: 1.10}\n',
  ],
  [
    'a.json',
    '{\n\t"database": {\n\t\t"host": "a" // ours\n\t}\n}',
    '{\n\t"database": {\n\t\t"host": "a", // ours\n\t\t"pool": {\n\t\t\t"maxSize": 7\n\t\t}\n\t}\n}',
  ],
  ['a.json', '{"database": null}', '{"database": {"pool": {"maxSize": 7}}}'],
  ['a.toml', '', '[database.pool]\nmaxSize = 7\n'],
  ['a.toml', 'x = 1\n', 'x = 1\n\n[database.pool]\nmaxSize = 7\n'],
  [
    'a.toml',
    '[database]\n  host = "a" # ours\n\n[x]\n',
    '[database]\n  host = "a" # ours\n  pool.maxSize = 7\n\n[x]\n',
  ],
  ['a.toml', 'database.host = "a"\n', 'database.host = "a"\ndatabase.pool.maxSize = 7\n'],
  ['a.toml', '[database.pool.x]\n', '[database.pool.x]\n\n[database.pool]\nmaxSize = 7\n'],
  ['a.toml', 'database = { pool.x = 1 }', 'database = { pool.x = 1, pool.maxSize = 7 }'],
  ['.env', '', 'APP_DATABASE_POOL_MAX_SIZE=7\n'],
])('a new member goes into its section in %s with %j', async (name, before, after) => {
  expect(await afterSave(name, before, { 'database.pool.maxSize': 7 }, settings)).toBe(after);
});

describe('a setting with the name of a section', () => {
  const both = { ...settings, log: setting.flag('log', { default: false }) };

  test('takes a single value, and leaves keys to the section', async () => {
    const valuesOf = (text) => read({ files: [file('a.yaml', text)] }, both);
    expect(await valuesOf('log: true')).toMatchObject({ log: true, 'log.color': true });
    expect(await valuesOf('log: {color: no}')).toMatchObject({ log: false, 'log.color': false });
    expect(warnings).toEqual([]);
  });

  test('is never saved over the section, nor the section over it', async () => {
    expect(await afterSave('a.yaml', 'log: on\n', { 'log.color': false }, both)).toBe(
      'log: on\nlog.color: false\n',
    );
    await expect(afterSave('a.yaml', 'log: {color: no}', { log: true }, both)).rejects.toThrow(
      /has a section of the same name/,
    );
  });
});
