// What the calls of this package mean: `use`, the modifiers, and the methods of a container or scope.
import { isModule, isProvider } from 'unthread/core';
import { isObject } from '../../../shared/collections.js';
import { isPlain, keysOf, propertyOf } from '../read/live-objects.js';
import { itemsOf, memberOf } from './members.js';
import { CONTAINERS, DATA, FIXED, live, NOTHING, UNCALLED } from './model.js';
import type { Call, Container, Frame, Site, Value } from './model.js';

export function containerOf(value: Value, { follower }: Frame): Container | undefined {
  if (value.kind === 'container') return value;
  const graph = value.kind === 'live' && follower.copies.graphOf(value.value);
  return graph ? { kind: 'container', role: 'live', graph } : undefined;
}

/** A call of one of this package's exports. */
export function callPackage(name: string, call: Call, frame: Frame): Value {
  const { callee, args, site } = call;
  const [first = NOTHING] = args;
  const { offered } = frame.follower.binds;
  switch (name) {
    case 'use':
      return read(first, undefined, site, frame);
    case 'lazy': {
      const target = frame.follower.call({ callee: first, self: NOTHING, args: [] }, frame);
      return target.kind === 'live' ? modifier(callee, [live(() => target.value)]) : DATA;
    }
    case 'factory':
      for (const argument of itemsOf(args[1] ?? NOTHING) ?? []) {
        noteBound(argument, 'container', frame);
      }
      return modifier(callee, args);
    case 'optional':
    case 'all':
    case 'keyed':
    case 'current':
    case 'currentAsync':
      return modifier(callee, args);
    case 'provide':
      if (first.kind === 'live') offered.add(first.value);
      return { kind: 'object', members: new Map([['~provides', first]]) };
    case 'defineModule': {
      const inputs = memberOf(first, 'inputs', frame);
      for (const each of inputs.kind === 'object' ? inputs.members.values() : []) {
        if (each.kind === 'live') offered.add(each.value);
      }
      return FIXED;
    }
    case 'createContainer':
      // The modules of another root container are another app's.
      if (first.kind === 'object') noteProvided(first.members.get('providers') ?? NOTHING, frame);
      return CONTAINERS.other;
    default:
      return FIXED;
  }
}

/** The modifiers only make data, so the real ones are called. */
function modifier(callee: Value, args: readonly Value[]): Value {
  const parts = args.flatMap((each) => (each.kind === 'list' ? each.items : each));
  const unknown = parts.find(({ kind }) => kind !== 'live');
  if (unknown || callee.kind !== 'live') return unknown?.kind === 'data' ? unknown : DATA;
  const valueOf = (each: Value): unknown =>
    each.kind === 'list' ? each.items.map(valueOf) : each.kind === 'live' && each.value;
  try {
    const made = (callee.value as (...args: unknown[]) => unknown)(...args.map(valueOf));
    return { ...(parts[0] as Value & { kind: 'live' }), value: made };
  } catch {
    return DATA;
  }
}

/** A call of a method of a container or scope, or `undefined` if they have no such method. */
export function callContainer(container: Container, call: Call, frame: Frame): Value | undefined {
  const { follower } = frame;
  const { args, site, name } = call;
  const [first = NOTHING, second = NOTHING] = args;
  // Something else that is called `scope` may have a `resolve` for paths.
  if (container.role === 'likely' && first.kind === 'live' && typeof first.value === 'string') {
    return undefined;
  }
  const scope = container.role === 'own' ? CONTAINERS.scope : container;
  switch (name) {
    case 'resolve':
    case 'resolveAsync':
      return read(first, container, site, frame);
    case 'resolveAll': {
      const query = first.kind === 'live' && {
        query: 'all',
        token: first.value,
        ifNone: 'required',
      };
      read(query ? { ...first, value: query } : first, container, site, frame);
      return FIXED;
    }
    case 'invoke': {
      const values = argumentsFor(second, (each) => read(each, container, site, frame));
      return follower.call({ callee: first, self: NOTHING, args: values }, frame);
    }
    case 'run':
    case 'load':
    case 'runInScope': {
      const given = name === 'runInScope' ? [scope] : [];
      return follower.call({ callee: first, self: NOTHING, args: given, when: scope }, frame);
    }
    case 'createScope':
      return scope;
    case 'createChildContainer':
      noteProvided(first, frame);
      return CONTAINERS.other;
    case 'isRegistered':
    case 'declares':
      return { kind: 'fixed', asked: first.kind === 'live' ? first.value : undefined };
    case 'bind':
    case 'register':
    case 'registerInstance':
    case 'registerSingleton':
    case 'registerType': {
      const isScope = container.role === 'scope' || container.role === 'likely';
      noteBound(first, isScope ? 'scope' : 'container', frame);
      return container;
    }
    default:
      return undefined;
  }
}

function read(
  dependency: Value,
  from: Container | undefined,
  site: Site | undefined,
  frame: Frame,
): Value {
  if (site) frame.run.reads.push({ site, dependency, from, guard: frame.guard });
  if (dependency.kind !== 'live' || from?.role === 'other') return FIXED;
  return frame.follower.provided(dependency.value);
}

/** What a function gets for its `deps`: one argument for each of a list, or one object for named ones. */
function argumentsFor(deps: Value, get: (dependency: Value) => Value): Value[] {
  const items = deps === NOTHING ? [] : itemsOf(deps);
  if (items) return items.map(get);
  let named = deps.kind === 'object' && !deps.isOpen ? [...deps.members] : undefined;
  if (deps.kind === 'live' && isPlain(deps.value)) {
    named = keysOf(deps.value).map((key) => [key, live(propertyOf(deps.value, key).value)]);
  }
  if (!named) return [get(DATA)];
  return [{ kind: 'object', members: new Map(named.map(([key, each]) => [key, get(each)])) }];
}

function noteBound(token: Value, on: 'scope' | 'container', { follower: { binds } }: Frame): void {
  if (token.kind === 'live') binds.tokens.add(token.value);
  else if (token !== UNCALLED) binds.unknown.add(on);
}

/** Notes every token that the options of a new container provide. */
function noteProvided(options: Value, frame: Frame): void {
  const seen = new Set<unknown>();
  const { binds } = frame.follower;
  const visitLive = (value: unknown): void => {
    if (seen.has(value) || !isObject(value)) return;
    seen.add(value);
    if (typeof value === 'function') binds.tokens.add(value);
    else if (!isPlain(value)) return;
    else if (isProvider(value)) binds.tokens.add((value as { token: unknown }).token);
    else if (isModule(value)) {
      for (const token of Object.values(value.inputs)) binds.tokens.add(token);
      visitLive([value.providers, value.imports]);
    } else {
      for (const key of keysOf(value)) {
        if (Object.hasOwn(value, key)) visitLive(propertyOf(value, key).value);
      }
    }
  };
  const visit = (value: Value): void => {
    if (seen.has(value)) return;
    seen.add(value);
    if (value.kind === 'live') visitLive(value.value);
    else if (value.kind === 'list') value.items.forEach(visit);
    else if (value.kind !== 'object' || value.isOpen) binds.unknown.add('providers');
    else if (value.members.has('~provides')) {
      noteBound(value.members.get('~provides')!, 'container', frame);
    } else {
      for (const [key, member] of value.members) {
        if (key !== 'values' && key !== 'fresh') visit(member);
      }
    }
  };
  visit(options);
}
