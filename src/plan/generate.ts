// Each node gets a source text of its own, so the engine specialises each `new` on one class and can
// inline a whole tree. The text is made of counters and fixed names only, never of user input.
import type { GraphNode } from '../link/node.js';
import { ambient } from './ambient.js';
import type { Resolver } from './frame.js';
import { ASYNC_DISPOSE, DISPOSE, track } from './ownership.js';

let canGenerate = true;
let serial = 0;

/** Calls `deps` and then the constructor or factory. It is `undefined` where generation is forbidden. */
export function generatedCall(node: GraphNode, deps: Resolver[]): Resolver | undefined {
  const { kind, target, recipe } = node.binding;
  const isClass = kind === 'class';
  const gather = deps.map((_, i) => `const a${i}=d${i}(f,n);`).join('');
  const call = `${isClass ? 'new ' : ''}T(${deps.map((_, i) => `a${i}`).join()})`;
  const unlessClosable =
    isClass && recipe?.onDispose === undefined
      ? 'try{if(!(v.dispose||v[A]||v[D]))return v}catch{}'
      : '';
  return generate(
    `${gather}f.node=n;f.consumer=c;const v=${call};${unlessClosable}t(f,n,v);return v`,
    {
      n: node,
      T: target,
      t: track,
      A: ASYNC_DISPOSE,
      D: DISPOSE,
      ...Object.fromEntries(deps.map((dep, i) => [`d${i}`, dep])),
    },
  );
}

/** Keeps a scoped class's instance in its slot. `general` takes over where jobs or a start are about. */
export function generatedSlot(
  slot: number,
  make: Resolver,
  general: Resolver,
): Resolver | undefined {
  const body = `const s=f.store;return s.pending||M.starting?g(f,c):s.slots[${slot}]??=m(f,undefined)`;
  return generate(body, { M: ambient, m: make, g: general });
}

function generate(body: string, constants: Record<string, unknown>): Resolver | undefined {
  if (!canGenerate) return undefined;
  const names = Object.keys(constants).join();
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    const define = new Function(
      'k',
      `'use strict';const{${names}}=k;return function r${serial++}(f,c){${body}}`,
    );
    return (define as (constants: object) => Resolver)(constants);
  } catch {
    canGenerate = false;
    return undefined;
  }
}
