// Turns the exports of plugin files into modules.
import { defineModule, isModule, isProvider, type Module, type Provider } from 'unthread/core';
import { PluginError } from './plugin-error.js';

/** What one file exports that a container can use. */
export interface Contribution {
  /** The file's path from the folder of plugins, without its extension. */
  readonly name: string;
  readonly modules: readonly Module[];
  readonly providers: readonly Provider[];
}

/** Picks the modules and providers out of a file's exports. */
export function contributionOf(name: string, exports: unknown): Contribution {
  const values = valuesOf(exports, 2);
  return { name, modules: values.filter(isModule), providers: values.filter(isProvider) };
}

/** The error for a file whose exports hold no module and no provider. */
export function emptyPlugin(file: string, exports: unknown, recursive: boolean): PluginError {
  const names = isRecord(exports) ? Object.keys(exports).sort() : [];
  const found = names.length ? ` It exports ${names.slice(0, 8).join(', ')}.` : '';
  const summary = `The plugin ${file} exports no module, provider or decorated class.${found}`;
  return new PluginError('PLUGIN_EMPTY', file, summary, {
    fix: `Export the result of defineModule() or provide(), or a decorated class. Move shared code ${recursive ? 'out of the folder, or to a subfolder whose name begins with a dot' : 'to a subfolder'}.`,
  });
}

/** The exported modules, and one more for each file's providers that no module lists already. */
export function toModules(contributions: readonly Contribution[]): Module[] {
  const reached = new Set(contributions.flatMap(({ modules }) => modules));
  for (const { imports } of reached) {
    for (const imported of listed(imports).filter(isModule)) reached.add(imported);
  }
  const taken = new Set([...reached].flatMap(({ providers }) => listed(providers)));
  // A class that is exported to serve as a token must not compete with the provider of that token.
  for (const provider of [...taken, ...contributions.flatMap(({ providers }) => providers)]) {
    if (isProvider(provider) && typeof provider === 'object') taken.add(provider.token);
  }

  const result = new Set<Module>();
  for (const { name, modules, providers } of contributions) {
    for (const module of modules) result.add(module);
    const loose = [...new Set(providers)].filter((provider) => !taken.has(provider));
    for (const provider of loose) taken.add(provider);
    if (loose.length) result.add(defineModule({ name, providers: loose }));
  }
  return [...result];
}

/** Goes by name, as an ES module lists its exports, so that the format does not change the order. */
function valuesOf(exports: unknown, depth: number): unknown[] {
  if (Array.isArray(exports)) return exports;
  if (!isRecord(exports) || isModule(exports) || isProvider(exports) || depth < 0) return [exports];
  return Object.keys(exports)
    .sort()
    .flatMap((name) => valuesOf(exports[name], name === 'default' ? depth - 1 : -1));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

/** A malformed module is for `createContainer` to report. */
function listed(list: unknown): unknown[] {
  return Array.isArray(list) ? list : [];
}
