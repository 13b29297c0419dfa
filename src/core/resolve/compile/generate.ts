// Compiles a node with `new Function`. With a source text of its own, each `new` is specialised on
// one class, and a whole tree can be inlined. The text holds counters only, never user input.
import { attempt } from '../../../shared/attempt.js';
import { NONE } from '../../../shared/collections.js';
import { DISPOSE_KEYS } from '../../closing/disposer.js';
import { ambient } from '../../context/ambient.js';
import type { GraphNode } from '../../link/graph.js';
import { askerOf, isSingleton } from '../../link/walk.js';
import type { Step } from '../../store/frame.js';
import { hasInstanceHook, initialise } from '../initialise.js';

let isAllowed: boolean | undefined;
let serial = 0;

/** It tries once, because a browser reports each refusal as a violation of the page's policy. */
export function canGenerate(): boolean {
  return (isAllowed ??= !!attempt(() => generate('', {})));
}

/** Calls `deps`, and then gathers their values by key, or constructs and sets the injected fields. */
export function generatedCall(node: GraphNode, deps: Step[]): Step {
  const { kind, target } = node.binding;
  const isClass = kind === 'class';
  const calls = deps.map((_, i) => `${shortcutTo(node.deps[i]!, i)}dep${i}(node,frame,node)`);
  const edges = { node: askerOf(node), ...numbered('dep', deps), ...numbered('node', node.deps) };
  if (kind === 'named') {
    const members = calls.map((call, i) => `[key${i}]:${call}`);
    return generate(`return{${members.join()}}`, { ...edges, ...numbered('key', target) });
  }
  // As `mayHaveDisposer` does, but here each look-up is specialised too.
  const lookUps = DISPOSE_KEYS.map((_, i) => `value[key${i}]`).join('||');
  const unlessClosable = `try{if(!(${lookUps}))return value}catch{}`;
  const { fields = NONE } = node.binding.options;
  const count = deps.length - fields.length;
  const args = deps
    .slice(0, count)
    .map((_, i) => `arg${i}`)
    .join();
  const body = [
    ...calls.map((call, i) => `const arg${i}=${call};`),
    'frame.node=node;frame.consumer=consumer;',
    `const value=${isClass ? 'new ' : ''}target(${args});`,
    ...fields.map(({ set }, i) => {
      const arg = `arg${count + i}`;
      return `if(${arg}!==undefined)${set ? `field${i}(value,${arg})` : `value[field${i}]=${arg}`};`;
    }),
    isClass && !hasInstanceHook(node) ? unlessClosable : '',
    `track(frame,node,value${isClass ? '' : `,[${args}]`});return value`,
  ];
  const lists = {
    ...numbered(
      'field',
      fields.map(({ key, set }) => set ?? key),
    ),
    ...numbered('key', DISPOSE_KEYS),
  };
  return generate(body.join(''), { target, track: initialise, ...edges, ...lists });
}

/** Reads a dependency's instance where it is kept, so that its step is called only to make one. */
function shortcutTo(dep: GraphNode, index: number): string {
  if (dep.slot >= 0) return `frame.store.slots[${dep.slot}]??`;
  return dep.built || isSingleton(dep) ? `node${index}.built?node${index}.value:` : '';
}

function numbered(name: string, values: readonly unknown[]): Record<string, unknown> {
  return Object.fromEntries(values.map((value, index) => [name + index, value]));
}

/** The generated form of `composedSlot`. */
export function generatedSlot(node: GraphNode, make: Step, valueOf: Step): Step {
  const slot = `slots[${node.slot}]`;
  const body = [
    `const store=frame.store,known=store.${slot};if(known!==undefined)return known;`,
    `if(store.pending||ambient.starting||${node.slot} in store.slots)return valueOf(node,frame);`,
    `const value=make(node,frame,undefined);return store.${slot}=value`,
  ];
  return generate(body.join(''), { node, ambient, make, valueOf });
}

function generate(body: string, constants: Record<string, unknown>): Step {
  const names = Object.keys(constants).join();
  const step = `function step${serial++}(_,frame,consumer){${body}}`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const define = new Function('all', `'use strict';const{${names}}=all;return ${step}`);
  return (define as (constants: object) => Step)(constants);
}
