import { isModule, UnthreadError, type Module } from 'unthread/core';
import { flagOf, fold, variableOf } from './names.js';
import { definitions, type Definition } from './setting.js';

/** A setting under the key that a module gave it. */
export interface Declared extends Definition {
  readonly key: string;
  readonly flag: string;
  readonly variable: string;
  readonly token: unknown;
  /** The first module that lists it. */
  readonly module: string;
}

/** Settings by their folded key. */
export type Catalogue = ReadonlyMap<string, Declared>;

/** The settings among the inputs of `modules` and of all that they import. */
export function catalogueOf(modules: readonly Module[], envPrefix = ''): Catalogue {
  if (![modules].every(Array.isArray)) {
    throw new UnthreadError('INVALID_INPUT', 'Settings are read for an array of modules.');
  }
  const catalogue = new Map<string, Declared>();
  const reached = new Set(modules);
  for (const module of reached) {
    if (!isModule(module)) {
      throw new UnthreadError('INVALID_INPUT', `Expected a module, but got ${typeof module}.`, {
        fix: 'Make modules with defineModule, and look for a circular import.',
      });
    }
    for (const imported of module.imports) reached.add(imported);
    for (const [key, token] of Object.entries(module.inputs)) {
      const definition = definitions.get(token);
      if (!definition) continue;
      const names = { key, flag: flagOf(key), variable: variableOf(key, envPrefix) };
      const declared = { ...definition, ...names, token, module: module.name };
      const first = catalogue.get(fold(key));
      if (!first) catalogue.set(fold(key), declared);
      else if (first.token !== token || first.key !== key) throw clash(first, declared);
    }
  }
  for (const [folded, declared] of catalogue) {
    const negation = declared.kind === 'flag' && catalogue.get(`no${folded}`);
    if (negation && negation.flag.startsWith('--no-')) throw clash(declared, negation);
  }
  return catalogue;
}

export function hasSecrets(catalogue: Catalogue): boolean {
  return [...catalogue.values()].some(({ secret }) => secret);
}

function clash(a: Declared, b: Declared): UnthreadError {
  const summary = `${b.flag} would stand for two settings: ${a.key} in module ${a.module}, and ${b.key} in module ${b.module}.`;
  return new UnthreadError('INVALID_INPUT', summary, {
    fix: 'Share one setting under one key, or rename one key.',
  });
}
