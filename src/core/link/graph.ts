// One container's graph as data: a node for each binding that it uses. link.ts gives them edges.
import { NONE, numberIn, remember } from '../../shared/collections.js';
import { isConstant, type Binding } from '../bind/binding.js';
import type { Table } from '../bind/table.js';
import type { Suspicion } from '../bind/warnings.js';
import type { LifecycleEvent } from '../declare/container.js';
import { Lifecycle } from '../declare/lifecycle.js';
import { EdgeLog } from './edge-log.js';

/** A binding as linked in one container. It outlives relinking, so it also holds a singleton. */
export class GraphNode {
  // Set by linking.
  /** The graph's generation in which it was last linked. */
  generation = 0;
  /** Its dependencies are being linked, so an edge to it now would close a cycle. */
  linking = false;
  /** Needed before it can be built. These edges never form a cycle. */
  deps: readonly GraphNode[] = NONE;
  /** Needed only when the function that this node injects is called. */
  deferred: GraphNode | undefined = undefined;
  /** What its constructor or factory has asked for at run time. */
  runtimeDeps: Set<GraphNode> | undefined = undefined;
  /** For the hidden node of named `deps`: the node whose dependencies they are. */
  holder: GraphNode | undefined = undefined;
  /** The parent container's node, where a child uses its parent's singleton. */
  inherited: GraphNode | undefined = undefined;
  /** The number of providers in the longest chain from here. Named `deps` count as one more. */
  height = 0;
  /** It may reach something per-scope through no singleton. A deferred edge counts as a maybe. */
  reachesScoped = false;
  /** It is certain that no fault can be reached from it. */
  faultFree = true;
  /** For the node that stands where a cycle would close: the cycle. */
  cycle: readonly GraphNode[] | undefined = undefined;
  /** Its place among each scope's instances, or -1. */
  slot = -1;

  // Set by resolving.
  built: boolean;
  value: unknown;
  /** This singleton's construction is on the call stack. */
  constructing = false;
  /** This singleton's construction is waiting for something asynchronous. */
  pending = false;
  /** This singleton's `onReady` has been called. */
  isReady = false;
  /** The same for its `onRun`. */
  hasRun = false;
  /** How often it was resolved since it was linked, until it is compiled. */
  uses = 0;
  compiled: Compiled['step'] | undefined = undefined;

  constructor(
    readonly graph: Graph,
    readonly binding: Binding,
    readonly variant?: Variant,
    readonly lifecycle = binding.lifecycle,
  ) {
    this.built = isConstant(binding);
    this.value = this.built ? binding.target : undefined;
  }
}

/** What resolve/compile makes of a node. Its frames are not known here, hence `object`. */
interface Compiled {
  step(this: void, node: GraphNode, frame: object, consumer: GraphNode | undefined): unknown;
}

/** The part of a graph beneath a `factory(Class, [A, B])`, where `tokens` are the call's arguments. */
export interface Variant {
  readonly tokens: readonly unknown[];
  readonly nodes: Map<Binding, GraphNode>;
  /** The nodes that the call itself builds, which are transient whatever their bindings say. */
  readonly products: Map<Binding, GraphNode>;
}

/** What is likely a mistake in the edge from `asker`, or in a request from outside. */
export interface Suspected {
  readonly asker: GraphNode | undefined;
  readonly suspicion: Suspicion;
}

/** The seam for children: which of its ancestors' singletons a child uses. See inheritance.ts. */
export interface Inheritance {
  /** Points `node` at the parent's singleton if nothing here affects that, and says whether it did. */
  inherit(node: GraphNode): boolean;
  /** Whether the child needs a value of its own for this node of an ancestor. */
  affects(node: GraphNode): boolean;
  /** Notes that it does, which was not known until now. */
  markAffected(node: GraphNode): void;
  /** The ancestors' nodes that it rebuilds. */
  rebuilt(): Iterable<GraphNode>;
}

/** The seam for code that has to run around every resolution of a token. */
export interface EdgeHook {
  covers(token: unknown): boolean;
  /** The node that `from` gets in the place of `target`, which is one binding or a list. */
  reroute(from: GraphNode, token: unknown, target: GraphNode, isList: boolean): GraphNode;
  forChild(): EdgeHook;
}

/** What the root container was told, which holds for its children too. */
export interface Rules {
  readonly strict?: boolean;
  readonly allowCaptive?: boolean;
  readonly shareSingletons?: boolean;
  readonly onEvent?: (event: LifecycleEvent) => unknown;
}

/** A change of the container's bindings starts a new generation, which is linked as it is needed. */
export class Graph {
  generation = 1;
  edges = new EdgeLog<GraphNode>();
  /** The checked node of each token that was resolved from outside in this generation. */
  readonly entries = new Map<unknown, GraphNode>();
  /** The declared nodes, once they are linked in this generation. */
  declared: GraphNode[] | undefined = undefined;
  /** See shortcuts.ts. They hold for one generation. */
  shortcuts: Map<unknown, GraphNode> | undefined = undefined;
  /** It belongs to a container, and is not only being described. */
  isInUse = false;
  /** A request is being linked that may not be kept. See requests.ts. */
  isOnTrial = false;
  /** A whole `start` of its container has succeeded. */
  isStarted = false;
  /** The container uses this ancestor's instances of the scoped classes that it has not bound itself. */
  scopedFrom: Graph | undefined;
  /** Set on the graph of a child. */
  inheritance: Inheritance | undefined = undefined;
  /** What is likely a mistake at each node, in this generation. */
  suspicions: Map<GraphNode, Suspected[]> | undefined = undefined;
  /** Which instances may have an injected function that builds their dependencies after them. */
  deferring: 'none' | 'singletons' | 'any' = 'none';
  /** For each per-scope token that is wrapped, the slots of the wraps. */
  wrapSlots: Map<unknown, number[]> | undefined = undefined;

  readonly nodes = new Map<Binding, GraphNode>();
  readonly variants = new Map<string, Variant>();
  /** The nodes that stand for requests at run time, by who asks and then by what for. */
  readonly requests = new Map<unknown, Map<unknown, GraphNode>>();
  /** The slot of each per-scope token and of each scoped node. */
  readonly slots = new Map<unknown, number>();
  /** The same for the tokens that scopes have bound, because a Map is slow to find a symbol. */
  readonly boundSlots: Record<symbol, number> = {};
  /** The per-scope tokens whose values `current` still gives once a scope is closed. A family has one set. */
  readonly lasting: Set<unknown>;
  /** The nodes of bound values hold no state. They go with each generation, so that old values can. */
  readonly #values = new Map<Binding, GraphNode>();
  readonly #ids = new Map<unknown, number>();

  /** A parent cannot reach its children, so a family shares a count of its parents' changes. */
  readonly #family: { changes: number };
  #changesSeen: number;
  #parentGeneration: number | undefined;
  #hasChildren = false;

  constructor(
    readonly parent: Graph | undefined,
    readonly table: Table,
    readonly rules: Rules,
    readonly edgeHook: EdgeHook | undefined,
  ) {
    parent?.catchUp();
    this.#family = parent ? parent.#family : { changes: 0 };
    this.scopedFrom = parent?.scopedFrom;
    this.lasting = parent?.lasting ?? new Set();
    this.#changesSeen = this.#family.changes;
    this.#parentGeneration = parent?.generation;
    if (parent) parent.#hasChildren = true;
  }

  invalidate(): void {
    this.generation++;
    this.entries.clear();
    this.#values.clear();
    this.edges = new EdgeLog();
    this.declared = this.shortcuts = this.suspicions = undefined;
    this.table.refreshModules();
    if (this.#hasChildren) this.#family.changes++;
  }

  /** Starts a new generation if an ancestor has. */
  catchUp(): void {
    if (this.#changesSeen !== this.#family.changes) this.#followParent();
  }

  #followParent(): void {
    this.parent?.catchUp();
    if (this.#parentGeneration !== this.parent?.generation) this.invalidate();
    this.#parentGeneration = this.parent?.generation;
    this.#changesSeen = this.#family.changes;
  }

  /** Notes that an edge rests on what the registry has for `token` now. */
  watch(token: unknown): void {
    if (!this.isOnTrial) this.table.registry?.watch?.(token);
  }

  /** Starts a new generation if the registry has got bindings that a look-up has missed. */
  refresh(token?: unknown): boolean {
    if (this.parent) return this.parent.refresh(token);
    const hasChanged = !!this.table.registry?.hasChanged?.(token);
    if (hasChanged) this.invalidate();
    return hasChanged;
  }

  /** The node of a binding, linked or not. Only a transient has a node of its own in a variant. */
  nodeOf(binding: Binding, variant?: Variant): GraphNode {
    let { nodes } = this;
    if (binding.lifecycle !== Lifecycle.Transient) variant = undefined;
    else if (binding.kind === 'fault') return new GraphNode(this, binding);
    else if (isConstant(binding) || binding.kind === 'perScope') {
      nodes = this.#values;
      variant = undefined;
    } else if (variant) nodes = variant.nodes;
    let node = nodes.get(binding);
    if (node === undefined) nodes.set(binding, (node = new GraphNode(this, binding, variant)));
    return node;
  }

  variantOf(args: readonly unknown[]): Variant {
    const tokens = [...new Set(args)];
    const key = tokens
      .map((token) => this.idOf(token))
      .sort()
      .join();
    return remember(this.variants, key, () => ({ tokens, nodes: new Map(), products: new Map() }));
  }

  slotOf(key: unknown): number {
    return numberIn(this.slots, key);
  }

  /** A number for anything at all, to make keys from. */
  idOf(value: unknown): number {
    return numberIn(this.#ids, value);
  }
}
