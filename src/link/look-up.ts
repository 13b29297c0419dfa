import { Lifecycle } from '../declare/lifecycle.js';
import { classRecords, isDecorated } from '../declare/class-record.js';
import { isToken, tokenOptions, type AbstractClass } from '../declare/token.js';
import {
  ABSENT,
  binding,
  derive,
  isClassAlias,
  NONE,
  type Binding,
  type Fault,
} from './binding.js';
import { ambiguous, missing, unexported } from './faults.js';
import type { LinkedModule } from './linked-module.js';
import { fromClass } from './recipes.js';
import type { Table } from './table.js';
import { applyWraps } from './wraps.js';

type Asker = LinkedModule | undefined;

/** `optional` gives up before an undecorated class; `maybe` is tsyringe's `isOptional`. */
export type Need = 'required' | 'optional' | 'maybe';

/** The one binding of `token` that a module gets. A fault is a binding too. */
export function find(
  table: Table,
  token: unknown,
  module: Asker,
  need: Need = 'required',
): Binding {
  return wrapped(table, findUnwrapped(table, token, module, need), module);
}

function findUnwrapped(table: Table, token: unknown, module: Asker, need: Need): Binding {
  let found = findBare(table, token, module, need);
  if (typeof token === 'symbol' && tokenOptions.get(token)?.perScope) {
    const unbound = table.outside.unbound(token);
    const lacking = found.kind === 'fault' && (found.target as Fault).code === 'MISSING';
    const inner = lacking ? unbound : found;
    found = derive(inner === ABSENT ? unbound : inner, inner, () => ({
      ...binding('perScope', token, undefined, undefined, inner.depth),
      inner,
    }));
  }
  return found;
}

/** Every provider of `token` that a module gets. One of kind `parents` stands for all the parent's. */
export function findAll(table: Table, token: unknown, module: Asker): Binding[] {
  const registered = table.onContainers(token);
  const root = table.chain[0]!;
  const extended = registered === root.registered.get(token) && root.extended.has(token);
  const beneath = !registered || extended ? listBeneathContainers(table, token, module) : NONE;
  return [...beneath, ...(registered ?? NONE)].map((each) => wrapped(table, each, module));
}

export function wrapped(table: Table, found: Binding, module: Asker): Binding {
  if (!table.parent && !table.wraps.size) return found;
  const wraps = table.chain.flatMap(({ wraps }) => wraps.get(found.token) ?? NONE);
  return wraps.length ? applyWraps(found, wraps, module, (alias) => follow(table, alias)) : found;
}

/** The binding at the end of a chain of plain aliases. */
export function follow(table: Table, at: Binding): Binding {
  const seen = new Set<Binding>();
  while (at.kind === 'alias' && at.lifecycle === Lifecycle.Transient && !seen.has(at)) {
    seen.add(at);
    const [token] = at.deps;
    if (isClassAlias(at)) at = holderOf(table, at.target, at.module);
    else if (isToken(token)) at = findUnwrapped(table, token, at.module, 'required');
  }
  return at;
}

/**
 * The binding that holds the one instance of a class with a shared lifecycle, under whichever token
 * it is asked for. A module made by `with` has an instance of its own.
 */
export function holderOf(table: Table, type: unknown, module: Asker): Binding {
  const apart = (of: Asker) => !!of?.definition['~bound'].size;
  const builds = ({ kind, target }: Binding) => kind === 'class' && target === type;
  const declared = [
    ...table.inAnyModule(type),
    ...table.chain.flatMap(({ sharers }) => sharers.get(type) ?? NONE),
  ];
  const own = declared.filter((each) => module && each.module === module);
  const pool = apart(module) ? own : declared.filter((each) => !apart(each.module));
  const holder =
    table.onContainers(type)?.findLast(builds) ?? own.find(builds) ?? pool.find(builds);
  if (holder) return holder;
  // Nothing lists the class itself, so it sees what the first module that offers it sees.
  const first = pool.find((each) => each.module && each.target === type);
  if (!first) return table.outside.ofClass(type);
  return derive(first, type, () => fromClass(type as AbstractClass, first.depth, first.module));
}

function findBare(table: Table, token: unknown, module: Asker, need: Need): Binding {
  const registered = table.onContainers(token);
  if (registered) return registered.at(-1)!;
  const found = module?.own.get(token) ?? amongModules(table, token, module);
  return found.length > 1 ? ambiguous(token, found) : (found[0] ?? lastResort(table, token, need));
}

function amongModules(table: Table, token: unknown, module: Asker): readonly Binding[] {
  const values = table.modules.valuesOf(token);
  const exported = table.modules.exportsOf(token);
  // With one candidate in all, it makes no difference which module imports which.
  if (module && exported.length + (values?.length ?? 0) > 1) {
    const imported = module.imported(token);
    if (imported.length) return imported;
  }
  return values ?? exported;
}

function listBeneathContainers(table: Table, token: unknown, module: Asker): readonly Binding[] {
  const exported = table.modules.exportsOf(token);
  const own = module?.own.get(token);
  if (own && !exported.includes(own[0]!)) {
    const visible = new Set([...exported, ...own]);
    return table.inAnyModule(token).filter((each) => visible.delete(each));
  }
  if (exported.length) return exported;
  const inParent = table.outside.inParent(token, true);
  if (inParent) return table.modules.valuesOf(token) ?? [inParent];
  return table.modules.valuesOf(token) ?? registeredOutside(table, token);
}

function registeredOutside(table: Table, token: unknown): Binding[] {
  return table.outside.registered(token).map((each) => {
    const shared = each.kind === 'class' && !each.recipe && each.lifecycle !== Lifecycle.Transient;
    return shared && table.chain.some(({ sharers }) => sharers.has(token))
      ? holderOf(table, token, undefined)
      : each;
  });
}

function lastResort(table: Table, token: unknown, need: Need): Binding {
  const { outside } = table;
  const isClass = typeof token === 'function';
  const hidden = table.inAnyModule(token);
  const inParent = outside.inParent(token);
  const registered = registeredOutside(table, token).at(-1);

  // A decorator registers its class for all to see, which must not undo a module's privacy.
  if (inParent && !(hidden.length && isClass && classRecords.has(token))) return inParent;
  if (registered && !(hidden.length && registered.target === token)) return registered;
  const byDefault = outside.ofDefault(token);
  if (byDefault) return byDefault;
  if (hidden.length) return need === 'required' ? unexported(token, hidden) : ABSENT;

  const promised = table.modules.promiseOf(token);
  if (isClass && !promised && (need !== 'optional' || isDecorated(token as AbstractClass))) {
    const own = outside.ofClass(token);
    return own.lifecycle === Lifecycle.Transient ? own : holderOf(table, token, undefined);
  }
  return need === 'required' ? missing(token, promised?.module, promised?.key) : ABSENT;
}
