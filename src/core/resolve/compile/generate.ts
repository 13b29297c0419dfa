// Compiles a node with `new Function`. With a source text of its own, each `new` is specialised on
// one class, and a whole tree can be inlined. The text holds counters only, never user input.
import type { GraphNode } from '../../link/graph.js';
import { ambient } from '../ambient.js';
import { ASYNC_DISPOSE, DISPOSE, trackDisposer } from '../disposers.js';
import type { Step } from '../frame.js';

let canGenerate = true;
let serial = 0;

/** Calls `deps` and then the constructor or factory. It is `undefined` where generation is forbidden. */
export function generatedCall(node: GraphNode, deps: Step[]): Step | undefined {
  const { kind, target, options } = node.binding;
  const isClass = kind === 'class';
  const unlessClosable = 'try{if(!(value.dispose||value[ASYNC]||value[SYNC]))return value}catch{}';
  const body = [
    ...deps.map((_, i) => `const arg${i}=dep${i}(node,frame,node);`),
    'frame.node=node;frame.consumer=consumer;',
    `const value=${isClass ? 'new ' : ''}target(${deps.map((_, i) => `arg${i}`).join()});`,
    isClass && options.onDispose === undefined ? unlessClosable : '',
    'track(frame,node,value);return value',
  ];
  const steps = Object.fromEntries(deps.map((dep, i) => [`dep${i}`, dep]));
  const constants = { node, target, track: trackDisposer, ASYNC: ASYNC_DISPOSE, SYNC: DISPOSE };
  return generate(body.join(''), { ...constants, ...steps });
}

/** The generated form of `composedSlot`. */
export function generatedSlot(node: GraphNode, make: Step, valueOf: Step): Step | undefined {
  const slot = `slots[${node.slot}]`;
  const body = [
    `const store=frame.store,known=store.${slot};if(known!==undefined)return known;`,
    `if(store.pending||ambient.starting||${node.slot} in store.slots)return valueOf(node,frame);`,
    `const value=make(node,frame,undefined);return store.${slot}=value`,
  ];
  return generate(body.join(''), { node, ambient, make, valueOf });
}

function generate(body: string, constants: Record<string, unknown>): Step | undefined {
  if (!canGenerate) return undefined;
  const names = Object.keys(constants).join();
  const step = `function step${serial++}(_,frame,consumer){${body}}`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    const define = new Function('all', `'use strict';const{${names}}=all;return ${step}`);
    return (define as (constants: object) => Step)(constants);
  } catch {
    canGenerate = false;
    return undefined;
  }
}
