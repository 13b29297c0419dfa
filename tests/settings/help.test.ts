import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { defineModule, token } from 'unthread';
import { readSettings, setting, settingsHelp } from 'unthread/settings';
import { read } from './fixtures/app.js';

const logging = defineModule({
  name: 'logging',
  inputs: {
    level: setting.choice('level', ['debug', 'info'], { default: 'info' }),
    color: setting.flag('color', { description: 'Use colours', default: true }),
  },
});
const server = defineModule({
  name: 'server',
  imports: [logging],
  inputs: {
    apiKey: setting.string('apiKey', { description: 'Who we are' }),
    clock: token('clock'),
  },
});

test('the help lists each setting once under its module, with description, default and variable', () => {
  expect(settingsHelp([server, logging], { envPrefix: 'APP_', usage: 'Usage: app' }))
    .toBe(`Usage: app

server:
  --api-key <string>    Who we are
                        [required] [env: APP_API_KEY]

logging:
  --level <debug|info>  [default: info] [env: APP_LEVEL]
  --[no-]color          Use colours
                        [default: true] [env: APP_COLOR]

  -h, --help            Show this help`);
});

test.each(['--help', '-h'])('%s rejects with the help, whatever else is wrong', async (flag) => {
  const reading = readSettings([server], {
    argv: ['--bad', flag],
    env: {},
    files: ['missing.yaml'],
  });
  await expect(reading).rejects.toMatchObject({
    code: 'HELP_REQUESTED',
    message: settingsHelp([server]),
  });
});

test("an app's own setting named help takes the flag", async () => {
  expect(await read({ argv: ['--help'] }, { help: setting.flag('help') })).toEqual({ help: true });
});

describe('in a real process', () => {
  const run = (args, env = {}) =>
    spawnSync(process.execPath, [join(__dirname, 'fixtures/cli.cjs'), ...args], {
      env,
      encoding: 'utf8',
    });

  test('it reads the arguments and the environment of the process', () => {
    expect(run(['--port', '80'], { CLI_TOKEN: 'abc' })).toMatchObject({
      status: 0,
      stderr: '',
      stdout: 'port = 80 (--port)\ntoken = ******** (CLI_TOKEN)\n',
    });
  });

  test('it neither prints nor exits unasked', () => {
    expect(run(['--help'])).toMatchObject({
      status: 0,
      stderr: '',
      stdout: 'caught HELP_REQUESTED\n',
    });
    expect(run([])).toMatchObject({ status: 0, stderr: '', stdout: 'caught INVALID_SETTINGS\n' });
  });

  test('with exit, help goes to stdout with status 0 and faults to stderr with status 2', () => {
    expect(run(['--help'], { EXIT: 'yes' })).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringMatching(/^server:[^]*this help\n$/),
    });
    expect(run(['--port=x'], { EXIT: 'yes' })).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/^2 problems[^]*set CLI_TOKEN.\n$/),
    });
  });
});
