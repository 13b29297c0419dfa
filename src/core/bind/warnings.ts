// Wiring that is legal but likely a mistake. It is a warning, and under `strict` a fault.
import { nameOf } from '../declare/token.js';
import type { Fault } from '../errors/fault.js';
import { innermost, type Binding, type IncludedModule } from './binding.js';
import { modulesOf } from './messages.js';
import type { Table } from './table.js';

/** The wording is put off, because a container without `strict` seldom needs it. */
export type Suspicion = () => Fault;

/** A look-up has ended in constructing a class that nothing lists for the asker. */
export function unlisted(
  table: Table,
  found: Binding,
  asker: IncludedModule | undefined,
): Suspicion | undefined {
  const binding = innermost(found);
  if (!binding.isImplicit) return undefined;
  const offers = table.offersOf(binding.token);
  if (offers.some(({ module, exported }) => exported || module === asker)) return undefined;
  const name = nameOf(binding.token);
  const [offer] = offers;
  return () => ({
    code: 'UNLISTED',
    summary: offer
      ? `${name} is asked for directly, but module ${modulesOf(offers)} does not export it.`
      : `No module or container lists ${name}. Its module may be missing, or it may be abstract.`,
    fix: offer
      ? `Add ${nameOf(offer.token)}, under which it is provided, to that module's exports.`
      : `Include the module that provides ${name}. If there is none, list it in one module, which the others import. For an abstract class, that is provide(${name}, { useClass: ... }).`,
  });
}

/** The root's own binding has taken the place of all that modules contribute to a list. */
export function hidesList(table: Table, token: unknown): Suspicion | undefined {
  const root = table.chain[0]!;
  const own = table.onContainers(token);
  if (!own || own !== root.own.get(token) || root.addsToLists.has(token)) return undefined;
  const hidden = table.modules.exportsOf(token);
  if (!hidden.length) return undefined;
  return () => ({
    code: 'HIDES_LIST',
    summary: `The root's provider of ${nameOf(token)} hides the entries of ${modulesOf(hidden)} from a list.`,
    fix: 'To add to the list, move the provider into a module or give it a key. To replace the list, do so in a child container.',
  });
}

export function neverStarted({ token }: Binding): Fault {
  return {
    code: 'NEVER_STARTED',
    summary: `${nameOf(token)} has an onStart, but start() builds only singletons, and nothing depends on it.`,
    fix: 'Make it a singleton, or list it in the deps of what needs it. If only resolveAsync() asks for it, state its lifecycle.',
  };
}

export function sameName(token: unknown, entries: readonly Binding[]): Fault {
  return {
    code: 'SAME_NAME',
    summary: `The list of ${nameOf(token)} lacks the entries of ${modulesOf(entries)}, which are under a different token of the same name.`,
    fix: 'Make both sides import one copy of the file that declares the token: it may be loaded twice, by import and by require. If they are meant to be two tokens, rename one.',
  };
}
