// Follows a call: into the app's own function, into this package, or up to the edge of another package.
import { isModule } from 'unthread/core';
import { isClass, type FunctionNode } from '../read/file.js';
import { keysOf, propertyOf } from '../read/live-objects.js';
import { callContainer, callPackage, containerOf } from './container-calls.js';
import { itemsOf } from './members.js';
import { CONTAINERS, DATA, derivedFrom, NOTHING } from './model.js';
import type { Call, Closure, Frame, Made, Site, Value, When } from './model.js';
import { eachOf } from './statements.js';

/** The methods of arrays and iterators that call their function at once, with each item. */
const WITH_EACH = new Set<unknown>(
  'map flatMap forEach filter find findIndex findLast findLastIndex some every'.split(' '),
);
/** Others that call their function at once. */
const AT_ONCE = new Set<unknown>(
  'reduce reduceRight sort toSorted replace replaceAll from'.split(' '),
);

export function call(given: Call, frame: Frame): Value {
  const { follower } = frame;
  const { callee, self, args, name } = given;
  const helper = self === NOTHING && typeof name === 'string' && callHelper(name, args, frame);
  if (helper) return helper;
  if (callee.kind === 'bound') {
    return call({ ...given, callee: callee.target, self: callee.self }, frame);
  }
  if (callee.kind === 'supplier') return callee.get();

  // Nothing but a container or scope has a method of this name.
  const container =
    containerOf(self, frame) ??
    (name === 'runInScope' && !follower.closureOf(callee) ? CONTAINERS.likely : undefined);
  const ofContainer = container && callContainer(container, given, frame);
  if (ofContainer) return ofContainer;
  const exported = callee.kind === 'live' && follower.copies.names.get(callee.value);
  if (exported) return callPackage(exported, given, frame);
  const closure = follower.closureOf(callee);
  if (closure) return callOwn(closure, given, frame);

  if (name === 'with' && self.kind === 'live' && isModule(self.value)) return self;
  if (isFunction(self)) {
    const [target = NOTHING, ...rest] = args;
    if (name === 'bind' && !rest.length) return { kind: 'bound', target: self, self: target };
    if (name === 'call' || name === 'apply' || name === 'bind') {
      const passed = name === 'call' ? rest : name === 'apply' && itemsOf(rest[0] ?? DATA);
      const when = name === 'bind' ? 'later' : undefined;
      const direct = { ...given, name: undefined, callee: self, self: target, when } as const;
      const result = call({ ...direct, args: passed || unknownArguments() }, frame);
      return name === 'bind' ? DATA : result;
    }
  }
  return callUnknown(given, frame);
}

export const unknownArguments = (value = DATA): Value[] => Array<Value>(8).fill(value);

function isFunction(value: Value): boolean {
  return value.kind === 'closure' || (value.kind === 'live' && typeof value.value === 'function');
}

function callOwn(closure: Closure, { self, args, site, when, isNew }: Call, frame: Frame): Value {
  const { node } = closure.code;
  const made: Made | undefined =
    isNew || isClass(node) ? { kind: 'object', members: new Map(), type: closure.live } : undefined;
  const run = frame.follower.runOf(
    closure,
    made ?? self,
    args.map((each) => named(each, site)),
  );
  // What an async function does after an `await` belongs to its caller only if that waits for it.
  const { async, generator } = node as Partial<FunctionNode>;
  const isDetached = generator || (async && !frame.isAwaited);
  frame.run.calls.push({ run, when: when ?? (isDetached ? 'later' : 'now'), guard: frame.guard });
  return made ?? (generator ? DATA : run.result);
}

function named(value: Value, site: Site | undefined): Value {
  return value.kind === 'live' && !value.namedAt && value.value !== undefined
    ? { ...value, namedAt: site }
    : value;
}

/** The helpers that compilers add are known by name, as their bodies do too much to follow. */
function callHelper(name: string, args: readonly Value[], frame: Frame): Value | undefined {
  const [first = NOTHING, second, third] = args;
  switch (name) {
    case '__name':
      return first;
    case '__publicField':
      if (first.kind === 'object' && second?.kind === 'live' && third) {
        first.members.set(second.value as PropertyKey, third);
      }
      return NOTHING;
    case '__async':
    case '__awaiter': {
      const body = frame.follower.closureOf(args.at(-1) ?? DATA);
      if (!body) return undefined;
      const run = frame.follower.runOf(body, first, unknownArguments());
      frame.run.calls.push({ run, when: 'later', guard: frame.guard });
      return run.result;
    }
    default:
      return undefined;
  }
}

/** A function whose code is not known may call any function or method that it is given, and bind any token. */
function callUnknown({ callee, self, args, site, name }: Call, frame: Frame): Value {
  const { follower, run } = frame;
  const [first] = args;
  if (callee.kind !== 'live' && name !== undefined) {
    run.blindCalls.add(name);
    const isGivenToken = first?.kind === 'live' && follower.isOurs(first.value);
    const mayAsk = self === NOTHING ? name === 'use' : /^resolve(All|Async)?$/.test(String(name));
    if (isGivenToken && site && mayAsk) {
      run.reads.push({ site, dependency: first, from: CONTAINERS.other, guard: frame.guard });
      return DATA;
    }
    if (isGivenToken && /^(bind|register.*)$/.test(String(name))) {
      follower.binds.tokens.add(first.value);
    }
    if (name === 'get' && first?.kind === 'live' && first.value === 'scope') {
      return CONTAINERS.likely;
    }
  }

  const isAwaitedStep = frame.isAwaited && (name === 'then' || name === 'finally');
  // A `map` that is no method, such as an operator of RxJS, keeps its function for later.
  const isAtOnce = self === NOTHING ? name === 'Promise' : WITH_EACH.has(name) || AT_ONCE.has(name);
  const when: When = isAtOnce || isAwaitedStep ? 'now' : 'later';
  const items = WITH_EACH.has(name) ? eachOf(self) : [DATA];
  for (const value of partsOf(args)) {
    if (value.kind === 'live') follower.binds.handedOn.add(value.value);
    if (value.kind === 'object') {
      for (const key of keysOf(propertyOf(value.type, 'prototype').value)) run.blindCalls.add(key);
    }
    const closure = follower.closureOf(value.kind === 'bound' ? value.target : value);
    const isUse = value.kind === 'live' && follower.copies.names.get(value.value) === 'use';
    if (!isUse && (!closure || isClass(closure.code.node))) continue;
    for (const item of items) {
      call({ callee: value, self: DATA, args: [item, ...unknownArguments()], site, when }, frame);
    }
  }
  return derivedFrom([callee, self, ...args]);
}

/** The values themselves, and all in the lists and plain objects among them. */
function partsOf(values: readonly Value[]): Set<Value> {
  const parts = new Set(values);
  for (const value of parts) {
    const isPlain = value.kind === 'object' && !value.type;
    const inner = value.kind === 'list' ? value.items : isPlain ? value.members.values() : [];
    for (const each of inner) parts.add(each);
  }
  return parts;
}
