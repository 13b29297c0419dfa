// Follows expressions, and says what is known of their values.
import type { AnyNode, CallExpression, NewExpression, ObjectExpression } from 'acorn';
import { nameIn } from '../read/file.js';
import { callSuper, defineClass, superMember } from './classes.js';
import { caught, guarded } from './guards.js';
import { assign, itemsOf, keyOf, memberOf, methodsOf, orDefault } from './members.js';
import { DATA, derivedFrom, FIXED, live, NOTHING, oneOf } from './model.js';
import type { Frame, Made, Value } from './model.js';
import { readVariable } from './variables.js';

export function evaluate(node: AnyNode, frame: Frame): Value {
  const of = (each: AnyNode) => evaluate(each, frame);
  switch (node.type) {
    case 'Identifier':
      return readVariable(node, frame);
    case 'Literal':
      return live(node.value);
    case 'TemplateLiteral':
      if (!node.expressions.length) return live(node.quasis[0]!.value.cooked);
      return derivedFrom(node.expressions.map(of));
    case 'ThisExpression':
      return frame.self;
    case 'MemberExpression':
      return reference(node, frame).value;
    case 'CallExpression':
    case 'NewExpression':
      return evaluateCall(node, frame);
    case 'TaggedTemplateExpression': {
      const { value: callee, self } = reference(node.tag, frame);
      const args = [DATA, ...node.quasi.expressions.map(of)];
      return frame.follower.call({ callee, self, args }, frame);
    }
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return frame.follower.define(frame.file.code.get(node)!, frame);
    case 'ClassDeclaration':
    case 'ClassExpression':
      return defineClass(node, frame);
    case 'ObjectExpression':
      return objectOf(node, frame);
    case 'ArrayExpression':
      return { kind: 'list', items: valuesOf(node.elements, frame) };
    case 'AssignmentExpression': {
      const { operator, left, right } = node;
      const isFallback = operator === '??=' || operator === '||=';
      const value = isFallback ? orDefault(FIXED, right, frame) : of(right);
      assign(left, operator === '=' ? value : derivedFrom([value]), frame);
      return value;
    }
    case 'ConditionalExpression': {
      const test = of(node.test);
      const sides = guarded(frame, test, () => [of(node.consequent), of(node.alternate)]);
      const value = oneOf(sides);
      return value.kind === 'fixed' ? derivedFrom([test, value]) : value;
    }
    case 'LogicalExpression': {
      const left = of(node.left);
      if (node.operator === '??') return orDefault(left, node.right, frame);
      // The right side of `||` is often a fallback too.
      const test = node.operator === '||' && left.kind === 'data' ? FIXED : left;
      const right = guarded(frame, test, () => of(node.right));
      if (node.operator === '||' && left === NOTHING) return right;
      return oneOf([derivedFrom([left]), derivedFrom([right])]);
    }
    case 'BinaryExpression':
      return derivedFrom([of(node.left), of(node.right)]);
    case 'UnaryExpression': {
      const value = of(node.argument);
      return node.operator === 'void' ? NOTHING : derivedFrom([value]);
    }
    case 'UpdateExpression':
      assign(node.argument, DATA, frame);
      return DATA;
    case 'AwaitExpression':
    case 'YieldExpression': {
      const { isAwaited } = frame;
      frame.isAwaited = true;
      const value = node.argument ? of(node.argument) : DATA;
      frame.isAwaited = isAwaited;
      return value;
    }
    case 'SequenceExpression':
      return node.expressions.map(of).at(-1)!;
    case 'ChainExpression':
      return of(node.expression);
    case 'ImportExpression':
      return imported(of(node.source), frame);
    default:
      return FIXED;
  }
}

/** The value of an expression, and the object and key that it is read from. */
function reference(node: AnyNode, frame: Frame): { value: Value; self: Value; name?: PropertyKey } {
  if (node.type !== 'MemberExpression') {
    return { value: evaluate(node, frame), self: NOTHING, name: nameIn(calledName(node)) };
  }
  const { object, property, computed } = node;
  if (object.type === 'Super') {
    const name = keyOf(property, computed, frame);
    return { value: superMember(name, frame), self: frame.self, name };
  }
  const evaluateObject = () => evaluate(object, frame);
  const self = nameIn(node) === 'catch' ? caught(frame, evaluateObject) : evaluateObject();
  const name = keyOf(property, computed, frame);
  return { value: memberOf(self, name, frame), self, name };
}

function evaluateCall(node: CallExpression | NewExpression, frame: Frame): Value {
  if (node.callee.type === 'Super') return callSuper(valuesOf(node.arguments, frame), frame);
  const { value: callee, self, name } = reference(node.callee, frame);
  // The arguments of `logger?.log(...)` are evaluated only if there is a logger.
  const isOptional = [node, node.callee].some((each) => 'optional' in each && each.optional);
  const args = guarded(frame, isOptional ? self : DATA, () => valuesOf(node.arguments, frame));
  if (node.callee.type === 'Identifier' && name === 'require') return imported(args[0], frame);
  const site = { file: frame.file, node: calledName(node.callee) };
  const isNew = node.type === 'NewExpression';
  if (self.kind === 'object' && name === undefined) {
    // `this[name]()` may call any one method, and may never call the others.
    for (const [, method] of methodsOf(self, frame.follower)) {
      guarded(frame, FIXED, () => frame.follower.call({ callee: method, self, args }, frame));
    }
  }
  return frame.follower.call({ callee, self, args, site, name, isNew }, frame);
}

/** The `use` in `use`, `core.use`, and the `(0, core.use)` that compilers write for an import. */
function calledName(callee: AnyNode): AnyNode {
  if (callee.type === 'SequenceExpression') return calledName(callee.expressions.at(-1)!);
  return callee.type === 'MemberExpression' ? callee.property : callee;
}

/** Only this package is known where a function imports it, since any other file would have to be run. */
function imported(specifier: Value | undefined, { follower }: Frame): Value {
  const isOurs =
    specifier?.kind === 'live' && ['unthread', 'unthread/core'].includes(specifier.value as string);
  return isOurs ? live(follower.copies.cores[0]) : FIXED;
}

/** How many unknown values stand for a spread of unknown length. */
const SPREAD = 8;

function valuesOf(nodes: readonly (AnyNode | null)[], frame: Frame): Value[] {
  const values: Value[] = [];
  let isShifted = false;
  for (const node of nodes) {
    const isSpread = node?.type === 'SpreadElement';
    const value = node ? evaluate(isSpread ? node.argument : node, frame) : NOTHING;
    const items = isSpread ? itemsOf(value) : [value];
    const unknown = value.kind === 'data' ? value : DATA;
    if (!isShifted) values.push(...(items ?? Array<Value>(SPREAD).fill(unknown)));
    isShifted ||= !items;
  }
  return values;
}

function objectOf({ properties }: ObjectExpression, frame: Frame): Value {
  const object: Made = { kind: 'object', members: new Map() };
  for (const property of properties) {
    if (property.type === 'SpreadElement') {
      const other = evaluate(property.argument, frame);
      if (other.kind !== 'object') {
        // It may replace any member before it.
        for (const key of object.members.keys()) object.members.set(key, derivedFrom([other]));
        object.isOpen = true;
      } else for (const [key, value] of other.members) object.members.set(key, value);
      continue;
    }
    const key = keyOf(property.key, property.computed, frame);
    const value = evaluate(property.value, frame);
    if (key === undefined) object.isOpen = true;
    else object.members.set(key, property.kind === 'init' ? value : FIXED);
  }
  return object;
}
