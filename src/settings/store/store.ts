// The settings of one open file: their live values, saving them, and following edits.
/// <reference lib="esnext.disposable" preserve="true" />
import { isDeepStrictEqual } from 'node:util';
import { live, UnthreadError, type Live } from 'unthread/core';
import type { Warning } from '../../shared/warn.js';
import { hasSecrets, type Declared } from '../catalogue.js';
import { naming, SettingsError } from '../settings-error.js';
import type { Outcome } from '../settle.js';
import { secretFilesOf } from '../sources/secret-files.js';
import { isEmpty } from '../values/data.js';
import { warn, warnOf } from '../warnings.js';
import { accept, type Change } from './accept.js';
import { isEmptied, loadContents, nearMissesIn, valuesIn, type Contents } from './contents.js';
import { replaceFile } from './replace-file.js';
import { rewriteAll } from './rewrite-all.js';
import { watchFiles, type Sighting } from './watch-file.js';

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
   * Follows edits to the file and to those of its secrets, and keeps the process alive, until the
   * returned function or `dispose` is called. An edit with any fault changes no value.
   * A value that is set but not saved stays.
   */
  watch(options?: WatchOptions): () => void;
  /** Stops watching and waits for saves that have begun. It does not save. */
  dispose(): Promise<void>;
}

export class Store implements SettingsStore<Record<string, unknown>> {
  readonly live: Record<string, Live<unknown>>;
  readonly #cells = new Map<Declared, Live<unknown>>();
  readonly #unsaved = new Map<Declared, Change>();
  readonly #watchers = new Set<() => void>();
  #contents: Contents;
  /** The warnings of the last reading, which are not repeated while they hold. */
  #warnings: readonly Warning[] = [];
  #nearMisses: readonly Warning[] = [];
  /** Saves and reloads take turns, so that an older read cannot undo a newer write. */
  #queue: Promise<unknown> = Promise.resolve();
  #disposed = false;

  constructor(contents: Contents, { settled, warnings }: Outcome) {
    this.#contents = contents;
    this.#warn(warnings);
    this.live = Object.fromEntries(
      settled.map(({ setting, value }) => {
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
      this.#adopt(
        saved,
        await valuesIn(saved).catch(() => ({ settled: [], warnings: this.#warnings })),
      );
    });
  }

  watch({ onError = warnOf }: WatchOptions = {}): () => void {
    this.#requireOpen();
    let paths = pathsOf(this.#contents);
    const reload = async ({ maybeUnfinished }: Sighting) => {
      const contents = await loadContents(this.#contents);
      const watched = paths;
      paths = pathsOf(contents);
      // The watcher takes other paths for a change, and calls again once those files are at rest.
      if (!isDeepStrictEqual(paths, watched)) return undefined;
      if (this.#losesSettings(contents)) {
        if (maybeUnfinished) return 'wait';
        if (isEmptied(contents)) throw emptied(contents);
      }
      const outcome = await valuesIn(contents);
      if (maybeUnfinished && this.#losesSecret(contents, outcome)) return 'wait';
      if (this.#watchers.has(stop)) this.#adopt(contents, outcome);
      return undefined;
    };
    const unwatch = watchFiles(
      () => paths,
      (sighting) =>
        this.#inTurn(() => reload(sighting)).catch((error: Error) => {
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
    const contents = this.#contents;
    const change = naming(contents.file.name, setting.key, () => accept(contents, setting, value));
    const earlier = this.#unsaved.get(setting);
    // After set('./data'), set(get()) must not turn the path into an absolute one.
    const repeats = setting.kind === 'path' && earlier !== undefined && earlier.value === value;
    if (change.fromTemplate) this.#unsaved.delete(setting);
    else if (!repeats) this.#unsaved.set(setting, change);
    this.#cells.get(setting)!.set(change.value);
  }

  async #write(changes: readonly [Declared, Change][]): Promise<Contents> {
    const { file, catalogue } = this.#contents;
    try {
      return await replaceFile(this.#contents, hasSecrets(catalogue) ? 0o600 : 0o666, (present) =>
        rewriteAll(
          present,
          changes.map(([setting, { written }]) => [setting, written]),
        ),
      );
    } catch (cause) {
      if (cause instanceof SettingsError) throw cause;
      const summary = `${file.name} was not saved: ${(cause as Error).message}`;
      const fix = 'The file is as it was. Remove the cause and call save() again.';
      throw new UnthreadError('SAVE_FAILED', summary, { fix, cause });
    }
  }

  /** Whether a setting that the file gave is no longer in it. */
  #losesSettings({ reading }: Contents): boolean {
    return [...this.#contents.reading.trails.keys()].some(
      (setting) => !reading.trails.has(setting),
    );
  }

  /** Whether the file of a secret has become empty, as it is while it is written in place. */
  #losesSecret({ given }: Contents, { settled }: Outcome): boolean {
    return settled.some(
      ({ setting, value, source }) =>
        given.get(setting)?.namesFile &&
        (source === 'default' || isEmpty(value)) &&
        !isDeepStrictEqual(this.#cells.get(setting)!.get(), value),
    );
  }

  #warn(warnings: readonly Warning[]): void {
    const told = new Set([...this.#warnings, ...this.#nearMisses].map(({ message }) => message));
    this.#warnings = warnings;
    this.#nearMisses = nearMissesIn(this.#contents);
    for (const each of [...warnings, ...this.#nearMisses]) if (!told.has(each.message)) warn(each);
  }

  #adopt(contents: Contents, { settled, warnings }: Outcome): void {
    this.#contents = contents;
    this.#warn(warnings);
    const errors: unknown[] = [];
    for (const { setting, value } of settled) {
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

  #inTurn<T>(task: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(task);
    this.#queue = done.catch(() => undefined);
    return done;
  }

  #requireOpen(): void {
    if (!this.#disposed) return;
    throw new UnthreadError(
      'DISPOSED',
      `The settings of ${this.#contents.file.name} are disposed.`,
    );
  }
}

function pathsOf({ file, reading }: Contents): string[] {
  return [file.path, ...secretFilesOf(reading)];
}

function emptied({ file }: Contents): SettingsError {
  const message =
    'has become empty, so the last values stay. To return to the defaults, leave a comment in it.';
  return new SettingsError([{ code: 'INVALID_FILE', source: file.name, message }]);
}
