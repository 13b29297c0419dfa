// The function that makes a node's value from those of its dependencies.
import { keyOf } from '../bind/keys.js';
import { TAKES_CONTAINER } from '../bind/specs.js';
import { ambient, countConstruction, runInContext } from '../context/ambient.js';
import { endConstruction, type ContextHolder } from '../context/context.js';
import type { Field } from '../declare/fields.js';
import type { Class } from '../declare/token.js';
import type { GraphNode } from '../link/graph.js';
import { pinnedFrame, type Frame } from '../store/frame.js';
import { containerProxy } from './children/container-proxy.js';
import { pendingOwnerOf } from './children/pending-owner.js';

type Factory = (...args: unknown[]) => unknown;

/**
 * The caller calls the result, which keeps this function off the stack while a factory resolves
 * more. `ofFuture` carries `frame` if the node is being built by a future.
 */
export function factoryOf(node: GraphNode, frame: Frame, ofFuture?: ContextHolder): Factory {
  const { kind, target, deps, options } = node.binding;
  if (kind === 'class') {
    const { fields } = options;
    return (...args) => (fields ? constructWithFields(target, fields, args) : new target(...args));
  }
  if (kind === 'alias' || (kind === 'keyed' && target.key !== undefined)) return (value) => value;
  if (kind === 'named') {
    return (...values) => Object.fromEntries(target.map((key, i) => [key, values[i]]));
  }
  if (kind === 'list') {
    return (...values) =>
      values.flatMap((value, i) => (node.deps[i]!.binding.kind === 'spread' ? value : [value]));
  }
  if (kind === 'keyed') {
    return (...values) => new Map(values.map((value, i) => [keyOf(node.deps[i]!.binding), value]));
  }
  const factory = target as Factory;
  const pending = pendingOwnerOf(frame);
  // Without AsyncLocalStorage, only its container can tell who a future's factory is after an await.
  const needsProxy = deps === TAKES_CONTAINER && !!(pending ?? (ofFuture && !ambient.storage));
  const pin = (): ContextHolder => ({ context: pinnedFrame(frame, node, frame.consumer) });
  const within = (holder: ContextHolder): Factory =>
    needsProxy ? () => factory(containerProxy(holder)) : factory;

  if (options.promise === 'injected') {
    const holder = pin();
    return (...args) => followPromise(holder, () => within(holder)(...args));
  }
  if (!needsProxy) return factory;
  if (ofFuture) return within(ofFuture);
  const holder = pin();
  pending!.afterwards(() => endConstruction(holder));
  return within(holder);
}

/** The promise of a `useFactory` is injected as it is, but `use` must work after its awaits. */
function followPromise(holder: ContextHolder, call: () => unknown): Promise<unknown> {
  const { store } = holder.context;
  countConstruction(store, 1);
  return (runInContext(holder, call) as Promise<unknown>).finally(() => {
    countConstruction(store, -1);
    endConstruction(holder);
  });
}

function constructWithFields(target: Class, fields: readonly Field[], args: unknown[]): unknown {
  const count = args.length - fields.length;
  const instance = new target(...args.slice(0, count));
  setFields(instance, fields, args, count);
  return instance;
}

/**
 * The fields' values begin at `from`. A field that gets `undefined` keeps its initial value, as a
 * parameter keeps its default.
 */
export function setFields(
  instance: unknown,
  fields: readonly Field[],
  values: readonly unknown[],
  from: number,
): void {
  for (const { key, set } of fields) {
    const value = values[from++];
    if (value === undefined) continue;
    if (set) set(instance, value);
    else (instance as Record<string | symbol, unknown>)[key] = value;
  }
}
