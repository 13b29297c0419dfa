// Turns the linker's answers into faults, which are certain, and warnings, which say what is in doubt.
import { tokenName, UnthreadError } from 'unthread/core';
import type { GraphNode } from '../../../core/seams.js';
import { remember } from '../../../shared/collections.js';
import { isUndeclaredSetting, undeclaredSetting } from '../../load/undeclared-settings.js';
import type { Linked } from '../../load/watch.js';
import type { Site } from '../follow/model.js';
import type { Bound } from './bound.js';
import type { Asked } from './judge.js';
import { chainTo } from './visits.js';
import { captive, neverBound, withCall, type Reason } from './wording.js';

export interface Finding {
  readonly site: Site;
  readonly code: string;
  readonly message: string;
  readonly path: readonly string[];
  readonly module: string | undefined;
  readonly isFault: boolean;
}

const nameOf = ({ binding }: GraphNode) => tokenName(binding.token as string);

/** One for each call, token and code. A call that is reached in several ways is a fault if one of them is. */
export function failuresAmong(all: readonly Asked[], bound: Bound): Finding[] {
  const found = new Map<unknown, Map<string, Finding>>();
  for (const asked of all) {
    const finding = failureOf(asked, bound);
    if (!finding) continue;
    const atSite = remember(found, asked.site.node, () => new Map<string, Finding>());
    const key = `${finding.code} ${finding.path.join()}`;
    if (!atSite.has(key) || (finding.isFault && !atSite.get(key)!.isFault)) {
      atSite.set(key, finding);
    }
  }
  return [...found.values()].flatMap((atSite) => [...atSite.values()]);
}

function failureOf(asked: Asked, bound: Bound): Finding | undefined {
  const { read, visit, view, answer } = asked;
  const { failure } = answer;
  const byName = read.from?.role === 'likely' ? 'likely' : undefined;
  const doubt = visit.doubt ?? read.guard?.why ?? failure?.unless ?? byName;
  if (failure) {
    const { token, error } = failure;
    if (read.guard?.asked.includes(token) || bound.surely(token)) return undefined;
    const reason = doubt ?? (bound.maybe(token) ? 'bound' : undefined);
    return findingOf(asked, error, reason);
  }
  if (!answer.captive) return undefined;
  const path = answer.captive.filter(({ binding }) => binding.token !== undefined).map(nameOf);
  const { code, summary, fix } = captive(nameOf(view.singleton!), path.at(-1)!);
  return findingOf(asked, new UnthreadError(code, summary, { path, fix }), doubt);
}

/** The advice on tokens that only calls need, once for each token. */
export function adviceAmong(all: readonly Asked[], bound: Bound, linked: Linked): Finding[] {
  const found = new Map<unknown, Finding>();
  for (const asked of all) {
    if (!linked.graphs.includes(asked.view.graphs[0]!)) continue;
    for (const node of asked.answer.added) {
      const { token, kind } = node.binding;
      if (found.has(token) || asked.read.guard?.asked.includes(token)) continue;
      const isSetting =
        kind === 'default' && isUndeclaredSetting(token, linked) && !bound.surely(token);
      if (!isSetting && !bound.never(node)) continue;
      const name = nameOf(node);
      const { code, summary, fix } = isSetting ? undeclaredSetting(name) : neverBound(name);
      const error = new UnthreadError(code, summary, { path: [name], fix });
      found.set(token, { ...findingOf(asked, error, undefined), isFault: false });
    }
  }
  return [...found.values()];
}

function findingOf(
  { site, visit }: Asked,
  error: UnthreadError<string>,
  reason: Reason | undefined,
): Finding {
  const { code, path, module = visit.provider?.binding.module?.name } = error;
  const message = withCall(error.message, chainTo(visit), reason);
  return { site, code, message, path, module, isFault: !reason };
}
