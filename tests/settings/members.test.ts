// A json or list setting is set whole, and an attempt to set one member of it is told.
import { setting } from 'unthread/settings';
import { collectWarnings, file, problem, read } from './fixtures/app.js';

const warnings = collectWarnings();
const settings = {
  db: setting.json('db', { default: {} }),
  'mail.relay': setting.json('relay', { default: {} }),
  nodes: setting.list('nodes', { default: [] }),
  name: setting.string('name', { default: '' }),
};

test("APP_DB__HOST leaves the file's value, and the warning says how to set it", async () => {
  const files = [file('app.yaml', 'db:\n  host: dev\n')];
  const values = await read({ files, env: { APP_DB__HOST: 'prod' } }, settings);
  expect(values.db).toEqual({ host: 'dev' });
  expect(warnings).toEqual([
    expect.stringMatching(/^APP_DB__HOST is not a setting\. db is a json .* JSON in APP_DB, or /),
  ]);
  expect(process.emitWarning).toHaveBeenCalledWith(warnings[0], 'SettingsWarning', 'NEAR_MISS');
});

test('both remedies work, and give no warning', async () => {
  const files = [file('app.yaml', 'db:\n  host: dev\n')];
  const whole = await read({ files, env: { APP_DB: '{"host":"prod"}' } }, settings);
  const own = { ...settings, 'db.host': setting.string('host') };
  const member = await read({ files, env: { APP_DB__HOST: 'prod' } }, own);
  expect([whole.db, member['db.host'], warnings]).toEqual([{ host: 'prod' }, 'prod', []]);
});

test.each([
  [() => ({ env: { APP_DB_HOST: 'x' } }), /^APP_DB_HOST .* in APP_DB,/],
  [() => ({ env: { APP_DB__X: 'x' } }), /^APP_DB__X is not a setting\. db is/],
  [() => ({ env: { APP_DB__pool__max: 'x' } }), /^APP_DB__pool__max .* in APP_DB,/],
  [() => ({ env: { APP_MAIL__RELAY__HOST: 'x' } }), /mail\.relay is .* in APP_MAIL_RELAY,/],
  [() => ({ env: { APP_NODES__0: 'x' } }), /nodes is a list.* APP_NODES=a,b/],
  [() => ({ env: { DB__HOST: 'x' }, envPrefix: '' }), /^DB__HOST .* in DB,/],
  [() => ({ files: [file('.env', '\napp_db__host=x')] }), /\.env:2: app_db__host .* in APP_DB,/],
  [() => ({ argv: ['--db.host=x'], allowUnknownArguments: true }), /^--db\.host .* in --db,/],
])('so is a relative of it (%#)', async (options, message) => {
  await read(options(), settings);
  expect(warnings).toEqual([expect.stringMatching(message)]);
});

test('as an unknown flag it is a fault with the same advice', async () => {
  const { message } = await problem(read({ argv: ['--db.host=x'] }, settings));
  expect(message).toMatch(/not a known flag\. db is a json setting.* in --db,/);
});

test.each([
  { env: { APP_DBA__HOST: 'x', APP_NODES_READY_AT: 'x', APP_NAME__FIRST: 'x' } },
  { env: { DB_HOST: 'x', NA__ME: 'x' }, envPrefix: '' },
  { env: { APP_DB__HOST: 'x' }, ignoreVariables: ['APP_DB__HOST'] },
  { env: { APP_DB_PORT: 'tcp://10.0.0.1:5432', APP_DB_SERVICE_HOST: '10.0.0.1' } },
  { argv: ['--db-migrate'], allowUnknownArguments: true },
])('%j gives none', async (options) => {
  await read(options, settings);
  expect(warnings).toEqual([]);
});
