// Finds the singleton classes that have two instances, where nothing says that this is meant.
import { append, NONE, remember } from '../../shared/collections.js';
import { listOf } from '../../shared/text.js';
import { innermost, type Binding, type IncludedModule } from '../bind/binding.js';
import { isReplaced } from '../bind/look-up.js';
import type { Table } from '../bind/table.js';
import { Lifecycle } from '../declare/lifecycle.js';
import { nameOf } from '../declare/token.js';
import type { Fault } from '../errors/fault.js';
import { findingAt, type Finding } from './check.js';
import type { GraphNode } from './graph.js';

/** One finding for each such class among the declared `nodes`. */
export function listedTwiceAmong(nodes: readonly GraphNode[]): Finding[] {
  const byClass = new Map<unknown, readonly Binding[]>();
  const findings: Finding[] = [];
  for (const node of new Set(nodes)) {
    const binding = innermost(node.binding);
    if (!isPlainListing(binding)) continue;
    const type = binding.target;
    const listings = remember(byClass, type, () => doubtfulListings(node.graph.table, type));
    // The last one is the likelier to be the one too many.
    if (binding !== listings.at(-1)) continue;
    findings.push(findingAt(node, listedTwice(type, listings)));
  }
  return findings;
}

/** It builds a singleton, and has no key, lifecycle or `deps` to say that it wants its own. */
function isPlainListing({ kind, lifecycle, options }: Binding): boolean {
  const statesIntent = options.isApart || options.key !== undefined;
  return kind === 'class' && lifecycle === Lifecycle.Singleton && !statesIntent;
}

function doubtfulListings(table: Table, type: unknown): readonly Binding[] {
  const all = [
    ...table.modules.bindingsOf(type),
    ...(table.onContainers(type) ?? NONE),
    ...table.offersOf(type),
  ]
    .filter((each) => each.target === type && isPlainListing(each) && !isReplaced(table, each))
    .sort((a, b) => a.depth - b.depth);
  // A module may have its own instance if `with` made it, or if every module keeps the class private.
  const usual = all.filter(({ module }) => !module?.definition['~origin']);
  if (usual.length > 1 && usual.some(({ exported }) => exported)) return usual;
  const byModule = new Map<IncludedModule | undefined, Binding[]>();
  for (const each of all) append(byModule, each.module, each);
  return [...byModule.values()].find(({ length }) => length > 1) ?? NONE;
}

function listedTwice(type: unknown, listings: readonly Binding[]): Fault {
  const places = listings.map(({ module }) => (module ? `module ${module.name}` : 'the container'));
  return {
    code: 'LISTED_TWICE',
    summary: `The singleton ${nameOf(type)} has ${listings.length} instances, one for each time that it is listed in ${listOf(places)}.`,
    fix: 'List it once, and import that module where it is needed. If each is meant, give its provider a lifecycle.',
  };
}
