import { sourceParameters } from '../declare/constructor-source.js';
import { tokenName, type AbstractClass, type InjectionToken } from '../declare/token.js';
import { didYouMean } from '../shared/did-you-mean.js';
import { type ErrorCode } from '../errors/unthread-error.js';
import { listOf } from '../shared/text.js';
import { binding, type Binding, type Fault } from './binding.js';
import type { LinkedModule } from './linked-module.js';

/** The longest chain of providers that is resolved. */
export const MAX_DEPTH = 1200;

export const nameOf = (token: unknown) => tokenName(token as InjectionToken);

export function fault(code: ErrorCode, summary: string, fix: string, token?: unknown): Binding {
  return binding('fault', token, { code, summary, fix } satisfies Fault);
}

/** `declaredBy` is the module that has the token as an input, under `key`, or as an export. */
export function missing(token: unknown, declaredBy?: LinkedModule, key?: string): Binding {
  const name = nameOf(token);
  let summary = `Nothing provides ${name}.`;
  let fix = `Add a provider for ${name} to a module or the container, or declare it as an input.`;
  if (key !== undefined) {
    summary = `Module ${declaredBy!.name} needs the input ${key}, and no value was given.`;
    fix = `Pass it to the container: values: { ${key}: ... }.`;
  } else if (declaredBy) {
    summary = `Module ${declaredBy.name} exports ${name}, but nothing provides it.`;
    fix = `Add it to that module's providers.`;
  }
  return fault('MISSING', summary, fix, token);
}

export function unexported(token: unknown, providers: readonly Binding[]): Binding {
  const name = nameOf(token);
  return fault(
    'PRIVATE',
    `${name} is private to module ${modulesOf(providers)}.`,
    `Add ${name} to that module's exports, or list what needs it in that module's providers.`,
    token,
  );
}

export function ambiguous(token: unknown, candidates: readonly Binding[]): Binding {
  return fault(
    'AMBIGUOUS',
    `${nameOf(token)} has ${candidates.length} providers, from ${modulesOf(candidates)}.`,
    'Keep one, import the module you mean, bind it on the container, or ask for all() of them.',
    token,
  );
}

export function cycle(token: unknown): Fault {
  return {
    code: 'CYCLE',
    summary: `${nameOf(token)} depends on itself.`,
    fix: 'Remove one of these dependencies, or inject it as lazy(() => ...) and call it after construction.',
  };
}

export function captive(singleton: unknown, scoped: unknown): Fault {
  const [holder, held] = [nameOf(singleton), nameOf(scoped)];
  return {
    code: 'CAPTIVE',
    summary: `The singleton ${holder} depends on ${held}, which each scope has its own of.`,
    fix: `Call use(${held}) in the method that needs it, or make ${holder} scoped.`,
  };
}

export const TOO_DEEP: Fault = {
  code: 'TOO_DEEP',
  summary: `The chain of dependencies is too deep for the stack (the limit is ${MAX_DEPTH}).`,
  fix: 'Shorten it, or cut it with lazy().',
};

/** `where` holds `value` instead of `expected`. The value itself is never shown. */
export function invalid(where: string, value: unknown, expected: string, token?: unknown): Binding {
  const got = value == null ? String(value) : `of type ${typeof value}`;
  const fix =
    value === undefined
      ? 'This is usually a circular import: move it to a file that imports neither side. In deps, lazy(() => ...) also works.'
      : 'Correct it.';
  return fault('INVALID_INPUT', `${where} is ${got}, but must be ${expected}.`, fix, token);
}

export function unknownKey(
  key: string,
  known: readonly string[],
  where = 'There',
  token?: unknown,
): Binding {
  const summary = `${where} is no option ${key}.${didYouMean(key, known)}`;
  return fault('INVALID_INPUT', summary, `The options are ${known.join(', ')}.`, token);
}

export function unknownParameter(owner: AbstractClass, index: number, type: unknown): Binding {
  const name = sourceParameters(owner)[index]?.name ?? '';
  const subject = `Parameter ${index + 1}${/^[\w$]/.test(name) ? ` (${name})` : ''} of ${nameOf(owner)}`;
  let why = `its type, ${nameOf(type)}, is not a token`;
  if (type === undefined) {
    why =
      'no type was recorded for it. The class is not decorated, its compiler emits no metadata, or a circular import left the type undefined';
  } else if (type === Object || type === Function) {
    why =
      'its type does not exist at run time. It is an interface, union or function, or a class brought in by `import type` or a circular import';
  }
  return fault(
    'UNKNOWN_PARAMETER',
    `${subject} has no token: ${why}.`,
    'Put @inject(TOKEN) on it, or give the class @injectable({ deps: [...] }) with a token for each parameter.',
  );
}

function modulesOf(bindings: readonly Binding[]): string {
  return listOf(bindings.map(({ module }) => module?.name ?? 'values'));
}
