import { createContainer, Lifecycle, provide, use, type Container } from 'unthread';
import { containerPerTest } from 'unthread/testing';
import { AUTHOR, CLOCK, MAX_LENGTH, Notebook, notes } from './notes.js';
import { createServer, loadPlugins } from './server.js';
import { STORE, type Note, type Store } from './store.js';

class MemoryStore implements Store {
  notes: Note[] = [];
  add = async (note: Note) => void this.notes.push(note);
}

// The root is never started, so the real store never opens its file.
let app: Container;
beforeAll(async () => {
  app = createContainer({ modules: [notes, ...(await loadPlugins())] });
});

const container = containerPerTest(() => app, {
  providers: [
    provide(STORE, { useClass: MemoryStore, lifecycle: Lifecycle.Singleton }),
    provide(CLOCK, { useValue: () => new Date(0) }),
  ],
});

test('a note goes through the plugins', async () => {
  container().bind(AUTHOR, 'ada').bind(MAX_LENGTH, 8);
  await use(Notebook).write('  buy   more milk');
  expect(use(STORE).notes).toEqual([
    { author: 'ada', text: 'buy more', at: '1970-01-01T00:00:00.000Z' },
  ]);
});

test('each author reads their own notes', async () => {
  const server = await createServer(container());
  const url = `${await server.listen({ host: '127.0.0.1', port: 0 })}/notes`;
  const as = (author: string) => ({ 'x-author': author, 'content-type': 'application/json' });
  try {
    for (const author of ['ada', 'bob']) {
      await fetch(url, { method: 'POST', headers: as(author), body: '{"text":"buy more milk"}' });
    }
    const response = await fetch(url, { headers: as('ada') });
    expect(await response.json()).toMatchObject([{ author: 'ada', text: 'buy more milk' }]);
  } finally {
    await server.close();
  }
});
