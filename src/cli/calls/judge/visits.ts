// Walks the call graph from each provider's code, and then from the rest, keeping track of where `use` resolves.
import { tokenName } from 'unthread/core';
import type { Binding, Graph, GraphNode } from '../../../core/seams.js';
import { remember } from '../../../shared/collections.js';
import type { Linked } from '../../load/watch.js';
import type { Container, Guard, Run, When } from '../follow/model.js';
import type { Providers } from '../follow/providers.js';
import type { Linker } from '../read/copies.js';

/** What a call sees of the container. */
export interface View {
  /** The graph of each branch that has the code. It is empty beneath a container that is not known. */
  readonly graphs: readonly Graph[];
  readonly module: Binding['module'];
  /** The code may also run outside its module, as a handler that a constructor has added does. */
  readonly mayBeOutside?: boolean;
  /** The singleton that is being built. */
  readonly singleton?: GraphNode;
}

/** Why it is not certain that a call runs in this app, or that its failure matters. */
export type Doubt = Guard['why'];

/** A run, as it is reached from one entry. */
export interface Visit {
  readonly run: Run;
  readonly view: View;
  readonly doubt: Doubt | undefined;
  readonly caller: Visit | undefined;
  readonly provider: GraphNode | undefined;
}

export class Visits {
  readonly #seen = new Map<Run, Set<string>>();
  readonly #ids = new Map<unknown, number>();
  readonly #queue: Visit[] = [];
  readonly #methods: Visit[] = [];
  readonly #entered = new Set<string>();
  /** By object: the methods that have been visited. */
  readonly #visitedOn = new Map<unknown, Set<unknown>>();
  /** The names of the methods that code within a module calls on objects that are not known. */
  readonly #blindCalls = new Set<PropertyKey>();

  constructor(
    private readonly linked: Linked,
    private readonly linker: Linker,
    private readonly providers: Providers,
    private readonly onVisit: (visit: Visit) => void,
  ) {}

  /** A method is an entry of its own only if no other code of a provider is seen to call it. */
  fromProviders(): void {
    const { linker, linked } = this;
    const nodes = [...linker.reach(linked.nodes, linker.usesOf).keys()];
    for (const node of nodes.filter(linker.isSingleton)) this.build(node, node, undefined);
    for (const node of nodes) this.build(node, undefined, undefined);
    this.#drain();
    while (this.#methods.length) {
      const methods = this.#methods.splice(0);
      const called = calledBy(methods.map(({ run }) => run));
      const isCalled = ({ run }: Visit) => called.get(run.self)?.has(run.code);
      for (const method of methods) if (!isCalled(method)) this.#addMethod(method);
      this.#drain();
      // The rest call each other. The one that calls most is the likeliest to be called from outside.
      for (const method of methods.sort((a, b) => b.run.calls.length - a.run.calls.length)) {
        this.#addMethod(method);
        this.#drain();
      }
    }
  }

  fromTopLevel(runs: readonly Run[]): void {
    const view = { graphs: this.linked.graphs, module: undefined };
    for (const run of runs) {
      this.#add({ run, view, doubt: 'unreached', caller: undefined, provider: undefined });
    }
    this.#drain();
  }

  /** Enters the code of `start`, and of the providers that are built with it for the same singleton. */
  build(start: GraphNode, singleton: GraphNode | undefined, doubt: Doubt | undefined): void {
    const { linker } = this;
    const isNew = (node: GraphNode) => {
      const key = this.#keyOf([node, !!singleton, doubt]);
      return !this.#entered.has(key) && !!this.#entered.add(key);
    };
    const next = ({ deps }: GraphNode) =>
      deps.filter((each) => !linker.isSingleton(each) && isNew(each));
    for (const provider of isNew(start) ? linker.reach([start], next).keys() : []) {
      const { building, hooks, methods } = this.providers.entriesOf(provider);
      const { module } = provider.binding;
      const graphs = this.linked.graphs.filter(({ table }) => !module || table.modules.has(module));
      const visitOf = (run: Run, view: View) => ({ run, view, doubt, caller: undefined, provider });
      for (const run of building) this.#add(visitOf(run, { graphs, module, singleton }));
      for (const run of hooks) this.#add(visitOf(run, { graphs, module }));
      for (const { run } of methods) this.#methods.push(visitOf(run, { graphs, module }));
    }
  }

  /** The view beneath a container's `run`, or of a `resolve` on it. */
  viewThrough(container: Container | undefined, view: View): View {
    if (!container || container.role === 'own') return view;
    if (container.role === 'other') return { graphs: [], module: undefined };
    if (container.role !== 'live') return { graphs: view.graphs, module: undefined };
    const { graph } = container;
    if (graph !== this.linked.graphs[0]) return { graphs: [graph], module: undefined };
    return {
      graphs: view.graphs.length ? view.graphs : [graph],
      module: view.module,
      mayBeOutside: true,
    };
  }

  /** A method runs in its caller's context. That is outside any module, unless a module's code may call it. */
  #addMethod(visit: Visit): void {
    const { run, view, provider } = visit;
    if (this.#visitedOn.get(run.self)?.has(run.code)) return;
    const { key } = this.providers.entriesOf(provider!).methods.find((each) => each.run === run)!;
    const mayBeInside = key === '' || this.#blindCalls.has(key);
    this.#add({
      ...visit,
      view: mayBeInside ? { ...view, mayBeOutside: true } : { ...view, module: undefined },
    });
  }

  #add(visit: Visit): void {
    const { run, view, doubt } = visit;
    const key = this.#keyOf([
      view.module,
      view.mayBeOutside,
      !!view.singleton,
      doubt,
      ...view.graphs,
    ]);
    const seen = remember(this.#seen, run, () => new Set<string>());
    if (seen.has(key)) return;
    seen.add(key);
    this.#queue.push(visit);
  }

  /** Breadth first, so that each call is first met by its shortest chain. */
  #drain(): void {
    for (const visit of this.#queue) {
      this.providers.calls.finish();
      const { run, view } = visit;
      if (visit.doubt !== 'unreached') {
        remember(this.#visitedOn, run.self, () => new Set()).add(run.code);
      }
      if (view.module) for (const name of run.blindCalls) this.#blindCalls.add(name);
      this.onVisit(visit);
      for (const call of run.calls) {
        const doubt = visit.doubt ?? call.guard?.why;
        this.#add({
          ...visit,
          run: call.run,
          view: this.#viewWhen(call.when, view),
          doubt,
          caller: visit,
        });
      }
    }
    this.#queue.length = 0;
  }

  #viewWhen(when: When, view: View): View {
    if (when === 'now') return view;
    if (when === 'later') return { ...view, mayBeOutside: !!view.module, singleton: undefined };
    return { graphs: this.viewThrough(when, view).graphs, module: undefined };
  }

  #keyOf(parts: readonly unknown[]): string {
    return parts.map((part) => remember(this.#ids, part || undefined, () => this.#ids.size)).join();
  }
}

/** By object: its methods that `runs` call, however indirectly. */
function calledBy(runs: readonly Run[]): Map<unknown, Set<unknown>> {
  const called = new Map<unknown, Set<unknown>>();
  const reached = new Set(runs);
  for (const { calls } of reached) {
    for (const { run } of calls) {
      remember(called, run.self, () => new Set()).add(run.code);
      reached.add(run);
    }
  }
  return called;
}

/** The name that a function gets from its place in a provider's options. */
const OPTION = /^(use(Async)?Factory|useValue|on(Init|Start|Ready|Run|Stop|Dispose))$/;

/** The names of the functions that lead to a visit. A factory, hook or wrap goes by its token's. */
export function chainTo(visit: Visit): string[] {
  const names: string[] = [];
  for (let at: Visit | undefined = visit; at; at = at.caller) {
    const binding = at.provider?.binding;
    const isWrap = binding?.kind === 'wrap' && !at.run.name && at.caller && !at.caller.run.code;
    const name = isWrap ? 'wrap' : at.run.name;
    if (!name) continue;
    const isOfToken = binding && (isWrap || OPTION.test(name));
    names.push(isOfToken ? `${name} of ${tokenName(binding.token as string)}` : name);
  }
  return names.reverse();
}
