// Random services, with starts, tasks, work and shutdowns that interleave at random, held against the rules
// of the phases: each hook at most once and in order, no work cut short by a shutdown or a rollback,
// no child waiting for its sibling, and no waiting for ever.
import { CONTAINER, createContainer, Lifecycle, OUTCOME, provide } from 'unthread';
import { AsyncResource } from 'node:async_hooks';
import { once } from 'node:events';
import fc from 'fast-check';
import { runs, settles } from '../support/model.js';
import { watchConsole } from '../support/warnings.js';

watchConsole();

const HOOKS = ['start', 'ready', 'stop', 'close'];
const rarely = (...values) =>
  fc.constantFrom(...values, ...Array(values.length * 4).fill(undefined));

const service = fc.record({
  deps: fc.uniqueArray(fc.nat(), { maxLength: 2 }),
  eager: fc.boolean(),
  hooks: fc.subarray(['start', 'ready', 'stop']),
  failsIn: rarely('start', 'ready', 'stop'),
  disposesIn: rarely('ready', 'stop', 'close'),
  worksIn: rarely('ready', 'stop'),
  leavesWorkIn: fc.constantFrom(undefined, 'start', 'ready'),
  task: fc.constantFrom(undefined, undefined, 'ends', 'loops', 'aborts', 'fails'),
});
const action = fc.record({
  type: fc.constantFrom('start', 'start', 'work', 'work', 'work', 'dispose'),
  container: fc.constantFrom(0, 0, 1, 2),
  target: fc.nat(),
  then: fc.constantFrom('end', 'end', 'nest', 'throw', 'dispose', 'hold'),
  delay: fc.nat(6),
});
const scenario = fc.record({
  services: fc.array(service, { minLength: 2, maxLength: 6, size: 'max' }),
  rebuilt: fc.nat(),
  first: fc.constantFrom(undefined, 'children', 'start'),
  actions: fc.array(action, { minLength: 2, maxLength: 8, size: 'max' }),
});

const seen = {
  drained: 0,
  refused: 0,
  nestedLate: 0,
  rolledBack: 0,
  stoppedInOrder: 0,
  heldInShutdown: 0,
  taskDrained: 0,
  taskFailed: 0,
  siblingsTogether: 0,
  workInRollback: 0,
};

/** Asked from outside any hook, as a disposer would still be served. */
const isRefused = AsyncResource.bind((container) => {
  try {
    return !container.createScope();
  } catch {
    return true;
  }
});

async function play(scheduler, { services, rebuilt, first, actions }) {
  const problems = [];
  const made = [];
  const injected = new Error('injected');
  const pause = (label) => scheduler.schedule(Promise.resolve(), label);
  const state = { disposing: false, starts: 0, startCut: false, startFailed: false };
  const started = [];
  const leftWork = [];
  const start = (container) => {
    started.push(container);
    state.starts++;
    return container.start().finally(() => state.starts--);
  };
  const dispose = (container) => {
    state.disposing = true;
    state.startCut ||= state.starts > 0;
    return container.dispose();
  };
  const isExpected = (error) =>
    [error, error.cause].includes(injected) ||
    error.errors?.every(isExpected) ||
    (state.disposing && error.code === 'DISPOSED');
  const tolerate = (error) => void (isExpected(error) || problems.push(error.stack));

  const beneath = (instance) => instance.deps.flatMap((dep) => [dep, ...beneath(dep)]);
  const consumersOf = (instance) => made.filter((other) => beneath(other).includes(instance));
  const lacks = (instance, hook) => instance.hooks.includes(hook) && !instance.ended.includes(hook);

  /** What must be over before `hook` may begin on `instance`. */
  function checkOrder(instance, hook) {
    const blame = (others, what) => {
      for (const { name } of others) problems.push(`${hook} of ${instance.name}: ${name} ${what}`);
    };
    const later = HOOKS.slice(HOOKS.indexOf(hook));
    if (instance.begun.some((each) => later.includes(each))) blame([instance], 'is past that');
    if (instance.begun.length !== instance.ended.length) blame([instance], 'is still in a hook');
    if (hook === 'start' || hook === 'ready') {
      const own = beneath(instance).filter((dep) => dep.owner === instance.owner);
      blame(
        (hook === 'start' ? beneath(instance) : own).filter((dep) => lacks(dep, hook)),
        'has not had its own',
      );
      return;
    }
    // What is first built during a shutdown may be too late to stop before its dependencies do.
    const consumers = consumersOf(instance).filter(
      (other) => !lacks(other, 'start') && !(hook === 'stop' && other.isLate),
    );
    if (hook === 'stop' && consumers.some(({ ended }) => ended.includes('stop'))) {
      seen.stoppedInOrder++;
    }
    blame(
      consumers.filter((other) => !other.failedToStart && !other.givenUp && lacks(other, hook)),
      'needs it and has not had its own',
    );
    if (hook === 'close' && lacks(instance, 'stop')) blame([instance], 'has not stopped');
  }

  /** While the root closes its children, each that has something left is in a hook of its own. */
  function checkSiblings({ owner }) {
    const isInHook = ({ begun, ended }) => begun.length !== ended.length;
    const isBuilding = state.starts || made.some((each) => isInHook(each) && lacks(each, 'start'));
    if (owner === root || isBuilding || !isRefused(root)) return;
    for (const sibling of containers.filter((each) => each !== root && each !== owner)) {
      const own = made.filter((each) => each.owner === sibling && !each.failedToStart);
      if (own.some(isInHook)) seen.siblingsTogether++;
      else if (own.some((each) => lacks(each, 'close'))) problems.push('a child waits for another');
    }
  }

  const providerOf = (spec, id) => {
    let failures = 1;
    const hook = (name) =>
      name !== 'close' && !spec.hooks.includes(name)
        ? undefined
        : async (instance) => {
            checkOrder(instance, name);
            instance.begun.push(name);
            await pause(`${name} ${instance.name}`);
            if (name === 'close') checkSiblings(instance);
            if (spec.leavesWorkIn === name && state.starts && !state.startFailed) {
              leftWork.push(work(instance.owner, id, 'end', instance).catch(tolerate));
            }
            if (spec.worksIn === name && !instance.isLate) {
              await work(instance.owner, 0, 'end').catch(tolerate);
            }
            instance.ended.push(name);
            // What a failed start has given up on is closed by itself, whenever it is finished.
            if (name === 'start') instance.givenUp = state.startFailed;
            // This comes last, because a shutdown does not wait for the hook that asks for it.
            if (spec.disposesIn === name) await dispose(instance.owner).catch(tolerate);
            if (spec.failsIn !== name || failures-- <= 0) return;
            state.startFailed ||= name !== 'stop';
            instance.failedToStart = name === 'start';
            throw injected;
          };
    const onRun = async (instance, stopping) => {
      const { name, owner, begun } = instance;
      if (instance.hasRun) problems.push(`${name} was run twice`);
      instance.hasRun = true;
      for (const other of [instance, ...beneath(instance)]) {
        if (other.owner === owner && lacks(other, 'ready')) {
          problems.push(`${name} ran before ${other.name} was ready`);
        }
      }
      await pause(`run ${name}`);
      if (spec.task === 'fails') {
        seen.taskFailed++;
        state.disposing = true;
        state.startCut ||= state.starts > 0;
        throw injected;
      }
      if (spec.task === 'ends') return;
      if (!stopping.aborted) await once(stopping, 'abort');
      if (spec.task === 'aborts') stopping.throwIfAborted();
      await pause(`last round of ${name}`);
      if (state.startFailed) return;
      await work(owner, 0, 'end').catch((error) => problems.push(error.stack));
      if (begun.includes('close')) problems.push(`${name} was closed beneath its task`);
      seen.taskDrained++;
    };
    return provide(`s${id}`, {
      deps: [CONTAINER, ...(id ? spec.deps.map((to) => `s${to % id}`) : [])],
      useFactory(owner, ...deps) {
        const hooks = [...spec.hooks, 'close'];
        const name = `s${id}#${made.length}`;
        made.push({ name, owner, deps, hooks, begun: [], ended: [], isLate: state.disposing });
        return made.at(-1);
      },
      lifecycle: Lifecycle.Singleton,
      eager: spec.eager,
      onStart: hook('start'),
      onReady: hook('ready'),
      onRun: spec.task && onRun,
      onStop: hook('stop'),
      onDispose: hook('close'),
    });
  };

  const transactions = [];
  const transaction = provide('transaction', {
    useFactory: (outcome) => transactions[transactions.push({ outcome, closings: 0 }) - 1],
    deps: [OUTCOME],
    lifecycle: Lifecycle.ContainerScoped,
    onDispose(each) {
      each.closings++;
      const { outcome, expected = 'failed' } = each;
      if (outcome.state !== expected) problems.push(`work that ${expected} is ${outcome.state}`);
    },
  });
  const root = createContainer({ providers: [...services.map(providerOf), transaction] });
  const fresh = [`s${rebuilt % services.length}`];
  const containers = [root, ...[1, 2].map(() => root.createChildContainer({ fresh }))];

  /** `leftBy` is the instance whose hook began it during a start, and did not wait for it. */
  function work(from, target, then, leftBy?) {
    let began = false;
    const done = from.runInScope(async (scope) => {
      began = true;
      const wasDisposing = state.disposing;
      await pause('work');
      const own = scope.resolve('transaction');
      const used = await scope.resolveAsync(`s${target % services.length}`).catch((error) => {
        // Only what a start was still building when the shutdown came may be refused.
        if (error.cause !== injected && !state.startCut) problems.push(error.stack);
      });
      await pause('more work');
      if (then === 'nest') {
        if (state.disposing) seen.nestedLate++;
        await work(scope, target + 1, 'end').catch((error) => problems.push(error.stack));
      }
      // A rollback waits only for the work that its own start has set off.
      const isSetOff = leftBy && started.length === 1 && started[0] === from;
      if (isSetOff && state.startFailed) seen.workInRollback++;
      const held = isSetOff ? [leftBy, used] : state.startFailed ? [] : [used];
      const closed = held.filter(Boolean).flatMap((each) => [each, ...beneath(each)]);
      for (const { name, begun } of closed) {
        if (begun.includes('close')) problems.push(`${name} was closed beneath work`);
      }
      if (own.closings) problems.push('a scope was closed beneath its work');
      if (state.disposing && !wasDisposing) seen.drained++;
      if (then === 'dispose') await dispose(from);
      if (then === 'throw') throw injected;
      own.expected = 'succeeded';
      if (then !== 'hold') return;
      const afterwards = pause('held').then(() => {
        if (state.disposing) seen.heldInShutdown++;
        if (scope.resolve('transaction') !== own || own.closings) {
          problems.push('a held scope was closed');
        }
      });
      scope.waitUntil(afterwards.catch((error) => problems.push(error.stack)));
    });
    return done.finally(() => void (began || seen.refused++));
  }

  const perform = async ({ type, container, target, then, delay }) => {
    for (let count = 0; count <= delay; count++) await pause(type);
    const from = containers[container];
    if (type === 'work') await work(from, target, then).catch(tolerate);
    else await (type === 'start' ? start : dispose)(from).catch(tolerate);
  };
  const fillChildren = () =>
    Promise.all(containers.slice(1).map((child) => child.resolveAsync(fresh[0]).catch(tolerate)));
  for (const step of [
    async () => first === 'children' && fillChildren(),
    async () => first === 'start' && start(root),
    () => Promise.all(actions.map(perform)),
    () => dispose(root),
    () => Promise.all(leftWork),
  ]) {
    if (!(await settles(scheduler, step().catch(tolerate)))) problems.push('waits for ever');
  }

  if (state.startFailed) seen.rolledBack++;
  for (const instance of made.filter(({ failedToStart }) => !failedToStart)) {
    for (const hook of ['stop', 'close'].filter((hook) => lacks(instance, hook))) {
      problems.push(`${instance.name} never had its ${hook}`);
    }
  }
  if (transactions.some(({ closings }) => closings !== 1)) problems.push('a scope is left open');
  expect(problems).toEqual([]);
}

test('each hook runs at most once and in order, work finishes first, and nothing waits on itself', async () => {
  await fc.assert(fc.asyncProperty(fc.scheduler(), scenario, play), runs(400));
  // The cases must reach each of the situations that the rules are about.
  expect(Object.entries(seen).filter(([, count]) => count < 10)).toEqual([]);
});
