// Works out one dependency for each constructor parameter of a class that has no deps.
import { NONE } from '../../shared/collections.js';
import type { Fault } from '../errors/fault.js';
import { baseOf, classRecords, hasDecorator, originalOf } from './class-record.js';
import { hasClassSyntax, readConstructor, type SourceParameter } from './class-source.js';
import { asList } from './deps.js';
import { isQuery, type ParameterQuery, type Query } from './query.js';
import { installed, type Reader } from './reader.js';
import { nameOf, type AbstractClass } from './token.js';

interface Explanation {
  readonly why: string;
  readonly fix: string;
}

const WITHOUT_READER: Explanation = {
  why: 'it is not in deps, and unthread/core reads neither emitted types nor @inject',
  fix: "Give the class deps, as in @injectable({ deps: [...] }), or import its decorators from 'unthread'.",
};

export function dependenciesOf(target: AbstractClass): readonly unknown[] {
  return classRecords.get(target)?.deps ?? readDependencies(target, installed.reader);
}

/** From the class's source, its base, and whatever `reader` has on record for it. */
export function readDependencies(
  target: AbstractClass,
  reader: Reader | undefined,
): readonly unknown[] {
  const faulty = faultyMembers(target);
  if (faulty) return faulty;
  if (!reader && hasInject(target)) return [{ query: 'parameter', fault: injectInCore(target) }];
  const recorded = reader?.recorded(target);
  const original = originalOf(target);
  if (!recorded && original !== target) return dependenciesOf(original);

  const entries = recorded?.parameters ?? NONE;
  const inherited = inheritedDependencies(target);
  const isKnown = recorded?.complete && entries.every(({ kind }) => kind !== 'other');
  // The source is read only if it may have something to add.
  const source = isKnown && !inherited.length ? undefined : readConstructor(original);
  if (!source) return isKnown ? entries.map(({ value }) => value) : [unreadable(target)];
  const { parameters, rest } = source;
  const at = (index: number) => {
    const entry = entries[index];
    if (entry && entry.kind !== 'other') return entry.value;
    const query = withoutToken(target, index, parameters[index], reader, entry?.value);
    if (query.fault || !recorded?.complete) return query;
    return { ...query, guess: () => lostType(target, index, parameters[index], entry?.value) };
  };
  const named = parameters.map((_, index) => at(index));
  const further = entries.slice(named.length);
  if (inherited.length && rest !== 'unused' && !further.some(({ kind }) => kind === 'dependency')) {
    return [...named, ...(rest === 'unclear' ? [unreadable(target)] : inherited.slice(rest))];
  }
  // A rest parameter gets only what has a token.
  const count = entries.findLastIndex(({ kind }) => kind !== 'other') + 1;
  while (named.length < count) named.push(at(named.length));
  return named;
}

/** A dependency that stands for a fault in the decorators of the class's members, if it has one. */
export function faultyMembers(target: AbstractClass): Query[] | undefined {
  const fault = installed.reader?.faultIn(target);
  return fault && [{ query: 'parameter', fault }];
}

function hasInject(target: AbstractClass): boolean {
  const parameters = installed.reader?.recorded(target)?.parameters;
  return !!parameters?.some(({ kind }) => kind === 'dependency');
}

function injectInCore(target: AbstractClass): Fault {
  const summary = `${nameOf(target)} has @inject on a parameter, which the decorators of unthread/core do not read.`;
  return { code: 'UNKNOWN_PARAMETER', summary, fix: WITHOUT_READER.fix };
}

/** `deps`, with the required parameters that it leaves out added, so that linking reports them. */
export function completed(target: AbstractClass, deps: object): readonly unknown[] {
  const result = [...asList(deps)];
  while (result.length < target.length) {
    const parameter = readConstructor(target)?.parameters[result.length];
    const fault = noToken(target, result.length, parameter, tooFewDeps(result));
    result.push({ query: 'parameter', fault } satisfies Query);
  }
  return result;
}

/** Why a parameter that `deps` does not reach gets nothing, and what to do. */
export function tooFewDeps([first]: readonly unknown[]): Explanation {
  const orElse = 'or give the parameter a default.';
  return isQuery(first) && first.query === 'named'
    ? { why: 'named deps all arrive in one object', fix: `Take the value from that, ${orElse}` }
    : { why: 'deps has no entry for it', fix: `Add its token to deps, ${orElse}` };
}

/** How many arguments the base needs, if the class only passes its own on to that. */
export function inheritedLength(target: AbstractClass): number {
  const base = baseOf(target);
  if (target.length || !base || !hasClassSyntax(base) || isBuiltIn(base)) return 0;
  const length = base.length || inheritedLength(base);
  return length && readConstructor(target)?.rest === 0 ? length : 0;
}

/** The parameters of a built-in or old-style base, such as `EventEmitter`, are options instead. */
function inheritedDependencies(target: AbstractClass): readonly unknown[] {
  const base = baseOf(target);
  if (!base) return NONE;
  const original = originalOf(base);
  const counts =
    hasDecorator(base) || hasDecorator(original) || (hasClassSyntax(original) && !isBuiltIn(base));
  return counts ? dependenciesOf(base) : NONE;
}

/** `String`, `Object`, `Map`, `EventTarget` and the like. */
export function isBuiltIn(type: AbstractClass): boolean {
  const isGlobal = Object.hasOwn(globalThis, type.name);
  return isGlobal && (globalThis as Record<string, unknown>)[type.name] === type;
}

function withoutToken(
  owner: AbstractClass,
  index: number,
  parameter: SourceParameter | undefined,
  reader: Reader | undefined,
  type?: unknown,
): ParameterQuery {
  if (index >= owner.length && parameter?.hasDefault !== false) return { query: 'parameter', type };
  const explanation = reader?.explainParameter(type) ?? WITHOUT_READER;
  return { query: 'parameter', type, fault: noToken(owner, index, parameter, explanation) };
}

/** `owner` is a class, or the words for a function. */
export function noToken(
  owner: AbstractClass | string,
  index: number,
  parameter: SourceParameter | undefined,
  { why, fix }: Explanation,
): Fault {
  const name = parameter?.name ? ` (${parameter.name})` : '';
  const summary = `Parameter ${index + 1}${name} of ${nameOf(owner)} has no token: ${why}.`;
  return { code: 'UNKNOWN_PARAMETER', summary, fix };
}

/** A parameter keeps its default, though a circular import may be all that kept its class from being injected. */
function lostType(
  owner: AbstractClass,
  index: number,
  parameter: SourceParameter | undefined,
  type: unknown,
): Fault | undefined {
  const words = parameter?.words ?? NONE;
  const isLost =
    type === undefined || (type === Object && installed.reader?.namesLaterClass(words, owner));
  if (!isLost) return undefined;
  const summary = `Parameter ${index + 1} (${parameter?.name}) of ${nameOf(owner)} keeps its default, because no class was recorded as its type. If a circular import is the cause, another order of imports would inject it.`;
  const fix = 'Break the circle of imports, or say what you mean with @inject(TOKEN) or deps.';
  return { code: 'GUESSED_PARAMETER', summary, fix };
}

function unreadable(target: AbstractClass): Query {
  const summary = `The constructor of ${nameOf(target)} does not show for certain which arguments it takes or passes on.`;
  const fix = 'Give the class deps, as in @injectable({ deps: [...] }), or name each parameter.';
  return { query: 'parameter', fault: { code: 'UNKNOWN_PARAMETER', summary, fix } };
}
