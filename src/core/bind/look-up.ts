// The look-up order: which binding a token means, to the module that asks.
import { NONE } from '../../shared/collections.js';
import { isClass, isDecorated } from '../declare/class-record.js';
import { isPerScope } from '../declare/per-scope.js';
import type { KeyedQuery, Need } from '../declare/query.js';
import { Lifecycle } from '../declare/lifecycle.js';
import { isToken } from '../declare/token.js';
import {
  ABSENT,
  createBinding,
  derive,
  innermost,
  isAlias,
  type Binding,
  type IncludedModule,
} from './binding.js';
import { implicitClass } from './implicit.js';
import { hasNoKey, havingKey, onePerKey, unknownKey, withKeyed } from './keys.js';
import { ambiguous, leftOut, missing, unexported } from './messages.js';
import { isExport, isInput } from './modules.js';
import { givesWay, overridesIn } from './overrides.js';
import type { Table } from './table.js';
import { applyWraps } from './wraps.js';

/** The module that asks, or `undefined` for code outside any. */
type Asker = IncludedModule | undefined;

/** The one binding of `token`, inside the wraps that apply to it. */
export function find(table: Table, token: unknown, asker: Asker, need: Need = 'required'): Binding {
  return wrapped(table, findUnwrapped(table, token, asker, need), asker);
}

/** Every binding of `token`, in module order. With `key`, it leaves out those that have another. */
export function findAll(table: Table, token: unknown, asker: Asker, key?: string): Binding[] {
  const own = table.onContainers(token);
  const root = table.chain[0]!;
  const replaces = own && !(own === root.own.get(token) && root.addsToLists.has(token));
  const fromModules = replaces
    ? NONE
    : overridden(table, listFromModules(table, token, asker, key));
  const listed = own ? [...fromModules, ...own] : fromModules;
  const members = withKeyed(table, token, listed, replaces ? own[0]!.depth : 0, key);
  return members.map((binding) => wrapped(table, binding, asker));
}

/** The bindings that a `keyed` dependency stands for. */
export function findKeyed(table: Table, { token, key }: KeyedQuery, asker: Asker): Binding[] {
  const found = onePerKey(token, findAll(table, token, asker, key), asker);
  if (key === undefined || found.length) return found;
  return [
    table.registry?.find(table, token, key) ??
      unknownKey(table, token, key, findAll(table, token, asker)),
  ];
}

/** A binding that was replaced, on its own or with its module, is neither checked nor started. */
export function isReplaced(table: Table, binding: Binding): boolean {
  const { token, module, options } = binding;
  if (module && table.parent && !table.modules.has(module)) return true;
  if (givesWay(table.modules, binding)) return true;
  const own = table.onContainers(token);
  if (options.key === undefined && (!own || own.includes(binding))) return false;
  return !findAll(table, token, module, options.key).some(
    (each) => innermost(each) === innermost(binding),
  );
}

/** `bindings`, with the modules' overrides in the place of what they replace. */
function overridden({ modules }: Table, bindings: readonly Binding[]): readonly Binding[] {
  return overridesIn(modules)?.applyTo(bindings) ?? bindings;
}

export function wrapped(table: Table, found: Binding, asker: Asker): Binding {
  if (!anyWraps(table)) return found;
  return applyWraps(table, found, asker, (alias) => followAliases(table, alias));
}

export function anyWraps({ modules, wraps, parent }: Table): boolean {
  return modules.hasWraps || wraps.size > 0 || (parent !== undefined && anyWraps(parent));
}

/** The binding at the end of a chain of aliases that keep nothing themselves. */
export function followAliases(table: Table, at: Binding): Binding {
  const seen = new Set<Binding>();
  while (isAlias(at) && at.lifecycle === Lifecycle.Transient && !seen.has(at)) {
    seen.add(at);
    const [token] = at.deps;
    if (at.kind === 'classAlias') at = classBindingOf(table, at.target, at.module);
    else if (isToken(token)) at = findUnwrapped(table, token, at.module, 'required');
  }
  return at;
}

/**
 * The binding that holds the one instance of a singleton or scoped class, under whichever token it
 * is asked for. A module made by `with` has an instance of its own.
 */
export function classBindingOf(table: Table, type: unknown, asker: Asker): Binding {
  const isInstance = (module: Asker) => !!module?.definition['~bound'].size;
  const builds = ({ kind, target }: Binding) => kind === 'class' && target === type;
  const declared = [...table.modules.bindingsOf(type), ...table.offersOf(type)];
  const own = declared.filter(({ module }) => asker && module === asker);
  const candidates = isInstance(asker) ? own : declared.filter(({ module }) => !isInstance(module));
  const holder =
    table.onContainers(type)?.findLast(builds) ?? own.find(builds) ?? candidates.find(builds);
  // An override of the class itself takes the instance's place under its other tokens too.
  if (holder) return holder.token === type ? overridden(table, [holder])[0]! : holder;
  // Nothing lists the class itself, so it sees what the first module that offers it sees.
  const first = candidates.find(({ module, target }) => module && target === type);
  if (!first) return table.implicit.ofClass(type);
  return derive(first, type, () => implicitClass(type, first));
}

/** For a per-scope token, what the look-up order finds is only the fallback. */
function findUnwrapped(table: Table, token: unknown, asker: Asker, need: Need): Binding {
  const found = findInOrder(table, token, asker, need);
  if (!isPerScope(token)) return found;
  const unbound = table.implicit.unbound(token);
  const inner = found.kind === 'fault' && found.target.code === 'MISSING' ? unbound : found;
  return derive(inner === ABSENT ? unbound : inner, inner, () => ({
    ...createBinding('perScope', undefined, token, { module: undefined, depth: inner.depth }),
    inner,
  }));
}

function findInOrder(table: Table, token: unknown, asker: Asker, need: Need): Binding {
  const own = table.onContainers(token);
  if (own) return own.at(-1)!;
  const fromModules = asker?.own.get(token) ?? fromOtherModules(table, token, asker);
  let found = withKeyed(table, token, overridden(table, fromModules));
  // Among providers with keys, one without is the usual one.
  if (found.length > 1 && found.some(hasNoKey)) found = found.filter(hasNoKey);
  if (found.length > 1) return ambiguous(token, found);
  return (
    found[0] ??
    table.registry?.find(table, token) ??
    table.implicit.ofDefault(token) ??
    undeclared(table, token, need)
  );
}

function fromOtherModules(table: Table, token: unknown, asker: Asker): readonly Binding[] {
  const { modules } = table;
  const values = table.valuesOf(token);
  const exported = modules.exportsOf(token);
  // With one candidate in all, it makes no difference which module imports which.
  if (asker && exported.length + (values?.length ?? 0) > 1) {
    const imported = modules.importedBy(asker, token);
    if (imported.length) return imported;
  }
  return values ?? exported;
}

function listFromModules(
  table: Table,
  token: unknown,
  asker: Asker,
  key?: string,
): readonly Binding[] {
  const { modules, registry } = table;
  const exported = modules.exportsOf(token);
  const own = havingKey(asker?.own.get(token) ?? NONE, key);
  if (own.length && !(own.every(isExport) && modules.has(asker!))) {
    const visible = new Set([...havingKey(exported, key), ...own]);
    return havingKey(modules.bindingsOf(token), key).filter((binding) => visible.delete(binding));
  }
  if (exported.length) return havingKey(exported, key);
  return table.valuesOf(token) ?? registry?.findAll(table, token) ?? NONE;
}

/** The last step: a class constructs itself, unless a module hides it or expects it from elsewhere. */
function undeclared(table: Table, token: unknown, need: Need): Binding {
  const { modules } = table;
  const expected = modules.expectationOf(token);
  const bound = modules.bindingsOf(token);
  // Another module's value for an input is no reason why this one has none.
  const hidden = bound.filter((each) => !(expected ? isInput(each) : each.options.feedsInput));
  const elsewhere = modules.leftOutWith(token);
  const isFree = !hidden.length && !expected && !elsewhere;
  if (isFree && isClass(token) && (need !== 'optional' || isDecorated(token))) {
    const own = table.implicit.ofClass(token);
    return own.lifecycle === Lifecycle.Transient ? own : classBindingOf(table, token, undefined);
  }
  if (need !== 'required') return ABSENT;
  if (hidden.length) return unexported(token, hidden);
  if (elsewhere && expected?.key === undefined) return leftOut(token, elsewhere);
  const instances = bound.length ? modules.all.filter(({ own }) => own.has(token)) : NONE;
  return missing(token, expected, instances);
}
