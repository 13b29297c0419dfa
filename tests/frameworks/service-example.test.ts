import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { send } from './probe.js';

const main = join(__dirname, '../../build/examples/service/main.js');
const cwd = mkdtempSync(join(tmpdir(), 'service-'));
afterAll(() => rmSync(cwd, { recursive: true }));

/** Starts the service, sends one request, and stops it with a signal. */
async function ask(options) {
  const env = { ...process.env, NOTES_MAX_LENGTH: '5' };
  const service = spawn(process.execPath, [main, '--port', '0'], {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exit = once(service, 'exit');
  try {
    const [line] = await Promise.race([once(service.stdout, 'data'), exit]);
    const { status, text } = await send(Number(/:(\d+)/.exec(line)[1]), '/notes', options).reply;
    return { status, body: JSON.parse(text) };
  } finally {
    service.kill('SIGTERM');
    expect(await exit).toEqual([0, null]);
  }
}

test('the example service reads settings, runs plugins, and keeps a note across a restart', async () => {
  const written = await ask({ body: { text: ' a   long note' } });
  expect(written).toMatchObject({ status: 201, body: { author: 'anonymous', text: 'a lon' } });
  expect(await ask({})).toEqual({ status: 200, body: [written.body] });
});
