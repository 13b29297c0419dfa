// Follows what is particular to classes: their definition, their construction and `super`.
import type { ClassNode } from '../read/file.js';
import { chainOf, propertyOf } from '../read/live-objects.js';
import { assignEach, keyOf, liveMember } from './members.js';
import { DATA, FIXED, live, NOTHING } from './model.js';
import type { Closure, Frame, Value } from './model.js';

/** Follows the static parts, and notes the methods so that each is followed at least once. */
export function defineClass(node: ClassNode, frame: Frame): Closure {
  const { follower, file } = frame;
  if (node.superClass) follower.evaluate(node.superClass, frame);
  const closure = follower.define(file.code.get(node)!, frame);
  const inStatic = { ...frame, self: FIXED };
  for (const member of node.body.body) {
    if (member.type === 'StaticBlock') follower.execute(member, inStatic);
    else if (member.type === 'MethodDefinition') {
      if (member.kind !== 'constructor') follower.define(file.code.get(member.value)!, frame);
    } else if (member.static && member.value) follower.evaluate(member.value, inStatic);
  }
  return closure;
}

/** Follows the field initialisers and the constructor of one class, for the object in `frame.self`. */
export function construct(
  closure: Closure,
  args: readonly Value[],
  beyond: Value,
  frame: Frame,
): void {
  const { follower, file, self } = frame;
  const node = closure.code.node as ClassNode;
  const members = self.kind === 'object' ? self.members : new Map<PropertyKey, Value>();
  const methods = node.body.body.filter((each) => each.type === 'MethodDefinition');
  const constructor = methods.find(({ kind }) => kind === 'constructor')?.value;
  for (const { key, computed, kind, value, static: isStatic } of methods) {
    // The other methods of a live class are found on its prototype.
    if (kind !== 'method' || isStatic || (closure.live && key.type !== 'PrivateIdentifier')) {
      continue;
    }
    const name = keyOf(key, computed, frame);
    if (name === undefined || members.has(name)) continue;
    members.set(name, { kind: 'closure', code: file.code.get(value)!, around: closure.around });
  }

  if (constructor) assignEach(constructor.params, args, beyond, frame);
  else if (node.superClass) callSuper(args, frame);
  for (const field of node.body.body) {
    if (field.type !== 'PropertyDefinition' || field.static || !field.value) continue;
    const key = keyOf(field.key, field.computed, frame);
    const value = follower.evaluate(field.value, frame);
    if (key !== undefined) members.set(key, value);
  }
  if (constructor) follower.execute(constructor.body, frame);
}

export function callSuper(args: readonly Value[], frame: Frame): Value {
  const base = frame.follower.closureOf(baseOf(frame));
  if (base) {
    const run = frame.follower.runOf(base, frame.self, args);
    frame.run.calls.push({ run, when: 'now', guard: frame.guard });
  } else frame.follower.call({ callee: FIXED, self: NOTHING, args: [...args, frame.self] }, frame);
  return frame.self;
}

export function superMember(key: PropertyKey | undefined, frame: Frame): Value {
  const base = baseOf(frame);
  if (base.kind !== 'live' || key === undefined) return DATA;
  return liveMember(propertyOf(base.value, 'prototype').value, key, frame.self, false, frame);
}

/** What the class around the running code extends. */
function baseOf(frame: Frame): Value {
  const { follower, run, self } = frame;
  const node = run.code && 'superClass' in run.code.node ? run.code.node : run.code?.within;
  const chain = chainOf(self.kind === 'object' ? self.type : undefined);
  const index = chain.findIndex((each) => follower.closureOf(live(each))?.code.node === node);
  if (index >= 0) return live(chain[index + 1]);
  return node?.superClass?.type === 'Identifier' ? follower.evaluate(node.superClass, frame) : DATA;
}
