// The wording of the faults that a look-up can end in.
import { listOf } from '../../shared/text.js';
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

export function missing(token: unknown, expected: Expectation | undefined): Binding {
  const name = nameOf(token);
  let summary = `Nothing provides ${name}.`;
  let fix = `Add a provider for ${name} to a module or the container, or declare it as an input.`;
  if (expected?.key !== undefined) {
    summary = `Module ${expected.module.name} needs the input ${expected.key}, and no value was given.`;
    fix = `Pass it to the container: values: { ${expected.key}: ... }.`;
  } else if (expected) {
    summary = `Module ${expected.module.name} exports ${name}, but nothing provides it.`;
    fix = `Add it to that module's providers.`;
  }
  return faulty({ code: 'MISSING', summary, fix }, token);
}

export function unexported(token: unknown, providers: readonly Binding[]): Binding {
  const name = nameOf(token);
  const summary = `${name} is private to module ${modulesOf(providers)}.`;
  const fix = `Add ${name} to that module's exports, or list what needs it in that module's providers.`;
  return faulty({ code: 'PRIVATE', summary, fix }, token);
}

export function ambiguous(token: unknown, candidates: readonly Binding[]): Binding {
  const summary = `${nameOf(token)} has ${candidates.length} providers, from ${modulesOf(candidates)}.`;
  const fix =
    'Keep one, import the module you mean, bind it on the container, or ask for all() of them.';
  return faulty({ code: 'AMBIGUOUS', summary, fix }, token);
}

function modulesOf(bindings: readonly Binding[]): string {
  return listOf(bindings.map(({ module }) => module?.name ?? 'values'));
}
