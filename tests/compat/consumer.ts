// Projects outside the checkout that install the package as a user would.
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { promisify } from 'node:util';

export const root = join(__dirname, '../..');
export const fixture = (path: string) => join(__dirname, 'fixtures', path);

/** The time allowed for anything that installs or builds, on a busy machine. */
export const SLOW = 600_000;

const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'unthread-')));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }), SLOW);

// `npm run` describes this project in npm_* variables, which a nested npm would take as its own.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_)|npm_config_local_prefix)/.test(name),
  ),
);

export class Folder {
  readonly path: string;

  constructor(parent = scratch) {
    this.path = fs.mkdtempSync(join(parent, 'project-'));
  }

  /** A folder inside this one, which finds what this one has installed. */
  inner(): Folder {
    return new Folder(this.path);
  }

  write(files: Record<string, string | object>): this {
    for (const [name, content] of Object.entries(files)) {
      const file = join(this.path, name);
      fs.mkdirSync(dirname(file), { recursive: true });
      fs.writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content));
    }
    return this;
  }

  read(name: string): string {
    return fs.readFileSync(join(this.path, name), 'utf8');
  }

  copy(from: string, to = '.'): this {
    fs.cpSync(from, join(this.path, to), { recursive: true });
    return this;
  }

  /** Resolves to what the command printed. If it fails, the error holds both of its streams. */
  async run(...[command, ...args]: string[]): Promise<string> {
    const options = { cwd: this.path, env: { ...env, NO_COLOR: '1' }, timeout: SLOW };
    try {
      return (await promisify(execFile)(command, args, options)).stdout;
    } catch (error) {
      throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
    }
  }
}

/** A copy of the checkout, so that building or packing it disturbs no other test. */
export function checkout({ built }: { built: boolean }): Folder {
  const copy = new Folder();
  const left = /^(\.git|build|coverage)$|(^|\/)node_modules$/;
  fs.cpSync(root, copy.path, {
    recursive: true,
    filter: (file) => !left.test(relative(root, file)) && (built || file !== join(root, 'dist')),
  });
  if (!built) return copy;
  const manifest = JSON.parse(copy.read('package.json'));
  delete manifest.scripts.prepare;
  return copy.write({ 'package.json': manifest });
}

/** Resolves to the path of the tarball. */
export async function pack(source = checkout({ built: true })): Promise<string> {
  const printed = await source.run('npm', 'pack', '--silent');
  return join(source.path, printed.trim().split('\n').at(-1));
}

export async function install(...args: string[]): Promise<Folder> {
  const project = new Folder().write({ 'package.json': { name: 'consumer', private: true } });
  await project.run('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);
  return project;
}
