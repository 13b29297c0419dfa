// Works out which of the modules' providers give way to those that say `override: true`.
import { append, NONE, remember } from '../../shared/collections.js';
import { reach } from '../../shared/search.js';
import { nameOf } from '../declare/token.js';
import type { Fault } from '../errors/fault.js';
import { innermost, type Binding, type IncludedModule } from './binding.js';
import { DeclarationFaults } from './check-lists.js';
import { faulty, modulesOf } from './messages.js';
import { isInput, type ModuleSet } from './modules.js';

const known = new WeakMap<ModuleSet, Overrides>();

/** It is `undefined` where no module overrides anything. */
export function overridesIn(modules: ModuleSet): Overrides | undefined {
  if (!modules.overrides.length) return undefined;
  if (modules.base && !modules.selection.imports.size) return overridesIn(modules.base);
  return remember(known, modules, () => new Overrides(modules));
}

/** Whether `binding`, or what it wraps, gives way to an override among `modules`. */
export function givesWay(modules: ModuleSet, binding: Binding): boolean {
  return !!overridesIn(modules)?.winners.has(innermost(binding));
}

class Overrides {
  /** Those of overrides that have nothing to replace. */
  readonly faults = new DeclarationFaults();
  /** For each provider that gives way, what takes its place: one module's overrides, or a fault. */
  readonly winners = new Map<Binding, Binding[]>();
  /** For each override that wins, the providers that give way to it. */
  readonly losers = new Map<Binding, Binding[]>();
  /** The fault for each set of overrides of which none wins, by the last of them. */
  readonly ties = new Map<Binding, Binding>();
  readonly #imported = new Map<IncludedModule, Map<IncludedModule, unknown>>();
  readonly #modules: ModuleSet;

  constructor(modules: ModuleSet) {
    this.#modules = modules;
    const byToken = new Map<unknown, Map<string | undefined, Binding[]>>();
    for (const each of modules.overrides) {
      const byKey = remember(byToken, each.token, () => new Map<string | undefined, Binding[]>());
      append(byKey, each.options.key, each);
    }
    // What each override aims at, whether or not it may have that.
    const targets = new Map<Binding, Binding[]>();
    for (const [token, byKey] of byToken) {
      for (const binding of modules.bindingsOf(token)) {
        // An override without a key stands for the whole token, as a container's binding does.
        const keys = [...new Set([undefined, binding.options.key])];
        const rivals = keys.flatMap((key) => byKey.get(key) ?? NONE);
        const others = rivals.filter(({ module }) => module !== binding.module);
        if (!others.length || isInput(binding)) continue;
        if (!binding.options.override) for (const each of others) append(targets, each, binding);
        if (binding.exported) this.#settle(binding, rivals);
      }
    }
    for (const each of modules.overrides) {
      const found = targets.get(each) ?? NONE;
      if (found.some(({ exported }) => exported)) continue;
      this.faults.add(noTarget(each, found), each.module, each.token);
    }
  }

  /** `bindings`, with each override in the position of the first that gives way to it. */
  applyTo(bindings: readonly Binding[]): readonly Binding[] {
    return [...new Set(bindings.flatMap((each) => this.winners.get(each) ?? each))];
  }

  #settle(binding: Binding, rivals: Binding[]): void {
    const best = rivals.filter((each) => !rivals.some((other) => this.#beats(other, each)));
    if (new Set(best.map(({ module }) => module)).size !== 1) {
      this.winners.set(binding, [this.#tie(best.length ? best : rivals)]);
    } else if (best[0]!.module !== binding.module) {
      this.winners.set(binding, best);
      for (const each of best) append(this.losers, each, binding);
    }
  }

  /** An importer beats what it imports. Failing that, a child's module beats its parent's. */
  #beats({ module, depth }: Binding, other: Binding): boolean {
    if (this.#imports(module!, other.module!)) return true;
    return depth > other.depth && !this.#imports(other.module!, module!);
  }

  #imports(importer: IncludedModule, module: IncludedModule): boolean {
    const importsOf = (each: IncludedModule) => this.#modules.importsOf(each);
    return remember(this.#imported, importer, () => reach(importsOf(importer), importsOf)).has(
      module,
    );
  }

  #tie(rivals: Binding[]): Binding {
    const last = rivals.at(-1)!;
    return remember(this.ties, last, () => {
      const fault: Fault = {
        code: 'AMBIGUOUS',
        summary: `${labelOf(last)} has ${rivals.length} overrides, from ${modulesOf(rivals)}.`,
        fix: 'Have the module that is to win import the others, or bind it on the container.',
      };
      return { ...faulty(fault, last.token), options: { key: last.options.key } };
    });
  }
}

function labelOf({ token, options: { key } }: Binding): string {
  return nameOf(token) + (key === undefined ? '' : ` with the key ${key}`);
}

function noTarget(override: Binding, hidden: readonly Binding[]): Fault {
  const start = `Module ${override.module!.name} overrides ${labelOf(override)}`;
  if (hidden.length) {
    const summary = `${start}, which is private to module ${modulesOf(hidden)}.`;
    return { code: 'PRIVATE', summary, fix: "Add it to that module's exports." };
  }
  return {
    code: 'MISSING',
    summary: `${start}, which no other module provides.`,
    fix: 'Include the module that does, or remove override.',
  };
}
