// Puts the wraps of a token around one of its bindings.
import { Lifecycle } from '../declare/lifecycle.js';
import { faultForLifecycle } from '../declare/options.js';
import { nameOf } from '../declare/token.js';
import { derive, isConstant, type Binding, type IncludedModule } from './binding.js';
import { faulty } from './faults.js';

/**
 * `inner` as `asker` sees it, inside those of `wraps` that apply, the first innermost.
 * `follow` gives the binding that an alias stands for.
 */
export function applyWraps(
  inner: Binding,
  wraps: readonly Binding[],
  asker: IncludedModule | undefined,
  follow: (alias: Binding) => Binding,
): Binding {
  if (inner.kind === 'fault' || inner.kind === 'absent') return inner;
  const base = inner.kind === 'perScope' ? inner.inner! : inner;
  return wraps
    .filter((wrap) => wrap.depth >= base.wrappedFrom && applies(wrap, base, asker))
    .reduce((wrapped, wrap) => around(wrapped, wrap, follow(wrapped)), inner);
}

function applies(wrap: Binding, base: Binding, asker: IncludedModule | undefined): boolean {
  if (!wrap.module || wrap.module === asker) return true;
  return wrap.exported && base.exported;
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
    options: { ...wrap.options, shared: wrap.options.shared ?? source.options.shared },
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
