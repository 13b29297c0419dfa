import { Lifecycle } from '../declare/lifecycle.js';
import { derive, isConstant, type Binding } from './binding.js';
import type { LinkedModule } from './linked-module.js';

/**
 * `inner` as `asker` sees it, beneath those of `wraps` that apply, the first innermost.
 * `follow` gives the binding that an alias stands for.
 */
export function applyWraps(
  inner: Binding,
  wraps: readonly Binding[],
  asker: LinkedModule | undefined,
  follow: (alias: Binding) => Binding,
): Binding {
  if (inner.kind === 'fault' || inner.kind === 'absent') return inner;
  const base = inner.kind === 'perScope' ? inner.inner! : inner;
  let result = inner;
  for (const wrap of wraps) {
    if (wrap.depth < base.wrappedFrom || !reaches(wrap, base, asker)) continue;
    const wrapped = result;
    // Kept on the one from the deeper container, so that a parent never holds on to a child.
    const [holder, key] = wrap.depth > wrapped.depth ? [wrap, wrapped] : [wrapped, wrap];
    const make = () => ({
      ...wrap,
      depth: holder.depth,
      inner: wrapped,
      lifecycle,
      derived: undefined,
    });
    // An alias may lead to something of another lifecycle in another container.
    const lifecycle = lifecycleOver(follow(wrapped));
    const first = derive(holder, key, make);
    result = first.lifecycle === lifecycle ? first : derive(first, lifecycle, make);
  }
  return result;
}

function reaches(wrap: Binding, base: Binding, asker: LinkedModule | undefined): boolean {
  if (!wrap.module || wrap.module === asker) return true;
  return wrap.exported && base.exported;
}

function lifecycleOver(inner: Binding): Lifecycle {
  if (inner.kind === 'perScope') return Lifecycle.ContainerScoped;
  return isConstant(inner) ? Lifecycle.Singleton : inner.lifecycle;
}
