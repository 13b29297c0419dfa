// Where following begins: the code that the container runs for each provider, and what it gives that code.
import type { Graph, GraphNode } from '../../../core/seams.js';
import { isObject, remember } from '../../../shared/collections.js';
import type { AppCode } from '../read/app-code.js';
import type { Copies, Linker } from '../read/copies.js';
import { isClass } from '../read/file.js';
import { chainOf, isPlain } from '../read/live-objects.js';
import { CallGraph } from './call-graph.js';
import { unknownArguments } from './calls.js';
import { memberOf, methodsOf } from './members.js';
import { CONTAINERS, FIXED, live, NOTHING, UNCALLED } from './model.js';
import type { Frame, Made, Run, Value } from './model.js';

/** The runs through which the container, or whoever holds an instance, enters a provider's code. */
export interface Entries {
  /** Its constructor or factory, `onInit` and `onStart`. */
  readonly building: readonly Run[];
  /** Its other hooks, and its disposer. */
  readonly hooks: readonly Run[];
  readonly methods: readonly { readonly key: PropertyKey; readonly run: Run }[];
}

const DISPOSERS = [Symbol.asyncDispose, Symbol.dispose, 'dispose'];

export class Providers {
  readonly calls: CallGraph;
  readonly #built = new Map<GraphNode, { value: Value; run?: Run }>();
  readonly #entries = new Map<GraphNode, Entries>();
  #depth = 0;

  constructor(
    private readonly app: AppCode,
    copies: Copies,
    private readonly linker: Linker,
    private readonly graph: Graph,
    isDeclared: (token: unknown) => boolean,
  ) {
    const isListed = (token: unknown) =>
      graph.table.modules.bindingsOf(token).length > 0 || !!graph.table.onContainers(token);
    this.calls = new CallGraph(app, copies, {
      provided: (each) => this.#provided(each),
      isOurs: (each) =>
        isDependency(each) &&
        (typeof each === 'object' ||
          isDeclared(each) ||
          (typeof each === 'function' && isListed(each))),
    });
  }

  entriesOf(node: GraphNode): Entries {
    return remember(this.#entries, node, () => {
      const { options } = node.binding;
      const { value, run } = this.#build(node);
      const hook = (each: unknown) =>
        each && each !== true ? this.#enter((frame) => this.#callHook(each, value, frame)) : [];
      const disposers = options.onDispose === false ? [] : DISPOSERS;
      return {
        building: [run ?? [], ...[options.onInit, options.onStart].map(hook)].flat(),
        hooks: [
          options.onReady,
          options.onRun,
          options.onStop,
          options.onDispose,
          ...disposers,
        ].flatMap(hook),
        methods: this.#methodsOf(value),
      };
    });
  }

  #enter(follow: (frame: Frame) => void): Run {
    return this.calls.start(this.app.files[0]!, follow);
  }

  #callHook(hook: unknown, instance: Value, frame: Frame): void {
    const isFunction = typeof hook === 'function';
    const callee = isFunction ? live(hook) : memberOf(instance, hook as PropertyKey, frame);
    const args = isFunction ? [instance, FIXED] : [FIXED];
    if (this.calls.closureOf(callee)) {
      this.calls.call({ callee, self: instance, args, when: 'now' }, frame);
    }
  }

  /** A value that is itself a function counts as its one method. */
  #methodsOf(self: Value): Entries['methods'] {
    const itself = this.calls.closureOf(self);
    const methods = methodsOf(self, this.calls);
    if (itself && !isClass(itself.code.node)) methods.push(['', itself]);
    return methods.map(([key, closure]) => ({
      key,
      run: this.calls.runOf(closure, self, unknownArguments(UNCALLED)),
    }));
  }

  #build(node: GraphNode): { value: Value; run?: Run } {
    const known = this.#built.get(node);
    if (known) return known;
    const { binding } = node;
    const built: { value: Value; run?: Run } = { value: FIXED };
    this.#built.set(node, built);
    if (binding.kind === 'value') {
      if (isObject(binding.target)) built.value = live(binding.target);
    } else if (binding.kind === 'class') {
      const instance: Made = {
        kind: 'object',
        members: new Map(),
        type: binding.target,
        provider: node,
      };
      built.value = instance;
      built.run = this.#construct(node, instance);
    } else if (binding.kind === 'factory' || binding.kind === 'wrap') {
      const args = node.deps.map((each) => this.#valueOf(each));
      const callee = live(binding.target);
      built.run = this.#enter((frame) => {
        const result = this.calls.call({ callee, self: NOTHING, args, when: 'now' }, frame);
        if (result.kind !== 'data') built.value = result;
      });
    }
    return built;
  }

  #construct({ binding, deps }: GraphNode, instance: Made): Run | undefined {
    const fields = binding.options.fields ?? [];
    const values = deps.map((each) => this.#valueOf(each));
    const injected = values.splice(values.length - fields.length);
    // A decorator may have put a class of a package in the place of the app's own.
    const closure = chainOf(binding.target)
      .map((each) => this.calls.closureOf(live(each)))
      .find(Boolean);
    const run = closure && this.calls.runOf(closure, instance, values);
    for (const [index, { key }] of fields.entries()) {
      instance.members.set(key, injected[index] ?? FIXED);
    }
    return run;
  }

  /** What a node gives to whatever needs it. */
  #valueOf(node: GraphNode | undefined): Value {
    if (!node) return FIXED;
    if (node.inherited) return this.#valueOf(node.inherited);
    const { binding, deps, deferred } = node;
    switch (binding.kind) {
      case 'container':
        return CONTAINERS.own;
      case 'request':
      case 'requestNew':
      case 'alias':
      case 'classAlias':
        return this.#valueOf(deps[0]);
      case 'current':
      case 'lazy':
      case 'factoryFunction':
        return {
          kind: 'supplier',
          get: () => {
            const value = this.#valueOf(deferred);
            return value === CONTAINERS.own && binding.kind === 'current'
              ? CONTAINERS.scope
              : value;
          },
        };
      case 'named': {
        const entries = binding.target.map(
          (key, index) => [key, this.#valueOf(deps[index])] as const,
        );
        return { kind: 'object', members: new Map(entries) };
      }
      default: {
        // A long chain of providers is cut here, and its rest is built as an entry of its own.
        if (this.#depth > 40 && !this.#built.has(node)) return FIXED;
        this.#depth++;
        const { value } = this.#build(node);
        this.#depth--;
        return value;
      }
    }
  }

  /** Whether the caller may see it is judged later. Here it is only needed to follow the calls on it. */
  #provided(dependency: unknown): Value {
    const { graph, linker } = this;
    if (!isDependency(dependency)) return FIXED;
    const { need, token = dependency } = (isPlain(dependency) ? dependency : {}) as Record<
      string,
      unknown
    >;
    if (need === 'optional') return { kind: 'fixed', asked: token };
    const [provider] = graph.table.modules.bindingsOf(token);
    return this.#valueOf(linker.requestNode(graph, dependency, provider?.module));
  }
}

export function isDependency(value: unknown): boolean {
  if (isPlain(value)) return 'query' in value;
  return typeof value === 'symbol' || typeof value === 'string' || typeof value === 'function';
}
