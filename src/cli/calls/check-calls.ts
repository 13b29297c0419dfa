// `--calls` from start to end: reads the app's files, follows their code, judges each call and gives it a place.
import type { GraphDescription } from 'unthread/core';
import { CommandError } from '../command-error.js';
import { GraphIndex } from '../graph-index.js';
import { adviceAt } from '../load/undeclared-settings.js';
import type { Linked } from '../load/watch.js';
import type { Declarations } from '../places/declarations.js';
import type { Engine } from '../places/engine.js';
import type { GraphPlaces } from '../places/graph-places.js';
import { shownPath } from '../places/own-files.js';
import { toLocation, type Sources } from '../places/sources.js';
import { compareLocations, type Calls, type Entry, type Location } from '../report.js';
import type { Site } from './follow/model.js';
import { Providers } from './follow/providers.js';
import { Bound } from './judge/bound.js';
import { adviceAmong, failuresAmong } from './judge/findings.js';
import { Judge } from './judge/judge.js';
import { neverBound } from './judge/wording.js';
import type { Probes } from './load/probes.js';
import { AppCode } from './read/app-code.js';
import { Copies } from './read/copies.js';

interface Given {
  readonly file: string;
  readonly graph: GraphDescription;
  readonly linked: Linked;
  readonly probes: Probes;
  readonly engine: Engine;
  readonly sources: Sources;
  readonly declarations: Declarations;
  readonly places: GraphPlaces;
}

export function checkCalls(given: Given): { problems: Entry[]; warnings: Entry[]; calls: Calls } {
  const { file, graph, linked, sources, declarations } = given;
  const copies = new Copies();
  const linker = copies.linkerOf(linked.graphs[0]);
  if (!linker) {
    throw new CommandError(
      `${file} has unthread bundled into it, so its calls cannot be told from others. Name the source file, or leave unthread out of the bundle.`,
    );
  }
  const app = new AppCode(given.probes, given.engine);
  const unread = [...app.unread].map(([path, reason]) => ({ file: shownPath(path), reason }));
  if (!app.files.length) {
    // A file whose `createContainer` throws stops there, and its faults are what the user needs to see.
    const calls = { checked: 0, unchecked: [], unread, readers: [] };
    if (graph.problems.length) return { problems: [], warnings: [], calls };
    const reasons = unread.map((each) => `${each.file}: ${each.reason}`);
    throw new CommandError(
      [
        'No call was checked, because no file of the app could be read.',
        ...(reasons.length ? reasons : ['Files in node_modules are left out.']),
      ].join('\n'),
    );
  }

  const providers = new Providers(app, copies, linker, linked.graphs[0]!, (each) =>
    declarations.has(each),
  );
  const judge = new Judge(linked, linker, copies, providers);
  judge.visitAll(() =>
    app.files.map((each) =>
      providers.calls.start(each, (frame) => providers.calls.execute(each.program, frame)),
    ),
  );

  const locate = ({ file: code, node }: Site): Location => {
    const position = code.positionOf(node);
    return toLocation(sources.startOfName(sources.original(position) ?? position));
  };
  const bound = new Bound(linked, providers.calls, (each) => declarations.isOwn(each));
  const found = [...failuresAmong(judge.asked, bound), ...adviceAmong(judge.asked, bound, linked)]
    .map(({ site, isFault, code, message, path, module = null }) => ({
      code,
      message,
      path: [...path],
      module,
      node: null,
      location: locate(site),
      ...(!isFault && { advice: true as const }),
    }))
    .sort((a, b) => compareLocations(a.location, b.location));
  const tokenIds = new Map(
    linked.nodes.map(({ binding }, id) => [binding.token, graph.nodes[id]!.token]),
  );
  const readers = judge.checked
    .map(({ site, token, chain }) => ({
      token: linker.nameOf(token),
      variable: declarations.variableOf(token),
      tokenId: tokenIds.get(token),
      chain,
      location: locate(site),
    }))
    .sort((a, b) => compareLocations(a.location, b.location));
  const unchecked = distinct(judge.unchecked.map(locate));
  const checked =
    distinct([...unchecked, ...readers.map(({ location }) => location)]).length - unchecked.length;
  return {
    problems: found.filter(({ advice }) => !advice),
    warnings: [...neverBoundInGraph(given, bound), ...found.filter(({ advice }) => advice)],
    calls: { checked, unchecked, unread, readers },
  };
}

function neverBoundInGraph({ graph, linked, places }: Given, bound: Bound): Entry[] {
  const index = new GraphIndex(graph);
  const found = graph.nodes.filter(({ id }) => bound.never(linked.nodes[id]!));
  return [...new Map(found.map((node) => [node.token, node])).values()].map(({ id, name }) => {
    const advice = adviceAt(index, id, neverBound(name));
    const place = places.ofProblem(advice);
    return { ...advice, location: place ? toLocation(place) : null };
  });
}

function distinct(locations: readonly Location[]): Location[] {
  const byText = new Map(locations.map((each) => [JSON.stringify(each), each]));
  return [...byText.values()].sort(compareLocations);
}
