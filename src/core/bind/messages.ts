// The wording of the faults that a look-up can end in.
import { listOf } from '../../shared/text.js';
import { originOf, type Module } from '../declare/module.js';
import { nameOf } from '../declare/token.js';
import type { Fault } from '../errors/fault.js';
import { createBinding, type Binding, type IncludedModule } from './binding.js';

/** Who declared a token without providing it: as the input `key`, or else as an export. */
export interface Expectation {
  readonly module: IncludedModule;
  readonly key?: string;
}

/** A fault is a binding too, so that a look-up always has a result and linking never throws. */
export function faulty(fault: Fault, token?: unknown): Binding {
  return createBinding('fault', fault, token);
}

/** `instances` are the modules for which `with` has bound the token. */
export function missing(
  token: unknown,
  expected: Expectation | undefined,
  instances: IncludedModule[],
): Binding {
  const name = nameOf(token);
  let summary = `Nothing provides ${name}.`;
  let fix = `Add a provider for ${name} to a module or the container, or declare it as an input.`;
  if (expected?.key !== undefined) {
    const { module, key } = expected;
    summary = `Module ${module.name} needs the input ${key}, and no value was given.`;
    fix = `Pass it to the container: values: { ${key}: ... }.`;
    if (instances.some((other) => originOf(other.definition) === originOf(module.definition))) {
      summary += ` A ${module.name}.with() has one, but these are two instances of the module.`;
      fix += ' For one instance, call with() once and import its result everywhere.';
    }
  } else if (expected) {
    summary = `Module ${expected.module.name} exports ${name}, but nothing provides it.`;
    fix = `Add it to that module's providers.`;
  }
  return faulty({ code: 'MISSING', summary, fix }, token);
}

export function leftOut(token: unknown, module: Module): Binding {
  const name = nameOf(token);
  const summary = `Nothing provides ${name}. Module ${module.name} does, but it was replaced or not chosen.`;
  const fix = `Provide and export ${name} in the module that takes its place.`;
  return faulty({ code: 'MISSING', summary, fix }, token);
}

export function unexported(token: unknown, providers: readonly Binding[]): Binding {
  const name = nameOf(token);
  const summary = `${name} is private to module ${modulesOf(providers)}.`;
  const fix = `Add ${name} to that module's exports, or list what needs it in that module's providers. In that module's own methods, inject current(${name}) in place of use().`;
  return faulty({ code: 'PRIVATE', summary, fix }, token);
}

export function ambiguous(token: unknown, candidates: readonly Binding[]): Binding {
  const summary = `${nameOf(token)} has ${candidates.length} providers, from ${modulesOf(candidates)}.`;
  const keys = candidates.flatMap(({ options }) => options.key ?? []);
  const fix = keys.length
    ? `Ask for one by its key, as in keyed(${nameOf(token)}, '${keys[0]}'). The keys are: ${listOf(keys)}.`
    : 'Keep one, import the module you mean, bind it on the container, or ask for all() of them. If one is to replace the others, give it override: true.';
  return faulty({ code: 'AMBIGUOUS', summary, fix }, token);
}

export function modulesOf(bindings: readonly Binding[]): string {
  return listOf(bindings.map(({ module }) => module?.name ?? 'values'));
}
