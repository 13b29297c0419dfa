// From the options of a new container to its graph, linked and free of faults.
import { NONE } from '../../shared/collections.js';
import { mockRegistry, type MockMaker } from '../bind/mocks.js';
import { Table, type Declarations, type Registry } from '../bind/table.js';
import { lending } from '../closing/owners.js';
import { installed } from '../declare/reader.js';
import { invalidInput, notInCore, unknownOption, wrongType, type Fault } from '../errors/fault.js';
import { printWholeGraphAdvice } from '../link/advice.js';
import { declaredNodes } from '../link/declared.js';
import { describe } from '../link/describe.js';
import { Graph, type EdgeHook, type Rules } from '../link/graph.js';
import { ChildInheritance } from '../link/inheritance.js';
import { problemsOf } from '../link/report.js';
import { WiringError } from '../link/wiring-error.js';

/** What the default entry point adds to a root container. */
interface Extension {
  readonly registry?: Registry;
  readonly edgeHook?: EdgeHook;
  /** The options that it has read itself, each with its fault if it has one. */
  readonly options?: Readonly<Record<string, Fault | undefined>>;
}

interface Options extends Declarations, Rules {
  readonly fresh?: unknown;
}

const CHILD_OPTIONS = ['modules', 'values', 'providers', 'replace', 'fresh'];
const ROOT_OPTIONS = [
  'modules',
  'values',
  'providers',
  'strict',
  'allowCaptive',
  'shareSingletons',
  'onEvent',
];

/** The core has nothing outside its modules. The default entry point, if loaded, may know better. */
const NO_REGISTRY: Registry = {
  find: (_, token) => void installed.reader?.noteUnprovided(token),
  findAll: (table, token) => (NO_REGISTRY.find(table, token), NONE),
};

/** The graph of a root container, not yet checked. */
export function rootGraph(given: object | undefined, extension: Extension = {}): Graph {
  const { '~mock': mock, ...rest }: { '~mock'?: MockMaker } = { ...given };
  const { options, faults } = readOptions(rest, ROOT_OPTIONS, extension.options);
  const { strict, allowCaptive, shareSingletons, onEvent } = options;
  const registry = mock ? mockRegistry(mock) : (extension.registry ?? NO_REGISTRY);
  const table = lending(() => new Table(undefined, options, registry));
  table.faults.found.unshift(...faults);
  return new Graph(
    undefined,
    table,
    { strict, allowCaptive, shareSingletons, onEvent },
    extension.edgeHook,
  );
}

/** The graph of a child container, not yet checked. */
export function childGraph(parent: Graph, given: object | undefined): Graph {
  const { options, faults } = readOptions(given, CHILD_OPTIONS);
  const { fresh = false } = options;
  parent.catchUp();
  const table = lending(() => new Table(parent.table, options));
  table.faults.found.unshift(...faults);
  const graph = new Graph(parent, table, parent.rules, parent.edgeHook?.forChild());
  const tokens = typeof fresh === 'boolean' ? fresh || NONE : table.faults.tokensOf(fresh, 'fresh');
  graph.inheritance = new ChildInheritance(graph, tokens);
  return graph;
}

/** Links all that the container declares, and throws if there is any fault. */
export function refuseFaults(graph: Graph): Graph {
  graph.isInUse = true;
  const nodes = declaredNodes(graph);
  const errors = problemsOf(graph, nodes).map(({ error }) => error);
  if (errors.length) throw new WiringError(errors, () => describe(graph));
  if (graph.rules.strict) printWholeGraphAdvice(nodes);
  return graph;
}

/** Parts the usable options from the faults in the others. */
function readOptions(given: object | undefined, known: string[], added: Extension['options'] = {}) {
  const options: Record<string, unknown> = {};
  const faults: { fault: Fault }[] = [];
  for (const [key, value] of Object.entries({ ...given })) {
    let fault: Fault | undefined;
    if (Object.hasOwn(added, key)) fault = added[key];
    else if (known.includes(key)) fault = faultInOption(key, value);
    else if (key === 'parent' && known === ROOT_OPTIONS) {
      fault = notInCore('the option parent', 'Use createChildContainer()');
    } else fault = unknownOption(key, [...known, ...Object.keys(added)]);
    if (fault) faults.push({ fault });
    else options[key] = value;
  }
  return { options: options as Options, faults };
}

function faultInOption(key: string, value: unknown): Fault | undefined {
  if (value === undefined) return undefined;
  if (key === 'onEvent' && typeof value !== 'function') return wrongType(key, value, 'a function');
  const isFlag =
    key === 'strict' || key === 'shareSingletons' || (key === 'allowCaptive' && value !== null);
  if (isFlag && typeof value !== 'boolean') return wrongType(key, value, 'true or false');
  if (key !== 'values') return undefined;
  if (Object(value) !== value) return wrongType(key, value, 'an object');
  if (typeof (value as { then?: unknown }).then !== 'function') return undefined;
  return invalidInput('values is a promise.', 'Put await before the call that gives it.');
}
