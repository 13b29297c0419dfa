// Reads and writes the members of values, by name and by destructuring.
import type { AnyNode } from 'acorn';
import { isClass, nameIn } from '../read/file.js';
import { keysOf, propertyOf } from '../read/live-objects.js';
import { guarded } from './guards.js';
import { CONTAINERS, DATA, FIXED, live, NOTHING, oneOf } from './model.js';
import type { Closure, Follower, Frame, Value } from './model.js';
import { writeVariable } from './variables.js';

/** The key in `object.key`, `object[key]` or `{ key: value }`, if it is known. */
export function keyOf(key: AnyNode, isComputed: boolean, frame: Frame): PropertyKey | undefined {
  if (!isComputed && key.type !== 'Literal') return nameIn(key);
  const found = frame.follower.evaluate(key, frame);
  if (found.kind !== 'live') return undefined;
  const { value } = found;
  if (typeof value === 'number') return String(value);
  return typeof value === 'string' || typeof value === 'symbol' ? value : undefined;
}

export function memberOf(object: Value, key: PropertyKey | undefined, frame: Frame): Value {
  if (key === undefined) return object.kind === 'fixed' ? FIXED : DATA;
  const mayChange = frame.follower.app.changing.members.has(key as string);
  switch (object.kind) {
    case 'data':
      // Every adapter puts the request's scope under this name.
      return key === 'scope' ? CONTAINERS.likely : object;
    case 'live':
      return liveMember(object.value, key, object, mayChange, frame);
    case 'object': {
      const own = object.members.get(key);
      if (own) return mayChange && own.kind !== 'data' && own.kind !== 'closure' ? FIXED : own;
      if (!object.type) return object.isOpen ? DATA : FIXED;
      return liveMember(propertyOf(object.type, 'prototype').value, key, object, mayChange, frame);
    }
    case 'list':
      return object.items[Number(String(key))] ?? DATA;
    default:
      return FIXED;
  }
}

export function liveMember(
  holder: unknown,
  key: PropertyKey,
  self: Value,
  mayChange: boolean,
  frame: Frame,
): Value {
  const { value, getter } = propertyOf(holder, key);
  if (getter) return frame.follower.call({ callee: live(getter), self, args: [] }, frame);
  return value == null || (mayChange && typeof value !== 'function') ? FIXED : live(value);
}

/** The app's own functions among the members of a value, with its getters and inherited methods. */
export function methodsOf(self: Value, follower: Follower): [PropertyKey, Closure][] {
  const members = new Map<PropertyKey, Value>();
  const holder =
    self.kind === 'object'
      ? propertyOf(self.type, 'prototype').value
      : self.kind === 'live' && self.value;
  for (const key of Array.isArray(holder) || ArrayBuffer.isView(holder) ? [] : keysOf(holder)) {
    const { value, getter } = propertyOf(holder, key);
    members.set(key, live(getter ?? value));
  }
  if (self.kind === 'object') for (const [key, value] of self.members) members.set(key, value);
  return [...members].flatMap(([key, member]): [PropertyKey, Closure][] => {
    const closure = follower.closureOf(member);
    return closure && !isClass(closure.code.node) ? [[key, closure]] : [];
  });
}

/** The items of a list that the code makes, or of a live array. */
export function itemsOf(value: Value): readonly Value[] | undefined {
  if (value.kind === 'list') return value.items;
  if (value.kind !== 'live' || !Array.isArray(value.value)) return undefined;
  const length = propertyOf(value.value, 'length').value as number | undefined;
  if (length === undefined || length > 10_000) return undefined;
  return Array.from({ length }, (_, index) => live(propertyOf(value.value, index).value));
}

/** Gives `value` to a variable, a member, or the variables of a pattern. */
export function assign(target: AnyNode, value: Value, frame: Frame): void {
  const { follower } = frame;
  switch (target.type) {
    case 'Identifier':
      return writeVariable(target, value, frame);
    case 'MemberExpression': {
      const object = follower.evaluate(target.object, frame);
      const key = keyOf(target.property, target.computed, frame);
      if (object.kind !== 'object') return;
      if (key === undefined) object.isOpen = true;
      else object.members.set(key, oneOf([object.members.get(key) ?? value, value]));
      return;
    }
    case 'AssignmentPattern':
      return assign(target.left, orDefault(value, target.right, frame), frame);
    case 'RestElement':
      return assign(target.argument, value, frame);
    case 'ArrayPattern':
      return assignEach(
        target.elements,
        itemsOf(value),
        value.kind === 'fixed' ? FIXED : DATA,
        frame,
      );
    case 'ObjectPattern':
      for (const each of target.properties) {
        if (each.type === 'RestElement') assign(each, value, frame);
        else {
          assign(each.value, memberOf(value, keyOf(each.key, each.computed, frame), frame), frame);
        }
      }
  }
}

/** For parameters and array patterns. Those beyond the end of `values` get `beyond`. */
export function assignEach(
  targets: readonly (AnyNode | null)[],
  values: readonly Value[] | undefined,
  beyond: Value,
  frame: Frame,
): void {
  for (const [index, target] of targets.entries()) {
    if (!target) continue;
    const isKnownRest = target.type === 'RestElement' && values && beyond === NOTHING;
    const value = target.type === 'RestElement' ? beyond : (values?.[index] ?? beyond);
    assign(target, isKnownRest ? { kind: 'list', items: values.slice(index) } : value, frame);
  }
}

/** The value of `given ?? fallback`, or of a parameter with a default. Every caller may give one. */
export function orDefault(given: Value, fallback: AnyNode, frame: Frame): Value {
  const evaluate = () => frame.follower.evaluate(fallback, frame);
  if (given.kind === 'live' && given.value === undefined) return evaluate();
  const other = guarded(frame, given.kind === 'fixed' ? given : FIXED, evaluate);
  return given.kind === 'data' || given.kind === 'fixed' ? oneOf([given, other]) : given;
}
