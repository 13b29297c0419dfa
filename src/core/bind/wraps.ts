// Puts the wraps of a token around one of its bindings.
import { NONE } from '../../shared/collections.js';
import { reach } from '../../shared/search.js';
import { Lifecycle } from '../declare/lifecycle.js';
import { originOf } from '../declare/module.js';
import { faultForLifecycle } from '../declare/options.js';
import { nameOf } from '../declare/token.js';
import { derive, isConstant, type Binding, type IncludedModule } from './binding.js';
import { faulty } from './messages.js';
import type { Table } from './table.js';

type Asker = IncludedModule | undefined;

/**
 * `inner` as `asker` sees it, inside those wraps that apply, the first innermost.
 * `follow` gives the binding that an alias stands for.
 */
export function applyWraps(
  table: Table,
  inner: Binding,
  asker: Asker,
  follow: (alias: Binding) => Binding,
): Binding {
  if (inner.kind === 'fault' || inner.kind === 'absent') return inner;
  const base = inner.kind === 'perScope' ? inner.inner! : inner;
  const wraps = table.wrapsOf(inner.token);
  return wraps
    .filter((wrap) => wrap.depth >= base.wrappedFrom && isVisible(wrap, base, asker))
    .filter((wrap) => !yieldsToSibling(table, wrap, wraps, base, asker))
    .reduce((wrapped, wrap) => around(wrapped, wrap, follow(wrapped)), inner);
}

function isVisible(wrap: Binding, base: Binding, asker: Asker): boolean {
  if (!wrap.module || wrap.module === asker) return true;
  return wrap.exported && base.exported;
}

/**
 * Each instance that `with` makes of a module has that module's wraps. Where one instance is the
 * provider, or else is the asker or among its imports, the wraps of the others do not apply.
 */
function yieldsToSibling(table: Table, wrap: Binding, all: Binding[], base: Binding, asker: Asker) {
  const { module } = wrap;
  const origin = module && originOf(module.definition);
  const family = all.flatMap(({ module: other }) =>
    other && originOf(other.definition) === origin ? other : [],
  );
  if (family.every((member) => member === module)) return false;
  if (family.includes(base.module!)) return module !== base.module;
  const near = reach(asker ? [asker] : NONE, (each) =>
    family.includes(each) ? NONE : table.modules.importsOf(each),
  );
  return !near.has(module!) && family.some((member) => near.has(member));
}

/** A copy of `wrap` that decorates `inner`, and lives as long as `source`, which makes the value. */
function around(inner: Binding, wrap: Binding, source: Binding): Binding {
  const lifecycle = lifecycleAround(source);
  const fault = faultForLifecycle(wrap.options, lifecycle, () => `a wrap of ${nameOf(wrap.token)}`);
  if (fault) return derive(wrap, lifecycle, () => faulty(fault, wrap.token));
  // Kept on the one from the deeper container, so that a parent never holds on to a child.
  const [holder, key] = wrap.depth > inner.depth ? [wrap, inner] : [inner, wrap];
  const copy = () => ({
    ...wrap,
    depth: holder.depth,
    lifecycle,
    options: {
      ...wrap.options,
      key: inner.options.key,
      shared: wrap.options.shared ?? source.options.shared,
    },
    inner,
    derived: undefined,
  });
  // An alias may lead to something of another lifecycle in another container.
  const first = derive(holder, key, copy);
  return first.lifecycle === lifecycle ? first : derive(first, lifecycle, copy);
}

function lifecycleAround(source: Binding): Lifecycle {
  if (source.kind === 'perScope') return Lifecycle.ContainerScoped;
  return isConstant(source) ? Lifecycle.Singleton : source.lifecycle;
}
