// When the built program cannot start, it says why in lines of JSON. Every secret here is made up.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SMTPServer } from 'smtp-server';

jest.setTimeout(180_000);

const main = join(__dirname, '../../build/examples/service/main.js');
const scratch = mkdtempSync(join(tmpdir(), 'shop-'));
afterAll(() => rmSync(scratch, { recursive: true, maxRetries: 5 }));

const PASSWORD = 'made"Up\\é77';
const mailTo = (host: string) => ({
  SHOP_MAIL_TRANSPORT: 'smtp',
  SHOP_MAIL_URL: `smtp://shop:${encodeURIComponent(PASSWORD)}@${host}`,
  SHOP_MAIL_SENDER: 'shop@example.com',
});

/** Runs the service to its end, and checks what must hold however it fails. */
async function fail(env: Record<string, string>, files: Record<string, string> = {}) {
  const cwd = mkdtempSync(join(scratch, 'run-'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const options = { cwd, env: { SHOP_HTTP_PORT: '0', ...env }, timeout: 150_000 };
  const [code, stdout, stderr] = await new Promise<[unknown, string, string]>((resolve) =>
    execFile(process.execPath, ['--liftoff-only', main], options, (error, ...output) =>
      resolve([error?.code, ...output]),
    ),
  );
  expect(stderr).toBe('');
  expect(stdout).not.toMatch(/made(\\*"|%22)Up/);
  const log = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line) as Record<string, string>);
  return { code, log: log.filter(({ code }) => code !== 'STILL_STARTING') };
}

const line = (level: number, code: string, msg: RegExp) =>
  expect.objectContaining({ level, code, msg: expect.stringMatching(msg) });

test('faults in the settings are logged, after the warning that explains one', async () => {
  const { SHOP_MAIL_SENDER, ...mail } = mailTo('127.0.0.1');
  const env = { ...mail, SHOP_MAIL_SENDRE: SHOP_MAIL_SENDER, SHOP_HTTP_PORT: mail.SHOP_MAIL_URL };
  expect(await fail(env, { 'shop.yaml': 'worker: [' })).toEqual({
    code: 2,
    log: [
      line(40, 'NEAR_MISS', /SHOP_MAIL_SENDER/),
      line(50, 'INVALID_SETTINGS', /^(?=[^]*shop\.yaml)(?=[^]*http\.port)/),
    ],
  });
});

test('so is a database that cannot be opened', async () => {
  const { code, log } = await fail({ SHOP_DATABASE_DIR: 'file/data' }, { file: '' });
  expect([code, log]).toEqual([1, [line(50, 'CONSTRUCTION_FAILED', /database/)]]);
});

test('so is a mail server that refuses the password and quotes it', async () => {
  const smtp = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    onAuth: ({ password }, _session, done) => done(new Error(`${password} is wrong`)),
  });
  const listener = smtp.listen(0, '127.0.0.1');
  await once(listener, 'listening');
  try {
    const { code, log } = await fail(
      mailTo(`127.0.0.1:${(listener.address() as AddressInfo).port}`),
    );
    expect(code).toBe(1);
    expect(log[0]).toEqual(line(50, 'CONSTRUCTION_FAILED', /Mailer.*535 \*{8} is wrong/));
  } finally {
    listener.close();
  }
});
