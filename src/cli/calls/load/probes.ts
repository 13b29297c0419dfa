// Adds the probe to the app's files as they load, after the user's loader has compiled them.
import Module from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Engine, Script } from '../../places/engine.js';
import { ownFile } from '../../places/own-files.js';
import { PROBE, withProbe, withProbeIfCode } from './probe-text.js';

export interface Probes {
  /** The probe of each file that has run to its end. */
  readonly found: readonly object[];
  /** The scripts that were there before the app's file, such as a loader's. */
  readonly preloaded: ReadonlySet<Script>;
}

type Loaded = { format?: string | null; source?: unknown };
type Load = (url: string, context: object) => Loaded;

/** What Node has besides its declared types. */
interface Internals {
  readonly prototype: { _compile: (code: string, file: string, ...rest: unknown[]) => unknown };
  registerHooks?(hooks: {
    load(url: string, context: { conditions?: Iterable<string> }, next: Load): Loaded;
  }): unknown;
  register?(url: URL): void;
}

/** The hooks that are registered last see a file last, so this must come after the user's loader. */
export function installProbes(engine: Engine): Probes {
  const found: object[] = [];
  Object.defineProperty(globalThis, PROBE, { value: (probe: object) => void found.push(probe) });

  const internals = Module as unknown as Internals;
  const { _compile: compile } = internals.prototype;
  internals.prototype._compile = function (code, file, ...rest) {
    return compile.call(this, ownFile(file) ? withProbe(code) : code, file, ...rest);
  };
  if (internals.registerHooks) {
    internals.registerHooks({
      load(url, context, next) {
        const loaded = next(url, context);
        // A loader of `require`, such as ts-node, compiles a file after this hook and before `_compile`.
        const isCompiledLater =
          [...(context.conditions ?? [])].includes('require') &&
          /typescript/.test(loaded.format ?? '');
        return ownFile(url) && !isCompiledLater ? withProbeIfCode(loaded) : loaded;
      },
    });
  } else internals.register?.(pathToFileURL(join(__dirname, 'load-hook.mjs')));
  return { found, preloaded: new Set(engine.scripts) };
}
