// Writes the classes that every library is measured on, and their hand-written wiring. They go into
// a file because each needs a source text of its own, also where code generation is forbidden.
import { mkdirSync, writeFileSync } from 'node:fs';

export const CLASSES = new URL('../build/bench/classes.mjs', import.meta.url);

const range = (length) => Array.from({ length }, (_, i) => i);
const below = (limit, numbers) => numbers.filter((n) => n >= 0 && n < limit);

/** By group: each class's name, and the names of what it takes. `request` is the bound value. */
const groups = {
  tree: range(31)
    .map((i) => [`T${i}`, below(31, [2 * i + 1, 2 * i + 2]).map((n) => `T${n}`)])
    .reverse(),
  shared: [
    ['Config', []],
    ['Db', ['Config']],
  ],
  scoped: [
    ['Audit', ['request', 'Config']],
    ['Repo', ['Db', 'request']],
    ['Service', ['Repo', 'Audit']],
    ['Handler', ['Service', 'Audit']],
  ],
  // The same request, but one of its objects has something to close.
  closing: [
    ['Session', ['Db', 'request'], 'closed = false; dispose() { this.closed = true; }'],
    ['Orders', ['Session', 'Audit']],
    ['Checkout', ['Orders', 'Audit']],
  ],
  others: range(200).map((i) => [`Other${i}`, []]),
};

/** An app in which each class takes one or two of those before it. */
export const singletons = (size) =>
  range(size).map((i) => [
    `C${i}`,
    [...new Set(below(i, [i >> 1, Math.floor(i / 3)]))].map((n) => `C${n}`),
  ]);

const lower = (name) => name[0].toLowerCase() + name.slice(1);
export const declare = ([name, deps, members = '']) => {
  const assign = deps.map((dep, i) => `this.${'ab'[i]} = ${lower(dep)};`).join(' ');
  return `class ${name} { constructor(${deps.map(lower)}) { ${assign} } ${members} }`;
};
export const entry = ([name, deps]) =>
  `{ Class: ${name}, key: '${lower(name)}', keys: ${JSON.stringify(deps.map(lower))}, ` +
  `deps: [${deps.map((dep) => (dep === 'request' ? "'request'" : dep))}] }`;
const wire = (list) =>
  list.map(([name, deps]) => `const ${lower(name)} = new ${name}(${deps.map(lower)});`).join('\n');

/** The same tree with its dependencies in fields. Its classes have no constructor. */
const fieldTree = groups.tree.map((each) => [
  each[0].replace('T', 'F'),
  each[1].map((dep) => dep.replace('T', 'F')),
]);
const fieldsOf = (deps, write) => deps.map((dep, i) => write('ab'[i], dep)).join(' ');
const fieldTreeSource = [
  ...fieldTree.map(
    ([name, deps]) => `export class ${name} { ${fieldsOf(deps, (key) => `${key};`)} }`,
  ),
  `export const fieldTree = [${fieldTree.map(([name, deps]) => `{ Class: ${name}, fields: { ${fieldsOf(deps, (key, dep) => `${key}: ${dep},`)} } }`)}];`,
  'export function fieldTreeByHand() {',
  ...fieldTree.map(([name, deps]) => {
    const assign = fieldsOf(deps, (key, dep) => `${lower(name)}.${key} = ${lower(dep)};`);
    return `const ${lower(name)} = new ${name}(); ${assign}`;
  }),
  'return f0; }',
];

/** The same tree again. Each constructor takes one object, as named `deps` give it. */
const namedTree = groups.tree.map(([name, deps]) =>
  [name, ...deps].map((each) => each.replace('T', 'N')),
);
const namedTreeSource = [
  ...namedTree.map(([name, ...deps]) => {
    const assign = fieldsOf(deps, (key) => `this.${key} = ${key};`);
    return `class ${name} { constructor(${deps.length ? '{ a, b }' : ''}) { ${assign} } }`;
  }),
  `export const namedTree = [${namedTree.map(([name, ...deps]) => `{ Class: ${name}, deps: ${deps.length ? `{ a: ${deps[0]}, b: ${deps[1]} }` : '[]'} }`)}];`,
];

export function writeClasses() {
  const source = [
    ...Object.values(groups)
      .flat()
      .map((each) => `export ${declare(each)}`),
    ...Object.entries(groups).map(([name, list]) => `export const ${name} = [${list.map(entry)}];`),
    `export function treeByHand() { ${wire(groups.tree)} return t0; }`,
    `export function requestByHand(config, db, request) { ${wire(groups.scoped)} return handler; }`,
    ...fieldTreeSource,
    ...namedTreeSource,
  ];
  mkdirSync(new URL('.', CLASSES), { recursive: true });
  writeFileSync(CLASSES, source.join('\n'));
}
