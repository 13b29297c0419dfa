// Decides of each call that is visited whether it works, fails, may fail, or cannot be checked.
import { UnthreadError } from 'unthread/core';
import type { Binding, GraphNode } from '../../../core/seams.js';
import { remember } from '../../../shared/collections.js';
import { isUndeclaredSetting, undeclaredSetting } from '../../load/undeclared-settings.js';
import type { Linked } from '../../load/watch.js';
import { UNCALLED, type Read, type Run, type Site } from '../follow/model.js';
import { isDependency, type Providers } from '../follow/providers.js';
import type { Copies, Linker } from '../read/copies.js';
import { Asker, type Answer } from './ask-linker.js';
import { chainTo, Visits, type View, type Visit } from './visits.js';
import { captive, neverBound, withCall, type Reason } from './wording.js';

/** A call whose token is known. `site` is where the token is named. */
export interface Checked {
  readonly site: Site;
  readonly token: unknown;
  readonly chain: readonly string[];
}

export interface Finding {
  readonly site: Site;
  readonly code: string;
  readonly message: string;
  readonly path: readonly string[];
  readonly module: string | undefined;
  readonly isFault: boolean;
}

interface Asked {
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
  readonly #asked: Asked[] = [];
  readonly #described: ReadonlySet<Binding>;
  readonly #asker: Asker;
  readonly #visits: Visits;

  constructor(
    private readonly linked: Linked,
    private readonly linker: Linker,
    copies: Copies,
    private readonly providers: Providers,
    /** Whether the app declares a token. One that a package declares, such as an adapter, it also binds. */
    private readonly isOwn: (token: unknown) => boolean,
  ) {
    const nodes = [...linker.reach(linked.nodes, linker.usesOf).keys()];
    this.#described = new Set(nodes.map(({ binding }) => binding));
    this.#asker = new Asker(copies, this.#described);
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

  /** One for each call, token and code. This has to wait until all code is followed, as any may bind. */
  findings(): Finding[] {
    const found = new Map<unknown, Map<string, Finding>>();
    for (const asked of this.#asked) {
      const finding = this.#failureOf(asked);
      if (!finding) continue;
      const atSite = remember(found, asked.site.node, () => new Map<string, Finding>());
      const key = `${finding.code} ${finding.path.join()}`;
      if (!atSite.has(key) || (finding.isFault && !atSite.get(key)!.isFault)) {
        atSite.set(key, finding);
      }
    }
    return [...[...found.values()].flatMap((atSite) => [...atSite.values()]), ...this.#advice()];
  }

  /** Whether a node is that of a per-scope token which nothing gives a value. */
  isNeverBound({ binding }: GraphNode): boolean {
    const { handedOn } = this.providers.calls.binds;
    const { token } = binding;
    if (binding.kind !== 'perScope' || binding.inner?.kind !== 'unbound') return false;
    const mayBeBound = this.#mayBeBound(token) || this.providers.calls.binds.unknown.has('scope');
    return this.isOwn(token) && !mayBeBound && !this.#isBound(token) && !handedOn.has(token);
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
    remember(byToken, token, () => ({ site, token, chain: chainTo(visit, this.linker.nameOf) }));
    const answer = this.#asker.ask(dependency.value, view);
    this.#asked.push({ read, site, visit, view, answer });
    if (visit.doubt === 'unreached' || !this.linked.graphs.includes(view.graphs[0]!)) return;
    // What the call builds runs code too, which no module need list.
    const doubt = visit.doubt ?? read.guard?.why;
    for (const node of answer.node.deps) {
      this.#visits.build(node, this.linker.isSingleton(node) ? node : view.singleton, doubt);
    }
  }

  #failureOf({ read, site, visit, view, answer }: Asked): Finding | undefined {
    const { failure, captive: way } = answer;
    const { nameOf } = this.linker;
    let reason: Reason | undefined =
      visit.doubt ??
      read.guard?.why ??
      failure?.unless ??
      (read.from?.role === 'likely' ? 'likely' : undefined);
    let error: UnthreadError<string>;
    if (failure) {
      if (read.guard?.asked.includes(failure.token) || this.#isBound(failure.token)) {
        return undefined;
      }
      if (this.#mayBeBound(failure.token)) reason ??= 'bound';
      error = failure.error;
    } else if (way) {
      const path = way.filter(this.linker.isNamed).map(({ binding }) => nameOf(binding.token));
      const { code, summary, fix } = captive(nameOf(view.singleton!.binding.token), path.at(-1)!);
      error = new UnthreadError(code, summary, { path, fix });
    } else return undefined;
    const message = withCall(error.message, chainTo(visit, nameOf), reason);
    const module = error.module ?? visit.provider?.binding.module?.name;
    return { site, code: error.code, message, path: error.path, module, isFault: !reason };
  }

  /** By some code as the app runs, or by the arguments of a `factory()`. */
  #isBound(token: unknown): boolean {
    const isArgument = this.linked.graphs.some(({ variants }) =>
      [...variants.values()].some(({ tokens }) => tokens.includes(token)),
    );
    return isArgument || this.providers.calls.binds.tokens.has(token);
  }

  /** By code that could not be read or followed. */
  #mayBeBound(token: unknown): boolean {
    const { app, binds } = this.providers.calls;
    if (app.unread.size || binds.unknown.has('container')) return true;
    const isOffered = binds.offered.has(token) || (typeof token !== 'string' && !this.isOwn(token));
    return binds.unknown.has('providers') && isOffered;
  }

  /** The advice on tokens that only calls need, once for each token. */
  #advice(): Finding[] {
    const found = new Map<unknown, Finding>();
    for (const { read, site, visit, view, answer } of this.#asked) {
      if (!this.linked.graphs.includes(view.graphs[0]!)) continue;
      const next = (node: GraphNode) =>
        this.#described.has(node.binding) ? [] : this.linker.usesOf(node);
      for (const node of this.linker.reach([answer.node], next).keys()) {
        const { token, kind } = node.binding;
        if (
          found.has(token) ||
          this.#described.has(node.binding) ||
          read.guard?.asked.includes(token)
        ) {
          continue;
        }
        const isSetting =
          kind === 'default' && isUndeclaredSetting(token, this.linked) && !this.#isBound(token);
        if (!isSetting && !this.isNeverBound(node)) continue;
        const name = this.linker.nameOf(token);
        const { code, summary, fix } = isSetting ? undeclaredSetting(name) : neverBound(name);
        const message = withCall(
          new UnthreadError(code, summary, { fix }).message,
          chainTo(visit, this.linker.nameOf),
        );
        const module = visit.provider?.binding.module?.name;
        found.set(token, { site, code, message, path: [name], module, isFault: false });
      }
    }
    return [...found.values()];
  }
}

/** The token that a modifier asks for. */
function tokenIn(dependency: unknown): unknown {
  if (typeof dependency !== 'object' || !dependency) return dependency;
  const { token, get } = dependency as { token?: unknown; get?: () => unknown };
  return tokenIn(get ? get() : token);
}
