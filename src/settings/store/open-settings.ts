/// <reference lib="esnext.disposable" preserve="true" />
import { isDeepStrictEqual } from 'node:util';
import { defineModule, live, UnthreadError, type Live, type Resolved } from 'unthread/core';
import { catalogueOf, hasSecrets, type Catalogue, type Declared } from '../catalogue.js';
import { load, locate, nameIn, readingOf, type FileOptions, type Snapshot } from '../file.js';
import { definitions, type Setting } from '../setting.js';
import { problemOf, SettingsError } from '../settings-error.js';
import { settle, type Settled } from '../settle.js';
import { accept, type Change } from './accept.js';
import { replaceFile } from './replace-file.js';
import { rewrite } from './rewrite.js';
import { watchFile } from './watch-file.js';

/** What {@link openSettings} takes. */
export interface OpenSettingsOptions extends FileOptions {
  /** Goes before the name of every variable in a .env file, as in `'APP_'`. */
  readonly envPrefix?: string;
}

/** What {@link SettingsStore.watch} takes. */
export interface WatchOptions {
  /** Is told why an edit was not taken, or what a listener threw. By default it is a process warning. */
  readonly onError?: (error: Error) => void;
}

/** The settings of one file, open for changing. */
export interface SettingsStore<Values> extends AsyncDisposable {
  /** A `Live` for each setting. Its `set` throws a `SettingsError` for a value that is not valid. */
  readonly live: { readonly [Key in keyof Values]: Live<Values[Key]> };
  /**
   * Writes the values that were set into the file as it is now, atomically, and takes up what others
   * changed in it. If it rejects, the changes stay to be saved by a later call.
   */
  save(): Promise<void>;
  /**
   * Follows edits to the file, and keeps the process alive, until the returned function or `dispose`
   * is called. An edit with any fault changes no value. A value that is set but not saved stays.
   */
  watch(options?: WatchOptions): () => void;
  /** Stops watching and waits for saves that have begun. It does not save. */
  dispose(): Promise<void>;
}

/**
 * Opens a JSON, YAML or .env file whose settings the app changes and saves. Other keys in the file
 * are left alone. Flags and the environment play no part.
 *
 * @throws {@link SettingsError} with every fault in the file.
 * @example
 * const store = await openSettings('app.yaml', { dataDir: DATA_DIR });
 * store.live.dataDir.set('/srv');
 * await store.save();
 */
export async function openSettings<Settings extends Readonly<Record<string, Setting>>>(
  file: string | URL,
  settings: Settings,
  options: OpenSettingsOptions = {},
): Promise<SettingsStore<{ [Key in keyof Settings]: Resolved<Settings[Key]> }>> {
  const stranger = Object.keys(settings ?? {}).find((key) => !definitions.has(settings[key]));
  if (!settings || stranger !== undefined) {
    throw new UnthreadError(
      'INVALID_INPUT',
      `${stranger ?? 'The second argument'} is not a setting.`,
      {
        fix: "Pass settings by key, as in { port: setting.number('port') }.",
      },
    );
  }
  const location = locate(file, options);
  const catalogue = catalogueOf(
    [defineModule({ name: location.name, inputs: settings })],
    options.envPrefix,
  );
  const snapshot = await load(location);
  return new Store(catalogue, snapshot, await valuesIn(snapshot, catalogue)) as never;
}

function valuesIn(snapshot: Snapshot, catalogue: Catalogue): Promise<Settled[]> {
  return settle(catalogue, [readingOf(snapshot, catalogue, false)], (setting) => ({
    code: 'MISSING',
    source: snapshot.file.name,
    key: setting.key,
    message: `${nameIn(snapshot.file, setting)} is required. Add it to this file.`,
  }));
}

class Store implements SettingsStore<Record<string, unknown>> {
  readonly live: Record<string, Live<unknown>>;
  readonly #catalogue: Catalogue;
  readonly #cells = new Map<Declared, Live<unknown>>();
  readonly #unsaved = new Map<Declared, Change>();
  readonly #watchers = new Set<() => void>();
  #snapshot: Snapshot;
  /** Saves and reloads take turns, so that an older read cannot undo a newer write. */
  #queue: Promise<unknown> = Promise.resolve();
  #disposed = false;

  constructor(catalogue: Catalogue, snapshot: Snapshot, values: readonly Settled[]) {
    this.#catalogue = catalogue;
    this.#snapshot = snapshot;
    this.live = Object.fromEntries(
      values.map(({ setting, value }) => {
        const cell = live(value);
        this.#cells.set(setting, cell);
        return [setting.key, { ...cell, set: (next: unknown) => this.#set(setting, next) }];
      }),
    );
  }

  async save(): Promise<void> {
    this.#requireOpen();
    await this.#inTurn(async () => {
      const changes = [...this.#unsaved];
      if (!changes.length) return;
      const saved = await this.#write(changes);
      for (const [setting, change] of changes) {
        if (this.#unsaved.get(setting) === change) this.#unsaved.delete(setting);
      }
      // Another writer's bad value is no failure of this save. The last good values stay.
      this.#adopt(saved, await valuesIn(saved, this.#catalogue).catch(() => []));
    });
  }

  watch({ onError = (error) => process.emitWarning(error) }: WatchOptions = {}): () => void {
    this.#requireOpen();
    const reload = async () => {
      const snapshot = await load(this.#snapshot.file);
      const values = await valuesIn(snapshot, this.#catalogue);
      if (this.#watchers.has(stop)) this.#adopt(snapshot, values);
    };
    const unwatch = watchFile(this.#snapshot.file.path, () =>
      this.#inTurn(reload).catch((error: Error) => {
        if (this.#watchers.has(stop)) onError(error);
      }),
    );
    const stop = () => {
      this.#watchers.delete(stop);
      unwatch();
    };
    this.#watchers.add(stop);
    return stop;
  }

  async dispose(): Promise<void> {
    this.#disposed = true;
    for (const stop of this.#watchers) stop();
    await this.#queue;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  #set(setting: Declared, value: unknown): void {
    this.#requireOpen();
    const change = this.#naming(setting, () => accept(this.#snapshot, setting, value));
    this.#unsaved.set(setting, change);
    this.#cells.get(setting)!.set(change.value);
  }

  async #write(changes: readonly [Declared, Change][]): Promise<Snapshot> {
    const { file } = this.#snapshot;
    try {
      return await replaceFile(file, hasSecrets(this.#catalogue) ? 0o600 : 0o666, (present) =>
        changes.reduce(
          (snapshot, [setting, { written }]) =>
            this.#naming(setting, () => rewrite(snapshot, setting, written).after),
          present,
        ),
      );
    } catch (cause) {
      if (cause instanceof SettingsError) throw cause;
      const summary = `${file.name} was not saved: ${(cause as Error).message}`;
      const fix = 'The file is as it was. Remove the cause and call save() again.';
      throw new UnthreadError('SAVE_FAILED', summary, { fix, cause });
    }
  }

  #adopt(snapshot: Snapshot, values: readonly Settled[]): void {
    this.#snapshot = snapshot;
    const errors: unknown[] = [];
    for (const { setting, value } of values) {
      const cell = this.#cells.get(setting)!;
      try {
        if (!this.#unsaved.has(setting) && !isDeepStrictEqual(cell.get(), value)) cell.set(value);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 1) throw new AggregateError(errors, 'Listeners of several settings threw.');
    if (errors.length) throw errors[0];
  }

  #naming<T>({ key }: Declared, attempt: () => T): T {
    try {
      return attempt();
    } catch (error) {
      throw new SettingsError([problemOf(error, this.#snapshot.file.name, key)]);
    }
  }

  #inTurn(task: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(task);
    this.#queue = done.catch(() => undefined);
    return done;
  }

  #requireOpen(): void {
    if (!this.#disposed) return;
    throw new UnthreadError(
      'DISPOSED',
      `The settings of ${this.#snapshot.file.name} are disposed.`,
    );
  }
}
