// Reads and writes variables. Those that exist already are read from the running app.
import type { Identifier } from 'acorn';
import { remember } from '../../../shared/collections.js';
import { mayChange, writesOf, type Variable } from '../read/file.js';
import { propertyOf } from '../read/live-objects.js';
import {
  DATA,
  FIXED,
  live,
  NOTHING,
  oneOf,
  type Frame,
  type Value,
  type Variables,
} from './model.js';

const facts = new WeakMap<Variable, { isWrittenOnce: boolean; mayChange: boolean }>();

const factsOf = (variable: Variable) =>
  remember(facts, variable, () => ({
    isWrittenOnce: writesOf(variable) < 2,
    mayChange: mayChange(variable),
  }));

export function readVariable(identifier: Identifier, frame: Frame): Value {
  const { file, follower } = frame;
  const { name } = identifier;
  const variable = file.variableOf(identifier);
  if (!variable) {
    if (name === 'undefined') return NOTHING;
    // The environment may differ where the app runs.
    if (name === 'process') return FIXED;
    return liveIn([...file.origin.scopes(), globalThis], name);
  }
  if (variable.scope === file.top) {
    const isImport = variable.defs[0]?.type === 'ImportBinding';
    const changes = isImport
      ? follower.app.changing.variables.has(name)
      : factsOf(variable).mayChange;
    return changes ? FIXED : liveIn(file.origin.scopes(), name);
  }
  for (let at: Variables | undefined = frame; at; at = at.outer) {
    const value = at.values?.get(variable);
    if (value) return value;
    if (!at.liveScopes || variable.scope.block.range![0] > frame.run.code!.node.start) continue;
    // Within a class, its name is a variable of its own, which at the top level has the same value.
    const isTopLevel = variable.scope.variableScope === file.top && variable.scope.type === 'class';
    if (isTopLevel && file.top.set.has(name)) return liveIn(file.origin.scopes(), name);
    return factsOf(variable).mayChange ? FIXED : liveIn(at.liveScopes(), name);
  }
  return name === 'arguments' ? DATA : FIXED;
}

/** A variable without a value may be given one later. */
function liveIn(scopes: readonly object[], name: string): Value {
  const { value } = propertyOf(
    scopes.find((scope) => name in scope),
    name,
  );
  return value == null ? FIXED : live(value);
}

/** The order of several writes is not followed, so such a variable never has a known value. */
export function writeVariable(identifier: Identifier, value: Value, frame: Frame): void {
  const variable = frame.file.variableOf(identifier);
  if (!variable || variable.scope === frame.file.top) return;
  let holder: Variables | undefined = frame;
  while (holder && !holder.values?.has(variable)) holder = holder.outer;
  if (factsOf(variable).isWrittenOnce) return void frame.values.set(variable, value);
  const values = holder?.values ?? frame.values;
  const vague = value.kind === 'data' || value.kind === 'fixed' ? value : FIXED;
  values.set(variable, oneOf([values.get(variable) ?? vague, vague]));
}
