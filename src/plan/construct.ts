import type { Container } from '../declare/container.js';
import type { Class } from '../declare/token.js';
import type { GraphNode } from '../link/node.js';
import { TAKES_CONTAINER } from '../link/recipes.js';
import { ambient, beneath, during } from './ambient.js';
import { DISPOSED, explain, failure } from './failures.js';
import { ownerOf, pinnedFrame, retire, type Frame } from './frame.js';
import { Job } from './job.js';
import { isAsyncFunction, track } from './ownership.js';
import { moveBuildTo, requesterOf, whenOwned } from './sharing.js';

type Factory = (...args: unknown[]) => unknown;

/**
 * The function that makes the value of `node` from those of its dependencies. The caller calls it,
 * which keeps this function off the stack while a factory resolves more.
 */
export function factoryOf(node: GraphNode, frame: Frame): Factory {
  const { kind, target, deps, recipe } = node.binding;
  if (kind === 'class') return (...args) => new (target as Class)(...args);
  if (kind === 'alias') return (value) => value;
  if (kind === 'list') {
    return (...values) =>
      values.flatMap((value, i) => (node.deps[i]!.binding.kind === 'parents' ? value : [value]));
  }
  const inJob = frame.job?.frame === frame;
  const needsStandIn = deps === TAKES_CONTAINER && (frame.requester ?? (inJob && !ambient.storage));
  const givesPromise = !recipe?.useAsyncFactory && isAsyncFunction(target);
  if (!needsStandIn && !givesPromise) return target as Factory;

  const own = inJob && !givesPromise ? frame : pinnedFrame(frame, node, frame.consumer);
  if (own !== frame && !givesPromise) whenOwned(own, () => retire(own));
  const call: Factory = needsStandIn
    ? () => (target as Factory)(standIn(own))
    : (target as Factory);
  if (!givesPromise) return call;
  // The promise of a `useFactory` is injected as it is, but `use` must work after its awaits.
  return (...args) => {
    ambient.busy++;
    return (beneath(own, () => call(...args)) as Promise<unknown>).finally(() => {
      ambient.busy--;
      retire(own);
    });
  };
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
      job.value = beneath(frame, () => factoryOf(node, frame)(...values));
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
  const store = ownerOf(frame);
  const reason =
    job?.abandoned ?? (attempt && store.isUnder(attempt.store) ? attempt.failure : undefined);
  if (reason) throw reason;
  if (!store.isOpen) throw failure(DISPOSED, frame);
}

const RESOLVING = /^(resolve(All|Async)?|invoke|isRegistered)$/;

/**
 * The container for a factory whose owner is not yet certain, or whose frame the runtime cannot
 * follow across `await`. Once the instance is built, it is simply the owner.
 */
function standIn(frame: Frame): Container {
  const { front } = frame.store;
  return new Proxy(front, {
    get(_, key) {
      const member: unknown = Reflect.get(front, key);
      if (typeof member !== 'function') return member;
      return (...args: unknown[]): unknown => {
        const requester = requesterOf(frame);
        // Any other method could capture something of the child's, so the child gets the instance.
        if (requester && !RESOLVING.test(String(key))) moveBuildTo(requester, frame);
        const target = requester ?? ownerOf(frame);
        const call = (): unknown => member.apply(target.front, args);
        return frame.live ? during(frame, call) : call();
      };
    },
  });
}
