// Stops an HTTP/2 server that has sessions open, and checks that it exits with 0 by itself.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:http2';
import { until } from './probe.js';

export function certificate() {
  const subject = ['-subj', '/CN=localhost', '-keyout', '-', '-out', '-'];
  const request = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject];
  return execFileSync('openssl', request, { stdio: ['ignore', 'pipe', 'ignore'] });
}

const textOf = async (stream) => (await stream.toArray()).join('');

/** With `requests`, one session has had an answer and one waits for it. One more never asks. */
export async function expectHttp2Stop(node, { framework, layout, tls, requests }) {
  const pem = tls ? String(certificate()) : '';
  const child = spawn(node, [require.resolve('./fixtures/http2.mjs'), framework, layout, pem]);
  let [stdout, stderr] = ['', ''];
  child.stdout.on('data', (chunk) => (stdout += chunk));
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const sessions = [];
  const open = async () => {
    const url = `http${tls ? 's' : ''}://127.0.0.1:${parseInt(stdout)}`;
    const session = connect(url, { ca: pem, servername: 'localhost' });
    sessions.push(session);
    await once(session, 'remoteSettings');
    return session;
  };
  try {
    await until(() => stdout.includes('\n') || child.exitCode !== null);
    expect(stderr).toBe('');
    await open();
    let slow;
    if (requests) {
      expect(await textOf((await open()).request())).toBe('ok');
      slow = textOf((await open()).request({ ':path': '/slow' }));
      await until(() => stdout.includes('begun'));
    }
    child.kill('SIGTERM');
    await until(() => child.exitCode !== null);
    expect([child.exitCode, stderr, await slow]).toEqual([0, '', slow && 'finished']);
  } finally {
    child.kill('SIGKILL');
    for (const session of sessions) session.destroy();
  }
}

export const HTTP2_CASES = ['fastify', 'hono'].flatMap((framework) => [
  { framework, layout: 'provider', tls: false, requests: false },
  { framework, layout: 'provider', tls: true, requests: true },
  { framework, layout: 'outside', tls: false, requests: true },
  { framework, layout: 'outside', tls: true, requests: false },
]);
