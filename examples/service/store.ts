import { open } from 'node:fs/promises';
import { defineModule, Lifecycle, provide, token } from 'unthread';
import { setting } from 'unthread/settings';

export interface Note {
  author: string;
  text: string;
  at: string;
}

export interface Store {
  readonly notes: readonly Note[];
  add(note: Note): Promise<void>;
}

export const STORE = token<Store>('store');

const FILE = setting.path('file', { description: 'Where notes are kept', default: 'notes.jsonl' });

async function openStore(path: string) {
  const file = await open(path, 'a+');
  const lines = (await file.readFile('utf8')).split('\n').filter(Boolean);
  const notes = lines.map((line) => JSON.parse(line) as Note);
  return {
    notes,
    async add(note: Note) {
      await file.appendFile(`${JSON.stringify(note)}\n`);
      notes.push(note);
    },
    dispose: () => file.close(),
  };
}

export const storage = defineModule({
  name: 'storage',
  inputs: { file: FILE },
  providers: [
    provide(STORE, { useAsyncFactory: openStore, deps: [FILE], lifecycle: Lifecycle.Singleton }),
  ],
});
