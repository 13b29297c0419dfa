// Keyed providers: a key names one of a token's providers, and is a part of that binding's identity.
import { append, NONE, remember } from '../../shared/collections.js';
import { didYouMean } from '../../shared/did-you-mean.js';
import { nameOf } from '../declare/token.js';
import { innermost, type Binding, type IncludedModule } from './binding.js';
import { faulty, modulesOf, unexported } from './messages.js';
import type { Table } from './table.js';

export const keyOf = ({ options }: Binding) => options.key;

export const hasNoKey = (binding: Binding) => keyOf(binding) === undefined;

type Groups = Map<string | undefined, Binding[]>;

/** No list of bindings gains a keyed one after it has been looked at, so each is grouped once. */
const knownGroups = new WeakMap<readonly Binding[], Groups>();

function groupsOf(list: readonly Binding[]): Groups {
  return remember(knownGroups, list, () => {
    const groups: Groups = new Map();
    for (const member of list) append(groups, keyOf(member), member);
    return groups;
  });
}

/** Those of `list` that have `key`, or all of them if no key is asked for. */
export function havingKey(list: readonly Binding[], key: string | undefined): readonly Binding[] {
  return key === undefined ? list : (groupsOf(list).get(key) ?? NONE);
}

/** `listed`, with the keyed providers of containers from `depth` down put in or added. */
export function withKeyed(
  table: Table,
  token: unknown,
  listed: readonly Binding[],
  depth = 0,
  key?: string,
): readonly Binding[] {
  const { parent } = table;
  const above =
    parent && table.depth > depth ? withKeyed(parent, token, listed, depth, key) : listed;
  const own = table.keyed.get(token);
  if (!own) return above;
  const groups = groupsOf(own);
  const members = [...above, ...havingKey(own, key)];
  return [...new Set(members.map((member) => groups.get(keyOf(member))?.at(-1) ?? member))];
}

/** Of a token's `members`, the one for each key. A key that stands twice gives a fault. */
export function onePerKey(
  token: unknown,
  members: readonly Binding[],
  asker: IncludedModule | undefined,
): Binding[] {
  return [...groupsOf(members)].flatMap(([key, group]) => {
    if (key === undefined) return NONE;
    // What a module keeps to itself goes before what others export.
    const own = group.filter((member) => {
      const { module, exported } = innermost(member);
      return module === asker && !exported;
    });
    const candidates = own.length ? own : group;
    return candidates.length > 1 ? keyTwice(token, key, candidates) : candidates;
  });
}

function keyTwice(token: unknown, key: string, candidates: Binding[]): Binding {
  const summary = `${nameOf(token)} has ${candidates.length} providers with the key ${key}, from ${modulesOf(candidates)}.`;
  const fix = 'Give each its own key, or put the one that you mean on the container.';
  return faulty({ code: 'AMBIGUOUS', summary, fix }, token);
}

/** `members` are all those that the asker can see. */
export function unknownKey(table: Table, token: unknown, key: string, members: Binding[]): Binding {
  const name = nameOf(token);
  const known = [...new Set(members.flatMap((member) => keyOf(member) ?? NONE))];
  const hidden = havingKey(table.modules.bindingsOf(token), key);
  const isReplaced = table.onContainers(token) ?? hidden.some(({ exported }) => exported);
  if (hidden.length && !isReplaced) return unexported(token, hidden);
  const summary = `${name} has no provider with the key ${key}.${didYouMean(key, known)}`;
  const fix = hidden.length
    ? `An override or a container's binding that has no key replaces them all. Give that one key: '${key}'.`
    : `The keys are: ${known.join(', ') || 'none'}. Use one, or add provide(${name}, { key: '${key}', ... }).`;
  return faulty({ code: 'MISSING', summary, fix }, token);
}
