import { Lifecycle } from '../declare/lifecycle.js';
import { isWant } from '../declare/dependency.js';
import { isDelayed } from '../declare/tsyringe-internals.js';
import { binding, isConstant, NONE, remember, type Binding } from './binding.js';
import { Dependents } from './dependents.js';
import { evaluate } from './edges.js';
import { link } from './link.js';
import type { LinkedModule } from './linked-module.js';
import { createNode, type GraphNode, type Variant } from './node.js';
import { Staleness } from './staleness.js';
import { Table, type Declarations } from './table.js';

export interface GraphOptions extends Declarations {
  readonly allowCaptive?: boolean;
  readonly fresh?: boolean | readonly unknown[];
}

/** One container's nodes. A change of its bindings starts a new generation, linked as needed. */
export class Graph {
  readonly table: Table;
  readonly allowCaptive: boolean;
  readonly nodes = new Map<Binding, GraphNode>();
  /** The checked node for each token that was resolved at the top in this generation. */
  entries = new Map<unknown, GraphNode>();
  /** The entry that was last taken, as loops and handlers ask for one token again and again. */
  lastToken: unknown = this;
  lastEntry: GraphNode | undefined;
  /** Likewise the last such entry that was built, and its value. */
  lastBuilt: unknown = this;
  lastValue: unknown;
  /** Likewise the token that a scope last bound, and its slot. */
  lastBound: unknown = this;
  lastSlot = -1;
  /** Set while a root container is first linked. */
  shortcuts: Map<unknown, GraphNode> | undefined;
  readonly variants = new Map<string, Variant>();
  /** Advances when any container with children changes, as a parent cannot reach its children. */
  readonly clock: { tick: number };
  tick: number;
  generation = 1;
  dependents = new Dependents();
  /** The declared nodes, once linked in this generation. */
  declared: GraphNode[] | undefined;
  readonly slots = new Map<unknown, number>();
  hasDeferredEdges = false;
  /** Linking has left a node that is not known to be sound. */
  suspect = false;

  readonly #fresh: boolean | readonly unknown[];
  /** The nodes of bound values hold no state, and go with each generation so that old values can. */
  readonly #values = new Map<Binding, GraphNode>();
  readonly #asks = new Map<unknown, Map<unknown, GraphNode>>();
  readonly #ids = new Map<unknown, number>();
  #staleness: Staleness | undefined;
  #parentGeneration: number | undefined;
  #hasChildren = false;

  constructor(
    readonly parent: Graph | undefined,
    options: GraphOptions,
  ) {
    const { fresh = false } = options;
    this.table = new Table(parent?.table, options);
    this.allowCaptive = parent?.allowCaptive ?? !!options.allowCaptive;
    this.#fresh = typeof fresh === 'boolean' ? fresh : this.table.modules.tokensOf(fresh, 'fresh');
    this.clock = parent?.clock ?? { tick: 0 };
    parent?.catchUp();
    this.tick = this.clock.tick;
    this.#parentGeneration = parent?.generation;
    if (parent) parent.#hasChildren = true;
  }

  invalidate(): void {
    this.generation++;
    this.entries.clear();
    this.#values.clear();
    this.lastToken = this.lastBuilt = this;
    this.lastEntry = this.lastValue = undefined;
    this.dependents = new Dependents();
    this.declared = this.#staleness = undefined;
    if (this.#hasChildren) this.clock.tick++;
  }

  /** Starts a new generation if an ancestor has. */
  catchUp(): void {
    if (this.tick === this.clock.tick) return;
    this.parent?.catchUp();
    if (this.#parentGeneration !== this.parent?.generation) this.invalidate();
    this.#parentGeneration = this.parent?.generation;
    this.tick = this.clock.tick;
  }

  /** Starts a new generation if tsyringe got registrations that a look-up has missed. */
  refresh(token?: unknown): boolean {
    if (this.parent) return this.parent.refresh(token);
    const changed = this.table.outside.changed(token);
    if (changed) this.invalidate();
    return changed;
  }

  /** Only transient bindings have a node of their own beneath a `factory`. */
  nodeOf(of: Binding, variant?: Variant): GraphNode {
    let { nodes } = this;
    if (of.lifecycle !== Lifecycle.Transient) variant = undefined;
    else if (of.kind === 'fault') return createNode(this, of);
    else if (isConstant(of) || of.kind === 'perScope') [nodes, variant] = [this.#values, undefined];
    else if (variant) nodes = variant.nodes;
    let node = nodes.get(of);
    if (node === undefined) nodes.set(of, (node = createNode(this, of, variant)));
    return node;
  }

  linked(node: GraphNode): GraphNode {
    this.catchUp();
    if (node.generation !== this.generation) link(this, [node]);
    return node;
  }

  edge(from: GraphNode, token: unknown, to: GraphNode): GraphNode {
    this.dependents.log.push(from, token, to);
    return to;
  }

  /** A linked, hidden node with `dep` as its one dependency: how anything is asked for at run time. */
  ask(dep: unknown, module?: LinkedModule, args?: readonly unknown[]): GraphNode {
    const variant = args && this.variantOf(args);
    const view = variant ? this.#key([variant, module]) : module;
    const asks = remember(this.#asks, view, () => new Map<unknown, GraphNode>());
    const node = remember(asks, this.#identify(dep), () =>
      createNode(this, binding('ask', undefined, undefined, module, 0, [dep]), variant),
    );
    return this.linked(node);
  }

  /** Notes a dependency that showed itself only at run time. */
  learn(asker: GraphNode, asked: GraphNode): void {
    if (asker.learned?.has(asked)) return;
    (asker.learned ??= new Set()).add(this.edge(asker, undefined, asked));
  }

  variantOf(args: readonly unknown[]): Variant {
    const tokens = [...new Set(args)];
    const key = tokens
      .map((token) => this.#id(token))
      .sort()
      .join();
    return remember(this.variants, key, () => ({ tokens, nodes: new Map(), products: new Map() }));
  }

  slotOf(key: unknown): number {
    return remember(this.slots, key, () => this.slots.size);
  }

  /** Which of its ancestors' nodes this child cannot share. */
  get staleness(): Staleness {
    this.catchUp();
    return (this.#staleness ??= new Staleness(
      this,
      typeof this.#fresh === 'boolean' ? NONE : this.#fresh,
    ));
  }

  get allFresh(): boolean {
    return this.#fresh === true;
  }

  /** Points `node` at the parent's singleton if nothing here affects that, and says whether it did. */
  borrow(node: GraphNode): boolean {
    const wasShared = node.source !== undefined;
    if (wasShared) node.built = false;
    node.source = undefined;
    const { binding: own } = node;
    const inherited = node.lifecycle === Lifecycle.Singleton && own.depth < this.table.depth;
    if (!inherited || node.built || node.build || (this.allFresh && !own.fixed)) return false;
    const source = this.parent!.linked(this.parent!.nodeOf(own));
    // A build under way may be this container's own, which is decided when the node is next used.
    const undecided = wasShared && isBeingBuilt(source);
    if (!own.fixed && !undecided && this.staleness.nodes.has(source)) return false;
    node.source = this.edge(node, undefined, source);
    return true;
  }

  /** Links `node` as this container's own, though it was linked as shared. */
  claim(node: GraphNode): void {
    node.source = undefined;
    node.generation = 0;
    this.linked(node);
  }

  /** Equal for dependencies that mean the same, however many objects were made to say so. */
  #identify(dep: unknown): unknown {
    if (isDelayed(dep)) return this.#key(['delay', evaluate(() => dep.wrap())]);
    if (!isWant(dep)) return dep;
    const parts = dep.want === 'lazy' ? ['lazy', evaluate(dep.get)] : Object.values(dep).flat();
    return this.#key(parts.map((part) => this.#identify(part)));
  }

  #key(parts: readonly unknown[]): string {
    return `\0${parts.map((part) => this.#id(part)).join()}`;
  }

  #id(of: unknown): number {
    return remember(this.#ids, of, () => this.#ids.size);
  }
}

function isBeingBuilt(node: GraphNode | undefined): boolean {
  return node !== undefined && (node.build !== undefined || isBeingBuilt(node.source));
}
