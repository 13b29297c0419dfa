import { Lifecycle } from '../declare/lifecycle.js';
import { CONSUMER, CONTAINER } from '../declare/built-in-tokens.js';
import { isDecorated } from '../declare/class-record.js';
import type { Want } from '../declare/dependency.js';
import type { RawRecipe } from '../declare/provide.js';
import { isToken, tokenOptions } from '../declare/token.js';
import { isDelayed } from '../declare/tsyringe-internals.js';
import { UnthreadError } from '../errors/unthread-error.js';
import { binding, type Binding, type Fault } from '../link/binding.js';
import { invalid, nameOf } from '../link/faults.js';
import type { Graph } from '../link/graph.js';
import type { Interceptor } from '../link/interceptors.js';
import { findAll } from '../link/look-up.js';
import { fromRecipe } from '../link/recipes.js';
import { allNodes } from '../link/wiring.js';
import { currentFrame } from '../plan/ambient.js';
import { failure } from '../plan/failures.js';
import { noteDependency, refuseIfDisposed } from '../plan/request.js';
import type { Store } from '../plan/store.js';

/** Applies a change to a container's declarations, and has its graph linked anew. */
export function change(store: Store, apply: (graph: Graph) => void): void {
  refuseIfDisposed(store, currentFrame());
  if (store.isScope) {
    throw new UnthreadError('INVALID_INPUT', 'A scope holds no registrations of its own.', {
      fix: 'Use bind() with a perScope token, or make a child container.',
    });
  }
  apply(store.graph);
  store.graph.invalidate();
}

export function register(
  store: Store,
  token: unknown,
  provider: unknown,
  lifecycle?: Lifecycle,
): void {
  const isShape = typeof provider === 'object' && !isDelayed(provider);
  const recipe: RawRecipe = isShape ? { ...provider } : { useClass: provider };
  const added = usable(
    token,
    fromRecipe(
      token,
      lifecycle === undefined ? recipe : { ...recipe, lifecycle },
      store.graph.table.depth,
    ),
  );
  change(store, ({ table }) => table.register(added));
}

export function intercept(store: Store, token: unknown, interceptor: Interceptor): void {
  change(store, ({ table }) => table.interceptors.add(token, interceptor));
}

/** The provider that `registerType` and `registerSingleton` mean by their second argument. */
export function classOrAlias(to: unknown): RawRecipe {
  return typeof to === 'string' || typeof to === 'symbol' ? { useToken: to } : { useClass: to };
}

export function bindInContainer(store: Store, token: unknown, value: unknown): void {
  const bound = usable(token, binding('value', token, value, undefined, store.graph.table.depth));
  change(store, ({ table }) => table.replace(bound));
}

export function bindInScope(store: Store, token: unknown, value: unknown): void {
  const { graph } = store;
  if (store.phase !== 'open') refuseIfDisposed(store, undefined);
  if (token !== graph.lastBound) {
    if (!tokenOptions.get(token)?.perScope) throw notPerScope(nameOf(token));
    graph.lastBound = token;
    graph.lastSlot = graph.slotOf(token);
  }
  store.slots[graph.lastSlot] = value;
}

function notPerScope(name: string): UnthreadError {
  return new UnthreadError(
    'INVALID_INPUT',
    `A scope can bind only perScope tokens, and ${name} is not one.`,
    {
      path: [name],
      fix: `Declare it as token('${name}', { perScope: true }), or bind it in a child container.`,
    },
  );
}

/** The instances stay on the list of what `dispose` closes. */
export function forgetInstances(store: Store): void {
  store.slots = [];
  for (const node of store.graph.nodes.values()) {
    if (node.lifecycle === Lifecycle.Singleton) [node.built, node.value] = [false, undefined];
  }
}

export function isRegistered(store: Store, token: unknown, recursive: boolean): boolean {
  const context = currentFrame();
  refuseIfDisposed(store, context);
  const asker =
    context?.live && (store === context.store || store === context.requester)
      ? context.node
      : undefined;
  // A factory that looks before it resolves depends on the answer.
  if (asker && isToken(token)) {
    [store] = noteDependency(
      context!,
      asker,
      { want: 'optional', token } satisfies Want,
      store === context!.requester,
    );
  }
  const { table, slots } = store.graph;
  if (store.isScope && (slots.get(token) ?? -1) in store.slots) return true;
  return findAll(table, token, asker?.binding.module).some(
    ({ depth, kind }) => recursive || (depth === table.depth && kind !== 'parents'),
  );
}

export function declares({ graph }: Store, token: unknown): boolean {
  const { table } = graph;
  if (tokenOptions.has(token) || (typeof token === 'function' && isDecorated(token as never))) {
    return true;
  }
  if (table.inAnyModule(token).length || findAll(table, token, undefined).length) return true;
  allNodes(graph);
  for (let at: Graph | undefined = graph; at; at = at.parent) {
    if (at.dependents.edgesTo(token).length) return true;
  }
  return false;
}

function usable(token: unknown, made: Binding): Binding {
  if (token === CONTAINER || token === CONSUMER) {
    throw new UnthreadError('INVALID_INPUT', `${nameOf(token)} is built in, and cannot be bound.`);
  }
  const checked = isToken(token) ? made : invalid('The token to register', token, 'a token');
  if (checked.kind === 'fault') throw failure(checked.target as Fault, undefined);
  return checked;
}
