// Adds to a described graph what only the command knows: places, variables, advice and calls.
import type { GraphDescription, ProblemDescription } from 'unthread/core';
import { append } from '../../shared/collections.js';
import type { Probes } from '../calls/load/probes.js';
import { CommandError } from '../command-error.js';
import { Declarations } from '../places/declarations.js';
import type { Engine, Position } from '../places/engine.js';
import { GraphPlaces } from '../places/graph-places.js';
import { Sources, toLocation } from '../places/sources.js';
import type { Entry, Report } from '../report.js';
import { entriesOf } from './describe-exports.js';
import type { Question } from './load-report.js';
import { undeclaredSettings } from './undeclared-settings.js';
import type { Linked, Watched } from './watch.js';

interface Loaded {
  readonly question: Question;
  readonly graph: GraphDescription;
  readonly exports: unknown;
  readonly engine: Engine;
  readonly watched: Watched | undefined;
  readonly probes: Probes | undefined;
}

export async function makeReport(loaded: Loaded): Promise<Report> {
  const { question, engine, watched, probes } = loaded;
  // An older copy of the package, which the file may use, describes no warnings and shows no nodes.
  const graph = { ...loaded.graph, warnings: loaded.graph.warnings ?? [] };
  const linked = watched?.linked?.nodes.length === graph.nodes.length ? watched.linked : undefined;
  if (!watched || !linked) {
    if (probes) {
      throw new CommandError(
        `${question.file} uses another version of unthread, whose calls cannot be checked. Run the command of that version.`,
      );
    }
    const unplaced = (each: ProblemDescription) => ({ ...each, location: null });
    const [problems, warnings] = [graph.problems.map(unplaced), graph.warnings.map(unplaced)];
    return { graph, problems, warnings, variables: {} };
  }

  const sources = new Sources(engine);
  const declarations = new Declarations(watched.stacks, engine, sources);
  const places = new GraphPlaces(graph, linked, declarations);
  const placed = (problem: Omit<Entry, 'location'>): Entry => ({
    ...problem,
    location: ifPossible(() => locationOf(places.ofProblem(problem))) ?? null,
  });
  // The parser is set up only when it is needed.
  const ofCalls =
    probes &&
    (await import('../calls/check-calls.js')).checkCalls({
      file: question.file,
      graph,
      linked,
      probes,
      engine,
      sources,
      declarations,
      places,
    });
  const warnings = [...graph.warnings, ...undeclaredSettings(graph, linked)];
  const variables =
    question.command === 'why' &&
    ifPossible(() => variablesOf(graph, linked, declarations, loaded.exports));
  return {
    graph,
    problems: [...graph.problems.map(placed), ...(ofCalls?.problems ?? [])],
    warnings: [...warnings.map(placed), ...(ofCalls?.warnings ?? [])],
    variables: variables || {},
    calls: ofCalls?.calls,
  };
}

const locationOf = (position: Position | undefined) => position && toLocation(position);

/** A fault is still reported where its source cannot be read, or Node was built without an inspector. */
function ifPossible<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch {
    return undefined;
  }
}

/** A token goes by the variable that it is declared with, and by any name that the file exports it under. */
function variablesOf(
  graph: GraphDescription,
  { nodes }: Linked,
  declarations: Declarations,
  exports: unknown,
): Report['variables'] {
  const exported = new Map<unknown, string[]>();
  for (const [name, value] of entriesOf(exports)) append(exported, value, name);
  return Object.fromEntries(
    nodes.map(({ binding: { token } }, id) => [
      graph.nodes[id]!.token,
      [declarations.variableOf(token) ?? [], exported.get(token) ?? []].flat(),
    ]),
  );
}
