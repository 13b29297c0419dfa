import {
  all,
  createContainer,
  defineModule,
  describeModules,
  factory,
  lazy,
  provide,
  token,
  use,
} from 'unthread';
import { thrownBy } from '../../support/faults.js';
import { holder, ONCE, value } from '../../support/providers.js';

const KEY = token('apiKey');
class Client {}
const base = defineModule({
  name: 'base',
  inputs: { key: KEY },
  providers: [
    provide('client', { useClass: Client, deps: [KEY], onStart() {}, ...ONCE }),
    value('hidden', 's3cret'),
  ],
  exports: ['client'],
});
const edgesOf = ({ nodes }, name) =>
  nodes
    .find((node) => node.name === name)
    .dependencies.map(({ id, kind }) => `${kind} ${nodes[id].name}`);

test('it is JSON data with no bound value in it', () => {
  const graph = createContainer({ modules: [base], values: { key: 's3cret' } }).describe();
  expect(JSON.parse(JSON.stringify(graph))).toEqual(graph);
  expect(JSON.stringify(graph)).not.toContain('s3cret');
  expect(graph).toMatchObject({
    modules: [{ name: 'base', imports: [] }],
    nodes: [
      {
        id: 0,
        name: 'client',
        kind: 'class',
        className: 'Client',
        lifetime: 'singleton',
        module: 'base',
        exported: true,
        async: true,
      },
      { id: 1, name: 'hidden', kind: 'value', lifetime: 'constant', exported: false },
      { id: 2, name: 'apiKey', kind: 'input', module: null },
    ],
    problems: [],
  });
});

test('each kind of edge is told apart, and run-time ones appear once seen', () => {
  const top = provide('top', {
    deps: ['a', all('b'), lazy(() => 'c'), factory('d', [KEY])],
    useFactory: () => use('e'),
  });
  const app = createContainer({
    providers: [top, ...[...'abce'].map((name) => holder(name)), holder('d', [KEY])],
  });
  expect(edgesOf(app.describe(), 'top')).toEqual(['direct a', 'all b', 'lazy c', 'factory d']);
  expect(edgesOf(app.describe(), 'd')).toEqual(['direct apiKey']);
  app.resolve('top');
  expect(edgesOf(app.describe(), 'top')).toContain('runtime e');
});

test('a child shows its overrides, and what it shares once', () => {
  const app = createContainer({
    providers: [
      holder('db', [], ONCE),
      holder('log', ['x'], ONCE),
      value('x', 1),
      holder('api', ['db', 'log'], ONCE),
    ],
  });
  const graph = app.createChildContainer().bind('db', 1).describe();
  expect(graph.nodes.map(({ name, kind }) => `${name} ${kind}`).sort()).toEqual([
    'api factory',
    'db value',
    'log factory',
    'x value',
  ]);
  expect(edgesOf(graph, 'log')).toEqual(['direct x']);
});

test('describeModules counts inputs as supplied, and tells instances of a module apart', () => {
  const graph = describeModules([base, base.with({ key: 1 })]);
  expect(graph.problems).toEqual([]);
  expect(graph.modules.map(({ name }) => name)).toEqual(['base', 'base#2']);
});

test('faults are marked, also in the graph of a WiringError', () => {
  const modules = [
    defineModule({ name: 'm', providers: [holder('a', ['b', 'gone']), holder('b', ['a'])] }),
  ];
  const graph = describeModules(modules);
  expect(graph.problems.map(({ code, node }) => [code, graph.nodes[node].name]).sort()).toEqual([
    ['CYCLE', 'a'],
    ['MISSING', 'gone'],
  ]);
  expect(edgesOf(graph, 'b')).toEqual(['direct a']);
  expect(thrownBy(() => createContainer({ modules })).describe()).toEqual(graph);
});
