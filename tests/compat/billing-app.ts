// The billing recipe, installed with the packed tarball, and its programs as processes.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { basename, join } from 'node:path';
import { cpSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Folder, pack, root } from './consumer.js';

const PATIENCE = 60_000;

export const project = new Folder();

export async function installApp(): Promise<void> {
  cpSync(join(root, 'examples/recipes/billing'), project.path, {
    recursive: true,
    filter: (file) => !['node_modules', 'dist'].includes(basename(file)),
  });
  await project.run('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await pack());
  await project.run('npm', 'run', 'build');
}

const running = new Set<Program>();
afterEach(() => Promise.all([...running].map((program) => program.kill())));

/** Resolves to the first truthy result of `look`. */
export async function until<T>(what: string, look: () => T | Promise<T>, patience = PATIENCE) {
  const deadline = Date.now() + patience;
  for (;;) {
    const result = await look();
    if (result) return result;
    if (Date.now() > deadline) {
      const printed = [...running].map(({ output }) => output.slice(-3000));
      throw new Error([`Waited in vain for ${what}.`, ...printed].join('\n'));
    }
    await sleep(20);
  }
}

/** Runs the program, logs `over`, and keeps the process alive until its stdin closes. */
const LINGER = `
  await import(process.env.MAIN);
  console.log('{"msg":"over"}');
  process.stdin.resume();`;

export class Program {
  /** Both streams so far. */
  output = '';
  private readonly child: ChildProcess;
  private readonly closed: Promise<unknown>;

  /** `env` is its whole environment. */
  constructor(name: string, env: object, { args = [], linger = false } = {}) {
    const MAIN = `./packages/${name}/dist/main.js`;
    const command = linger ? ['--input-type=module', '--eval', LINGER] : [MAIN, ...args];
    this.child = spawn(process.execPath, command, { cwd: project.path, env: { ...env, MAIN } });
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => (this.output += text));
    }
    running.add(this);
    this.closed = once(this.child, 'close').then(() => running.delete(this));
  }

  /** It throws at a line that is not JSON. */
  get lines(): any[] {
    const whole = this.output.split('\n').slice(0, -1);
    return whole.map((line) => {
      try {
        return JSON.parse(line);
      } catch {
        throw new Error(`This line is not JSON: ${line}\n${this.output.slice(-3000)}`);
      }
    });
  }

  /** The lines of level `warn` or above. */
  get complaints(): any[] {
    return this.lines.filter(({ level }) => level >= 40);
  }

  logged(start: string): Promise<any> {
    return until(`"${start}"`, () => this.lines.find(({ msg }) => msg?.startsWith(start)));
  }

  terminate(): void {
    this.child.kill('SIGTERM');
  }

  /** Waits for the exit. Gives its code, or the signal that ended the process. */
  async exited(): Promise<number | string> {
    this.child.stdin.end();
    await until('the exit', () => !running.has(this));
    return this.child.exitCode ?? this.child.signalCode;
  }

  async kill(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.closed;
  }
}
