// Which module an entry of `imports` or `modules` stands for. That is the one that is written there,
// unless a child has replaced it, or it is a `choose`, which stands for one of its branches.
import { didYouMean } from '../../shared/did-you-mean.js';
import { knownSecrets, MASK, withoutSecrets } from '../../shared/secrets.js';
import { branchKey, followSelector } from '../../shared/selector.js';
import { listOf } from '../../shared/text.js';
import { isModule, type Choice, type Module } from '../declare/module.js';
import { isPerScope } from '../declare/per-scope.js';
import { hasDefault, nameOf, tokenOptions } from '../declare/token.js';
import { invalidInput, type Fault } from '../errors/fault.js';
import type { Binding, IncludedModule } from './binding.js';

/** What decides that in one container: its own and its parents' replacements and values. */
export interface Choices {
  /** For each container, the root first: the replacement of each module. */
  readonly replacements: readonly ReadonlyMap<Module, Module>[];
  /** Selectors to take as having these values, in order to check another branch. */
  readonly assumed: ReadonlyMap<unknown, string>;
  /** The nearest container's own bindings of a token. */
  onContainers(token: unknown): Binding[] | undefined;
  /** What `values` binds to a token. */
  valuesOf(token: unknown): Binding[] | undefined;
}

/** How one `choose` was decided, for the module that imports it. */
export interface Decision {
  readonly choice: Choice;
  readonly importer: IncludedModule | undefined;
  /** The key of the branch, or why there is none. */
  readonly outcome: string | Fault;
  /** `with` has bound the selector for this importer, so that no other branch is possible. */
  readonly isFixed: boolean;
}

/** The value of an input where a graph is described without any. */
export const UNKNOWN_VALUE = Symbol('unknown');

/** The module in the place of `written`. `used` collects those that were replaced. */
export function replaced(
  { replacements }: Choices,
  written: Module,
  importer: IncludedModule | undefined,
  used: Set<Module>,
): Module {
  let module = written;
  for (const map of replacements) {
    const original = map.has(written) ? written : module;
    const replacement = map.get(original);
    // A replacement may import the module that it replaces, to build on it.
    if (!replacement || replacement === importer?.definition) continue;
    used.add(original);
    module = replacement;
  }
  return module;
}

export function decide(
  choices: Choices,
  choice: Choice,
  importer: IncludedModule | undefined,
): Decision {
  const found = selectorValue(choices, choice.selector, importer);
  let outcome: string | Fault;
  if (!found) outcome = notBound(choice.selector);
  else if (found.value === UNKNOWN_VALUE) outcome = [...choice.branches.keys()][0]!;
  else outcome = keyFor(choice, found.value, found.token);
  return { choice, importer, outcome, isFixed: !!found?.isFixed };
}

/** The key of the branch for a selector's value, or the fault if there is none. `source` gave the value. */
export function keyFor(
  { selector, branches }: Choice,
  value: unknown,
  source?: unknown,
): string | Fault {
  const key = branchKey(value);
  if (key !== undefined && branches.has(key)) return key;
  const isSecret = [selector, source].some((token) => knownSecrets()?.tokens.has(token));
  const text = key && (isSecret ? MASK : withoutSecrets(key));
  const shown = text === undefined ? `of type ${typeof value}` : JSON.stringify(text.slice(0, 60));
  const hint = text === undefined ? '' : didYouMean(text, branches.keys());
  const summary = `${nameOf(selector)} is ${shown}, for which choose() has no branch.${hint}`;
  return invalidInput(summary, `Give it one of: ${[...branches.keys()].join(', ')}.`);
}

export function notBound(selector: unknown): Fault {
  return invalidInput(
    `The selector ${nameOf(selector)} of choose() is not a bound value.`,
    'A branch is chosen before anything is built. Make the selector an input and give it a value, give it a default, or bind it on the container.',
  );
}

export function notThere(module: Module, included: IncludedModule[]): Fault {
  const names = included.map(({ name }) => name);
  const hint = names.includes(module.name)
    ? ` Another module is also named ${module.name}: each call of with() makes a new one, so name that very instance.`
    : ` The modules are: ${listOf(names) || 'none'}.`;
  const summary = `replace names the module ${module.name}, which this container does not have.${hint}`;
  return invalidInput(
    summary,
    'Replace a module that the app includes, or add the new one under modules.',
  );
}

/** `roots` and all that they may import, in any branch. `isKnown` modules are passed over. */
export function possibleModules(roots: unknown[], isKnown?: (module: Module) => boolean): Module[] {
  const found = new Set<Module>();
  const visit = (list: unknown) => {
    for (const module of Array.isArray(list) ? list : []) {
      if (!isModule(module) || found.has(module) || isKnown?.(module)) continue;
      visit(module.imports);
      found.add(module);
    }
  };
  roots.forEach(visit);
  return [...found];
}

/** The steps of the look-up order that give a value without building anything. */
function selectorValue(
  choices: Choices,
  selector: unknown,
  asker: IncludedModule | undefined,
): { value: unknown; token?: unknown; isFixed?: boolean } | undefined {
  const end = followSelector(
    selector,
    asker,
    (each) => isPerScope(each) || choices.onContainers(each),
  );
  if ('value' in end) return { value: end.value, isFixed: true };
  const { token } = end;
  if (isPerScope(token)) return undefined;
  const onContainer = choices.onContainers(token)?.at(-1);
  if (choices.assumed.has(token)) return { value: choices.assumed.get(token) };
  if (onContainer) {
    return onContainer.kind === 'value' ? { value: onContainer.target, token } : undefined;
  }
  const given = choices.valuesOf(token)?.[0];
  if (given) return { value: given.target, token };
  return hasDefault(token) ? { value: tokenOptions.get(token)!.default, token } : undefined;
}
