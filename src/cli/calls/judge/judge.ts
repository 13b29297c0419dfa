// Puts each call that is visited to the linker, or notes that it cannot be checked.
import { remember } from '../../../shared/collections.js';
import type { Linked } from '../../load/watch.js';
import { UNCALLED, type Read, type Run, type Site } from '../follow/model.js';
import { isDependency, type Providers } from '../follow/providers.js';
import type { Copies, Linker } from '../read/copies.js';
import { Asker, type Answer } from './ask-linker.js';
import { chainTo, Visits, type View, type Visit } from './visits.js';

/** A call whose token is known. `site` is where the token is named. */
export interface Checked {
  readonly site: Site;
  readonly token: unknown;
  readonly chain: readonly string[];
}

/** One way in which a call is reached, and what the linker says of it. */
export interface Asked {
  readonly read: Read;
  readonly site: Site;
  readonly visit: Visit;
  readonly view: View;
  readonly answer: Answer;
}

export class Judge {
  /** By the node of the site, and then by token. */
  readonly #checked = new Map<unknown, Map<unknown, Checked>>();
  readonly #unchecked = new Map<unknown, Site>();
  /** The calls in wrappers that were followed without a caller. */
  readonly #uncalled = new Map<unknown, Site>();
  readonly #withCaller = new Set<unknown>();
  readonly asked: Asked[] = [];
  readonly #asker: Asker;
  readonly #visits: Visits;

  constructor(
    private readonly linked: Linked,
    private readonly linker: Linker,
    copies: Copies,
    providers: Providers,
  ) {
    const nodes = [...linker.reach(linked.nodes, linker.usesOf).keys()];
    this.#asker = new Asker(copies, new Set(nodes.map(({ binding }) => binding)));
    this.#visits = new Visits(linked, linker, providers, (visit) => {
      for (const read of visit.run.reads) this.#ask(read, visit);
    });
  }

  /** The providers go first, so that a call which one of them reaches is judged as that one sees it. */
  visitAll(followTopLevel: () => Run[]): void {
    this.#visits.fromProviders();
    this.#visits.fromTopLevel(followTopLevel());
  }

  get checked(): Checked[] {
    return [...this.#checked.values()].flatMap((byToken) => [...byToken.values()]);
  }

  get unchecked(): Site[] {
    const alone = [...this.#uncalled].filter(([node]) => !this.#withCaller.has(node));
    return [...new Map([...alone, ...this.#unchecked]).values()];
  }

  #ask(read: Read, visit: Visit): void {
    const { dependency } = read;
    const view = this.#visits.viewThrough(read.from, visit.view);
    if (dependency === UNCALLED) return void this.#uncalled.set(read.site.node, read.site);
    const isKnown = dependency.kind === 'live' && isDependency(dependency.value);
    const site = (isKnown && dependency.namedAt) || read.site;
    const token = isKnown ? tokenIn(dependency.value) : undefined;
    this.#withCaller.add(read.site.node);
    // The code that made a provider is followed again from the top level, where less is known of it.
    const wasJudged = ({ node }: Site) =>
      isKnown ? this.#checked.get(node)?.has(token) : this.#checked.has(node);
    const isRepeat = visit.doubt === 'unreached' && [site, read.site].some(wasJudged);
    if (isRepeat && view.graphs[0] === this.linked.graphs[0]) return;
    if (!isKnown || !view.graphs.length) return void this.#unchecked.set(site.node, site);

    const byToken = remember(this.#checked, site.node, () => new Map<unknown, Checked>());
    remember(byToken, token, () => ({ site, token, chain: chainTo(visit) }));
    const answer = this.#asker.ask(dependency.value, view);
    this.asked.push({ read, site, visit, view, answer });
    if (visit.doubt === 'unreached' || !this.linked.graphs.includes(view.graphs[0]!)) return;
    // What the call builds runs code too, which no module need list.
    const doubt = visit.doubt ?? read.guard?.why;
    for (const node of answer.node.deps) {
      this.#visits.build(node, this.linker.isSingleton(node) ? node : view.singleton, doubt);
    }
  }
}

/** The token that a modifier asks for. */
function tokenIn(dependency: unknown): unknown {
  if (typeof dependency !== 'object' || !dependency) return dependency;
  const { token, get } = dependency as { token?: unknown; get?: () => unknown };
  try {
    return tokenIn(get ? get() : token);
  } catch {
    // The linker reports a `lazy` whose function throws.
    return undefined;
  }
}
