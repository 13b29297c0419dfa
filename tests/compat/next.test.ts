// The Next.js recipe under the real `next build`, `next start` and `next dev`, with a few more routes.
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fixture, Folder, pack, root, SLOW } from './consumer.js';
import { Next } from './next-server.js';

jest.setTimeout(SLOW);

const OPENED = 'database opened';
const CLOSED = 'database closed';

const project = new Folder();
const databaseFile = join(project.path, 'notes.jsonl');
let build: Next;
let buildOpenedFile: boolean;
let next: Next;

const release = (id: string) => project.write({ [`released/${id}`]: '' });

/** What each of a request's scopes said as it was disposed. */
async function scopesOf(id: string): Promise<string[]> {
  const start = `request ${id}: `;
  await next.printed(start);
  return next.lines(start).map((line) => line.slice(start.length));
}

/** Sends a request to the held route, and waits until it is held. */
async function hold(id: string, at: 'start' | 'middle' | 'after', options?: RequestInit) {
  const response = next.request(id, `/api/held?at=${at}`, options).catch((error) => error);
  await next.printed(`holding ${id}`);
  return { response };
}

const isRefused = () =>
  next.request('late', '/api/notes').then(
    () => false,
    (error) => error.cause?.code === 'ECONNREFUSED',
  );

async function expectOneListOfNotes() {
  // The database reads its file only as it opens, so a second one would miss these notes.
  await next.request('warm', '/api/notes');
  await next.submit('action', '/', 'one');
  await next.submit('client-action', '/client-form', 'two');
  expect((await next.request('route', '/api/notes')).body).toBe('["one","two"]');
  expect((await next.request('page', '/')).body).toContain('<p>one</p><p>two</p>');
}

/** These two routes keep only a container on globalThis, and ask it for their own copy of a class. */
async function expectLoadedTwice() {
  expect((await next.request('first-copy', '/cached')).status).toBe(200);
  expect((await next.request('second-copy', '/api/cached')).status).toBe(500);
  await next.printed('its file was probably loaded twice');
}

beforeAll(async () => {
  project.copy(join(__dirname, 'next'));
  await project.run('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await pack());
  project.copy(join(root, 'examples/recipes/next')).copy(fixture('next'));
  build = new Next(project, 'build');
  if ((await build.exitCode) !== 0) throw new Error(build.output);
  buildOpenedFile = existsSync(databaseFile);
});

beforeEach(() => rmSync(databaseFile, { recursive: true, force: true }));

describe('next build', () => {
  test('opens no database, and prints no warning', () => {
    expect(buildOpenedFile).toBe(false);
    expect(build.output).not.toMatch(/warn|⚠|Fix:|outside request/i);
  });

  test('puts nothing of the container or the services in the client bundle', () => {
    const textOf = (folder: string) =>
      readdirSync(join(project.path, folder), { recursive: true, encoding: 'utf8' })
        .filter((name) => name.endsWith('.js'))
        .map((name) => project.read(join(folder, name)))
        .join('\n');
    const [client, server] = ['.next/static', '.next/server'].map(textOf);
    const marks = ['unthread', 'INVALID_WIRING', OPENED, 'A form in the browser'];
    expect(marks.filter((mark) => server.includes(mark))).toEqual(marks);
    expect(marks.filter((mark) => client.includes(mark))).toEqual(['A form in the browser']);
  });
});

describe('next start', () => {
  const start = () => (next = new Next(project, 'start', { NEXT_MANUAL_SIG_HANDLE: 'true' }));
  afterEach(async () => {
    await next.kill();
    expect(next.output).not.toMatch(/warn|⚠|outside request/i);
  });

  test('opens the database before the first request', async () => {
    await start().printed(OPENED);
    expect(next.lines('database')).toEqual([OPENED]);
  });

  test('a page, a route handler and two actions share one database', async () => {
    start();
    await expectOneListOfNotes();
    expect(next.lines('database')).toEqual([OPENED]);
    expect(next.output).not.toContain('Fix:');
  });

  test('a request has one scope for its action, layout and page, which is disposed once', async () => {
    await start().submit('action', '/', 'one');
    await next.request('route', '/api/notes');
    await scopesOf('route');
    next.terminate();
    await next.exited();
    expect(next.lines('request')).toEqual([
      'request form-for-action: list, list',
      'request action: add, list, list',
      'request route: list',
    ]);
  });

  test('two requests at once have a scope each', async () => {
    start();
    const [first, second] = [await hold('first', 'middle'), await hold('second', 'middle')];
    release('second');
    expect(await second.response).toEqual({ status: 200, body: 'second' });
    expect(await scopesOf('second')).toEqual(['list, add']);
    expect(next.lines('request first')).toEqual([]);
    release('first');
    expect(await first.response).toEqual({ status: 200, body: 'first' });
    expect(await scopesOf('first')).toEqual(['list, add']);
  });

  test('a page that throws has its error logged and its scope disposed', async () => {
    expect((await start().request('broken', '/throws')).status).toBe(500);
    expect(await scopesOf('broken')).toEqual([expect.stringMatching(/^list, list/)]);
    expect(next.output).toContain('The page broke.');
  });

  test('a scope stays open for work whose client has left', async () => {
    start();
    const client = new AbortController();
    await hold('abandoned', 'middle', { signal: client.signal });
    client.abort();
    await next.printed('the client of abandoned left');
    await next.request('meanwhile', '/api/notes');
    release('abandoned');
    expect(await scopesOf('abandoned')).toEqual(['list, add']);
  });

  test('a scope stays open for work that is given to after()', async () => {
    start();
    const { response } = await hold('later', 'after');
    expect((await response).status).toBe(200);
    await next.request('meanwhile', '/api/notes');
    release('later');
    expect(await scopesOf('later')).toEqual(['list, add']);
  });

  test('on SIGTERM it stops listening, finishes its requests, and then closes the database', async () => {
    start();
    const points = ['start', 'middle', 'after'] as const;
    const held = await Promise.all(points.map((point) => hold(point, point)));
    next.terminate();
    await next.until('the port to close', isRefused);
    for (const [index, point] of points.entries()) {
      release(point);
      expect(await held[index].response).toEqual({ status: 200, body: point });
      expect(await scopesOf(point)).toEqual(['list, add']);
    }
    expect(await next.exited()).toBe(0);
    expect(next.lines('database')).toEqual([OPENED, CLOSED]);
    expect(next.output.endsWith(`${CLOSED}\n`)).toBe(true);
  });

  test.each([
    ['keeps-services', '/api/after', 'list, add'],
    ['asks-again', '/api/after', 'list, add'],
    ['nested', '/api/after', 'list, add'],
    ['asks-only-then', '/api/after', 'add'],
    ['page', '/after', 'list, add'],
    ['uses-nothing', '/api/after', undefined],
  ])(
    'on SIGTERM a callback of after() finishes, with its services: %s',
    async (id, path, calls) => {
      expect((await start().request(id, path)).status).toBe(200);
      await next.printed(`holding ${id}`);
      next.terminate();
      await next.until('the port to close', isRefused);
      release(id);
      expect(await next.exited()).toBe(0);
      const lines = next.lines('').filter((line) => line && !line.startsWith('request late'));
      expect(lines.slice(-2)).toEqual([
        calls ? `request ${id}: ${calls}` : `finished ${id}`,
        CLOSED,
      ]);
    },
  );

  test('a failed start is printed, and ends the process with exit code 1', async () => {
    mkdirSync(databaseFile);
    await start().printed('EISDIR');
    expect(await next.exited()).toBe(1);
  });

  test('says so if Next.js is left to handle the signals, and still serves', async () => {
    next = new Next(project, 'start');
    await next.printed('Set NEXT_MANUAL_SIG_HANDLE=true');
    expect(await next.request('route', '/api/notes')).toEqual({ status: 200, body: '[]' });
  });

  test('without the recipe, the error says that the file was loaded twice', async () => {
    start();
    await expectLoadedTwice();
  });
});

describe('next dev', () => {
  const file = 'server/notes.ts';
  let source: string;

  /** Saves a change to the services, and asks for a path until its response shows the change. */
  async function edit(from: string, to: string, path: string, shows: string) {
    project.write({ [file]: source.replace(from, to) });
    await next.until(shows, async () => (await next.request('edit', path)).body.includes(shows));
  }

  /** The database has opened and closed in turn, so two were never open together. */
  function expectOneOpenDatabase() {
    expect(next.lines('database').join()).toMatch(RegExp(`^(${OPENED},${CLOSED},)*${OPENED}$`));
  }

  beforeAll(() => {
    source = project.read(file);
    next = new Next(project, 'dev');
  });
  afterAll(() => next.kill());

  test('after a failed start, the next request tries again', async () => {
    mkdirSync(databaseFile);
    expect((await next.request('failing', '/api/notes')).status).toBe(500);
    await next.printed('EISDIR');
    rmSync(databaseFile, { recursive: true });
    expect(await next.request('mended', '/api/notes')).toEqual({ status: 200, body: '[]' });
  });

  test('a page, a route handler and two actions share one database', async () => {
    await next.request('first-visit', '/');
    await expectOneListOfNotes();
    expect(await scopesOf('action')).toEqual(['add, list, list']);
    expectOneOpenDatabase();
  });

  test('a callback of after() has its services to its end', async () => {
    await next.request('in-development', '/api/after');
    await next.printed('holding in-development');
    release('in-development');
    expect(await scopesOf('in-development')).toEqual(['list, add']);
  });

  test('each edit takes effect in pages and route handlers, and leaves one database open', async () => {
    await edit('return this.db.rows', "return ['first edit']", '/', '<p>first edit</p>');
    expect((await next.request('edited', '/api/notes')).body).toBe('["first edit"]');
    await edit('return this.db.rows', "return ['second edit']", '/api/notes', 'second edit');
    expect((await next.request('edited', '/')).body).toContain('<p>second edit</p>');
    expectOneOpenDatabase();
    expect(next.output).not.toMatch(/warn|⚠|outside request/i);
  });

  test('a wiring fault is shown, and mending it is enough', async () => {
    await edit('[Database, Notes]', '[Notes]', '/', 'No module or container lists Database');
    await edit('return this.db.rows', "return ['mended']", '/', '<p>mended</p>');
    expectOneOpenDatabase();
  });

  test('without the recipe, the error says that the file was loaded twice', expectLoadedTwice);

  test('a client component that imports the services does not compile', async () => {
    project.write({
      'app/leak/page.tsx': `'use client';
        import { Notes } from '../../server/notes';
        export default () => Notes.name;`,
    });
    const isFound = async () => (await next.request('leak', '/leak')).status !== 404;
    await next.until('the new page', isFound);
    const { status, body } = await next.request('leak', '/leak');
    expect(status).toBe(500);
    expect(body).toContain('server-only');
  });
});
