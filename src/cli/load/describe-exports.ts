// Finds the container or modules among a file's exports, and describes them.
import { describeModules, isModule, type Container, type GraphDescription } from 'unthread/core';
import { defaultEntry } from '../../shared/default-entry.js';
import { CommandError } from '../command-error.js';
import { didYouMean } from '../../shared/did-you-mean.js';

const WANTED = 'a container, a module or an array of modules';

/**
 * The graph of the export called `name`. Without a name: of the default export if that has one,
 * else of the one container, else of all the modules together. No exported function is called.
 */
export async function describeExports(
  exports: unknown,
  file: string,
  name: string | undefined,
): Promise<GraphDescription> {
  const all = entriesOf(exports);
  const listed = all.size ? `It exports: ${[...all.keys()].join(', ')}.` : 'It exports nothing.';
  if (name !== undefined && !all.has(name)) {
    throw new CommandError(
      `${file} has no export ${name}.${didYouMean(name, [...all.keys()])}\n${listed}`,
    );
  }

  const chosen: unknown = await all.get(name ?? 'default');
  if (isContainer(chosen)) return chosen.describe({ everyBranch: true });
  if (holdsModules(chosen)) return describeTogether([chosen]);
  if (name !== undefined) {
    throw new CommandError(
      `The export ${name} of ${file} is ${kindOf(chosen)}, but must be ${WANTED}.`,
    );
  }

  const values = [...new Set(all.values())];
  const [container, another] = values.filter(isContainer);
  if (another) {
    const names = [...all.keys()].filter((key) => isContainer(all.get(key))).join(', ');
    throw new CommandError(
      `${file} exports several containers: ${names}. Choose one with --export.`,
    );
  }
  if (container) return container.describe({ everyBranch: true });
  if (values.some(holdsModules)) return describeTogether(values.filter(holdsModules));
  throw new CommandError(
    `${file} exports no container and no module. ${listed}\n` +
      `Export ${WANTED}. A function is never called, and a promise needs --export.`,
  );
}

/** `module.exports = app` counts as a default export. */
export function entriesOf(exports: unknown): Map<string, unknown> {
  const whole = isContainer(exports) || holdsModules(exports) || exports instanceof Promise;
  return new Map(whole ? [['default', exports]] : Object.entries(exports ?? {}));
}

/** By shape, because the file may use another copy of the package. */
function isContainer(value: unknown): value is Container {
  const { describe, createChildContainer } = (value ?? {}) as Partial<Container>;
  return typeof describe === 'function' && typeof createChildContainer === 'function';
}

/** One module makes it a list of modules, so that an `undefined` beside it is reported as a fault. */
function holdsModules(value: unknown): boolean {
  return [value].flat().some(isModule);
}

function describeTogether(holders: unknown[]): GraphDescription {
  const describe = (defaultEntry.describeModules ?? describeModules) as typeof describeModules;
  return describe(holders.flat() as Parameters<typeof describeModules>[0]);
}

function kindOf(value: unknown): string {
  if (value == null) return String(value);
  return Array.isArray(value) ? 'an array without modules' : `of type ${typeof value}`;
}
