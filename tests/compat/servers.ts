// Real database servers for one test file, each on a free loopback port and in a temporary folder.
// All are stopped after the file's last test, and stop by themselves if Jest is killed.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';

const HOST = '127.0.0.1';
const PATIENCE = 120_000;

export interface Server {
  host: string;
  port: number;
  /** With the user and the database, where the server has them. It asks for no password. */
  url: string;
  /** Resolves once the server has exited and its folder is gone. It may be called twice. */
  stop(): Promise<void>;
}

const stops: Array<() => Promise<void>> = [];
afterAll(() => Promise.all(stops.map((stop) => stop())), PATIENCE);

export function startPostgres(): Promise<Server> {
  const versions = fs.existsSync('/usr/lib/postgresql')
    ? fs.readdirSync('/usr/lib/postgresql')
    : [];
  const newestFirst = versions.sort((a, b) => Number(b) - Number(a));
  const folders = newestFirst.map((version) => `/usr/lib/postgresql/${version}/bin`);
  // Both programs must be of one version, so the second is taken from beside the first.
  const initdb = fs.realpathSync(find('initdb', 'postgresql', folders));
  return start({
    setUp: (data) => [initdb, '-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '-N'],
    serve: (data, port) => [
      join(dirname(initdb), 'postgres'),
      ...['-D', data, '-h', HOST, '-p', port, '-F', '--unix-socket-directories='],
    ],
    ready: 'ready to accept connections',
    // After SIGTERM it would wait for every client to leave.
    signal: 'INT',
    url: (address) => `postgres://postgres@${address}/postgres`,
  });
}

export function startRedis(): Promise<Server> {
  const redis = find('redis-server', 'redis-server');
  return start({
    serve: (data, port) => [redis, '--bind', HOST, '--port', port, '--dir', data, '--save', ''],
    ready: 'Ready to accept connections',
    signal: 'TERM',
    url: (address) => `redis://${address}`,
  });
}

export function startMariaDb(): Promise<Server> {
  const packages = 'mariadb-server-core mariadb-client-core';
  const install = find('mariadb-install-db', packages);
  const mariadbd = find('mariadbd', packages, ['/usr/sbin']);
  const common = (data: string) => ['--no-defaults', `--datadir=${data}`, '--skip-name-resolve'];
  return start({
    setUp: (data) => [install, ...common(data), '--auth-root-authentication-method=normal'],
    serve: (data, port) => [
      mariadbd,
      ...[...common(data), `--bind-address=${HOST}`, `--port=${port}`, `--socket=${data}/socket`],
    ],
    ready: 'ready for connections',
    signal: 'TERM',
    url: (address) => `mysql://root@${address}/test`,
  });
}

interface Program {
  /** The command that prepares the empty folder. */
  setUp?(data: string): string[];
  serve(data: string, port: string): string[];
  /** What it prints once it takes connections. */
  ready: string;
  signal: string;
  url(address: string): string;
}

// Becomes the server, and signals it when the test's end of stdin closes, for whatever reason.
const WATCHED = 'exec 3<&0; (read _ <&3; kill -s "$0" $$) >/dev/null 2>&1 & exec "$@"';

async function start(program: Program): Promise<Server> {
  const data = fs.mkdtempSync(join(tmpdir(), 'unthread-server-'));
  const user = unprivilegedUser();
  if (user) fs.chownSync(data, user.uid, user.gid);
  const options = { ...user, cwd: data, env: { PATH: process.env.PATH, LC_ALL: 'C' } };

  let end = async () => {};
  const stop = () => end().then(() => fs.rmSync(data, { recursive: true, force: true }));
  stops.push(stop);

  if (program.setUp) {
    const [command, ...args] = program.setUp(data);
    await promisify(execFile)(command, args, { ...options, timeout: PATIENCE }).catch((error) => {
      throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
    });
  }

  for (let attempt = 1; ; attempt++) {
    const port = await freePort();
    const command = program.serve(data, String(port));
    const child = spawn('sh', ['-c', WATCHED, program.signal, ...command], options);
    const closed = once(child, 'close');
    end = async () => {
      child.stdin.destroy();
      await closed;
    };

    let output = '';
    const ready = new Promise<true>((resolve) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.setEncoding('utf8').on('data', (text) => {
          output += text;
          if (output.includes(program.ready)) resolve(true);
        });
      }
    });
    const limit = setTimeout(() => child.kill('SIGKILL'), PATIENCE);
    const isReady = await Promise.race([ready, closed.then(() => false)]);
    clearTimeout(limit);
    if (isReady) return { host: HOST, port, url: program.url(`${HOST}:${port}`), stop };

    // Another process can take the port between our look and the server's.
    const lostItsPort = output.includes('Address already in use');
    if (!lostItsPort || attempt === 3) throw new Error(`${command[0]} did not start.\n${output}`);
  }
}

function find(name: string, packages: string, folders: string[] = []): string {
  const places = [...folders, ...(process.env.PATH ?? '').split(delimiter)];
  const found = places.map((place) => join(place, name)).find((file) => fs.existsSync(file));
  if (found) return found;
  throw new Error(`This test needs ${name}. Put it on PATH, or run: apt-get install ${packages}`);
}

/** PostgreSQL and MariaDB refuse to run as root. */
function unprivilegedUser(): { uid: number; gid: number } | undefined {
  if (process.getuid() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
