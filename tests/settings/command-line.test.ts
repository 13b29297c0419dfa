import { Command } from 'commander';
import { defineModule } from 'unthread';
import { setting, settingsHelp } from 'unthread/settings';
import { problem, read } from './fixtures/app.js';

const settings = {
  port: setting.number('port', { short: 'p', default: 80 }),
  name: setting.string('name', { short: 'n', default: '' }),
  verbose: setting.flag('verbose', { short: 'v', default: false }),
  quiet: setting.flag('quiet', { short: 'q', default: false }),
  tags: setting.list('tags', { short: 't', default: [] }),
};
const flags = (line, options = {}) => read({ argv: line.split(' '), ...options }, settings);
const helpOf = (inputs) => settingsHelp([defineModule({ name: 'app', inputs })]);

test.each([
  ['-p 1', { port: 1 }],
  ['-p1', { port: 1 }],
  ['-p=1', { port: 1 }],
  ['-p -1', { port: -1 }],
  ['-vq', { verbose: true, quiet: true }],
  ['-vp 1 -q=no', { verbose: true, port: 1, quiet: false }],
  ['-t a --tags b,c -td', { tags: ['a', 'b', 'c', 'd'] }],
  ['--port -1e-3 -v', { port: -0.001, verbose: true }],
  ['--port -.5e-1', { port: -0.05 }],
  ['--name -1-2 --tags -5,-6', { name: '-1-2', tags: ['-5', '-6'] }],
])('%s', async (line, expected) => {
  expect(await flags(line)).toMatchObject(expected);
});

test.each([
  ['-p', '-p', 'port needs a value'],
  ['-P 1', '-P', 'is not a known flag'],
  ['-vx', '-x', 'is not a known flag'],
  ['-name x', '-name', 'Did you mean --name?'],
  ['-a-b', '-a-b', 'is not a known flag'],
])('%s is refused', async (line, source, message) => {
  expect(await problem(flags(line))).toMatchObject({
    source,
    message: expect.stringContaining(message),
  });
});

test('the help shows short flags, and gives up -h to a setting that has it', async () => {
  expect(helpOf(settings)).toMatch(/ {2}-p, --port <number> [^]* {2}-v, --\[no-\]verbose /);
  const host = { host: setting.string('host', { short: 'h' }) };
  expect(await read({ argv: ['-h', 'db'] }, host)).toEqual({ host: 'db' });
  expect(helpOf(host)).toMatch(/\n {2}--help +Show this help$/);
});

test('a short flag is one letter, and belongs to one setting', () => {
  for (const short of ['-p', 'pp', '', '1']) {
    expect(() => setting.flag('a', { short })).toThrow(/must be one letter/);
  }
  expect(() => helpOf({ ...settings, path: setting.path('path', { short: 'p' }) })).toThrow(
    /-p would stand for two settings: port in module app, and path/,
  );
});

describe('allowUnknownArguments', () => {
  const lenient = (line) => flags(line, { allowUnknownArguments: true });

  test('leaves subcommands, positionals and other flags alone', async () => {
    expect(await lenient('serve --dry-run -p 1 a.txt -o out -xp2 --tags=a -v b.txt -- -q')).toEqual(
      {
        port: 1,
        name: '',
        verbose: true,
        quiet: false,
        tags: ['a'],
      },
    );
  });

  test("still refuses a setting's bad value, and still answers --help", async () => {
    expect((await problem(lenient('serve --port x'))).code).toBe('INVALID_VALUE');
    expect((await problem(lenient('serve --port --dry-run'))).message).toMatch(/needs a value/);
    await expect(lenient('serve --help')).rejects.toMatchObject({ code: 'HELP_REQUESTED' });
  });

  test('shares one command line with commander', async () => {
    const argv = ['copy', 'a.txt', '--force', '-p', '1'];
    let seen;
    const program = new Command();
    program
      .command('copy <file>')
      .option('--force')
      .allowUnknownOption()
      .allowExcessArguments()
      .action(async (name, options) => {
        seen = [name, options, (await read({ argv, allowUnknownArguments: true }, settings)).port];
      });
    await program.parseAsync(argv, { from: 'user' });
    expect(seen).toEqual(['a.txt', { force: true }, 1]);
  });
});
