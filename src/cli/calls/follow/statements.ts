// Follows statements, each once and in order. Both sides of a condition are followed.
import type { AnyNode, ForOfStatement } from 'acorn';
import { caught, guardBeneath, guarded, mayLeave } from './guards.js';
import { assign, itemsOf } from './members.js';
import { DATA, FIXED, NOTHING, type Frame, type Value } from './model.js';
import { writeVariable } from './variables.js';

export function execute(node: AnyNode | null | undefined, frame: Frame): void {
  const evaluate = (each: AnyNode) => frame.follower.evaluate(each, frame);
  switch (node?.type) {
    case 'Program':
    case 'BlockStatement':
    case 'StaticBlock':
      return executeAll(node.body, frame);
    case 'ExpressionStatement':
      return void evaluate(node.expression);
    case 'VariableDeclaration':
      for (const { id, init } of node.declarations) if (init) assign(id, evaluate(init), frame);
      return;
    case 'ClassDeclaration': {
      const value = evaluate(node);
      return void (node.id && writeVariable(node.id, value, frame));
    }
    case 'ReturnStatement':
      return returnFrom(frame, node.argument);
    case 'ThrowStatement':
      return void evaluate(node.argument);
    case 'IfStatement': {
      const test = evaluate(node.test);
      for (const side of [node.consequent, node.alternate]) {
        guarded(frame, test, () => execute(side, frame));
      }
      if (mayLeave(node)) frame.guard = guardBeneath(test, frame.guard);
      return;
    }
    case 'SwitchStatement': {
      const test = evaluate(node.discriminant);
      for (const each of node.cases) {
        if (each.test) evaluate(each.test);
        guarded(frame, test, () => executeAll(each.consequent, frame));
      }
      const leaves = (each: AnyNode) => each.type !== 'BreakStatement' && mayLeave(each);
      if (node.cases.some(({ consequent }) => consequent.some(leaves))) {
        frame.guard = guardBeneath(test, frame.guard);
      }
      return;
    }
    case 'TryStatement':
      if (node.handler) {
        const { param, body } = node.handler;
        const rethrows = body.body.at(-1)?.type === 'ThrowStatement' && !mayLeave(body);
        if (rethrows) execute(node.block, frame);
        else caught(frame, () => execute(node.block, frame));
        if (param) assign(param, DATA, frame);
        guarded(frame, FIXED, () => execute(body, frame));
        if (mayLeave(node)) frame.guard = guardBeneath(FIXED, frame.guard);
      } else execute(node.block, frame);
      return execute(node.finalizer, frame);
    case 'ForOfStatement':
    case 'ForInStatement':
      return loopOver(node as ForOfStatement, frame);
    case 'ForStatement':
      for (const each of [node.init, node.test, node.update]) execute(each, frame);
      return guarded(frame, DATA, () => execute(node.body, frame));
    case 'WhileStatement':
    case 'DoWhileStatement':
      evaluate(node.test);
      return guarded(frame, DATA, () => execute(node.body, frame));
    case 'LabeledStatement':
    case 'WithStatement':
      return execute(node.body, frame);
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return execute(node.declaration, frame);
    case undefined:
      return;
    default:
      if (!/Statement|Declaration/.test(node!.type)) evaluate(node!);
  }
}

function executeAll(body: readonly AnyNode[], frame: Frame): void {
  for (const statement of body) {
    const node = 'declaration' in statement ? statement.declaration : statement;
    if (node?.type !== 'FunctionDeclaration') continue;
    const closure = frame.follower.define(frame.file.code.get(node)!, frame);
    if (node.id) writeVariable(node.id, closure, frame);
  }
  for (const statement of body) execute(statement, frame);
}

export function returnFrom(frame: Frame, result: AnyNode | null | undefined): void {
  frame.isAwaited = true;
  const value = result ? frame.follower.evaluate(result, frame) : NOTHING;
  frame.isAwaited = false;
  frame.results.push(value);
}

/** A loop over known tokens is followed once for each. */
function loopOver({ type, left, right, body }: ForOfStatement, frame: Frame): void {
  const over = frame.follower.evaluate(right, frame);
  const target = left.type === 'VariableDeclaration' ? left.declarations[0]!.id : left;
  for (const item of type === 'ForOfStatement' ? eachOf(over) : [DATA]) {
    assign(target, item, frame);
    guarded(frame, DATA, () => execute(body, frame));
  }
}

/** The values to follow a loop's body with. */
export function eachOf(list: Value): readonly Value[] {
  const items = itemsOf(list);
  const isTokenOrFunction = (item: Value) =>
    item.kind === 'closure' ||
    (item.kind === 'live' && (typeof item.value === 'symbol' || typeof item.value === 'function'));
  return items?.length && items.length <= 50 && items.every(isTokenOrFunction) ? items : [DATA];
}
