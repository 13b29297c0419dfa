import { all, defineModule, provide, scoped, token } from 'unthread';
import { REQUEST } from 'unthread/fastify';
import { setting } from 'unthread/settings';
import { storage, STORE, type Note, type Store } from './store.js';

/** What a plugin provides: a step that a note's text goes through before it is stored. */
export type Filter = (text: string) => string;

export const FILTER = token<Filter>('filter');
export const AUTHOR = token<string>('author');
export const CLOCK = token<() => Date>('clock', { default: () => new Date() });
export const MAX_LENGTH = setting.number('maxLength', {
  description: 'The most characters in a note',
  default: 280,
});

@scoped({ deps: [STORE, AUTHOR, CLOCK, all(FILTER)] })
export class Notebook {
  constructor(
    private readonly store: Store,
    private readonly author: string,
    private readonly clock: () => Date,
    private readonly filters: Filter[],
  ) {}

  async write(draft: string): Promise<Note> {
    const text = this.filters.reduce((text, filter) => filter(text), draft);
    const note = { author: this.author, text, at: this.clock().toISOString() };
    await this.store.add(note);
    return note;
  }

  read(): Note[] {
    return this.store.notes.filter(({ author }) => author === this.author);
  }
}

export const notes = defineModule({
  name: 'notes',
  inputs: { maxLength: MAX_LENGTH },
  imports: [storage],
  providers: [
    Notebook,
    // A real service would check a credential here.
    provide(AUTHOR, {
      deps: [REQUEST],
      useFactory: ({ headers }) => String(headers['x-author'] ?? 'anonymous'),
    }),
  ],
  exports: [Notebook],
});
