import type { Container } from '../declare/container.js';
import type { Class } from '../declare/token.js';
import type { GraphNode } from '../link/node.js';
import { TAKES_CONTAINER } from '../link/recipes.js';
import { ambient, beneath, during } from './ambient.js';
import { DISPOSED, explain, failure } from './failures.js';
import { pinnedFrame, retire, type Frame } from './frame.js';
import { Job } from './job.js';
import { track } from './ownership.js';
import { moveBuildTo, requesterOf } from './sharing.js';

type Factory = (...args: unknown[]) => unknown;

export function isAsyncFunction(fn: unknown): boolean {
  return (fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';
}

/** Runs the constructor or factory of `node` on values that are all there. */
export function construct(
  node: GraphNode,
  frame: Frame,
  consumer: GraphNode | undefined,
  args: unknown[],
): unknown {
  const { kind, target } = node.binding;
  frame.node = node;
  frame.consumer = consumer;
  if (kind === 'class') return new (target as Class)(...args);
  if (kind === 'alias' || kind === 'ask') return args[0];
  if (kind === 'list')
    return args.flatMap((value, index) =>
      node.deps[index]!.binding.kind === 'parents' ? value : [value],
    );
  const pinned = frame.job?.frame === frame;
  if (node.binding.deps === TAKES_CONTAINER && (frame.requester || (pinned && !ambient.storage))) {
    args = [standIn(pinned ? frame : pinnedFrame(frame, node, consumer))];
  }
  if (pinned || !isAsyncFunction(target)) return (target as Factory)(...args);

  // A `useFactory` that is an async function gives a promise, but `use` must work after its awaits.
  const own = pinnedFrame(frame, node, consumer);
  ambient.busy++;
  return (beneath(own, () => (target as Factory)(...args)) as Promise<unknown>).finally(() => {
    ambient.busy--;
    retire(own);
  });
}

/** Whether this kind of node makes an instance of its own, which may need closing. */
export function makes({ binding: { kind } }: GraphNode): boolean {
  return kind === 'class' || kind === 'factory' || kind === 'wrap';
}

/** Constructs `node` once the jobs among `args` are done, and awaits its factory and `onStart`. */
export function constructLater(
  node: GraphNode,
  outer: Frame,
  consumer: GraphNode | undefined,
  args: unknown[],
): Job {
  const frame = pinnedFrame(outer, node, consumer);
  const { recipe } = node.binding;
  return new Job(node, frame, async (job) => {
    await Promise.all(args.filter((arg) => Job.is(arg)).map((arg) => arg.awaitedFrom(frame)));
    refuseIfUnwanted(frame);
    const values = args.map((arg) => (Job.is(arg) ? arg.value : arg));
    job.running = true;
    ambient.busy++;
    try {
      job.value = beneath(frame, () => construct(node, frame, consumer, values));
      if (recipe?.useAsyncFactory) job.value = await job.value;
      try {
        if (recipe?.onStart) {
          refuseIfUnwanted(frame);
          await beneath(frame, () => recipe.onStart!(job.value));
        }
      } finally {
        // Only now, so that it is closed before whatever `onStart` asked for.
        if (makes(node)) track(frame, node, job.value);
      }
    } catch (error) {
      throw explain(error, frame);
    } finally {
      ambient.busy--;
    }
  });
}

/** No new asynchronous work begins for a start that has failed or a store that is closing. */
export function refuseIfUnwanted(frame: Frame): void {
  const { job, attempt } = frame;
  const store = frame.requester ? frame.build!.home : frame.store;
  const reason = job?.abandoned ?? (attempt?.store === store ? attempt.failure : undefined);
  if (reason) throw reason;
  if (!store.isOpen) throw failure(DISPOSED, frame);
}

const RESOLVING = /^(resolve(All|Async)?|invoke|isRegistered)$/;

/**
 * The container for a factory whose owner is not yet certain, or whose frame the runtime cannot
 * follow across `await`. Once the instance is built, it is simply the owner.
 */
function standIn(frame: Frame): Container {
  const { build, job, store } = frame;
  const constructing = () => (frame.requester ? !build!.done : !job!.settled);
  return new Proxy(store.front, {
    get(_, key) {
      const member: unknown = Reflect.get(store.front, key);
      if (typeof member !== 'function') return member;
      return (...args: unknown[]): unknown => {
        const requester = constructing() ? requesterOf(frame) : undefined;
        // Any other method could capture something of the child's, so the child gets the instance.
        if (requester && !RESOLVING.test(String(key))) moveBuildTo(requester, frame);
        const target = requester ?? (frame.requester ? build!.home : store);
        const call = (): unknown => member.apply(target.front, args);
        return constructing() ? during(frame, call) : call();
      };
    },
  });
}
