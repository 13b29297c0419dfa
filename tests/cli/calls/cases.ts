// Small apps, right and wrong. Each has a `main`, which is run to learn whether it really fails.

/** What every case has in scope. NODES is provided, GONE is not, and SECRET is private to its module. */
export const PRELUDE = `import * as di from 'unthread';
import { all, choose, CONTAINER, createContainer, current, defineModule, factory, injectable, keyed, lazy, Lifecycle, optional, provide, token, use } from 'unthread';
const NODES = token('nodes'), GONE = token('gone'), SECRET = token('secret'), TWICE = token('twice');
const USER = token('user', { perScope: true }), MODE = token('mode', { default: 'fake' });
const value = (name, useValue = 1) => provide(name, { useValue });
const one = (type, deps = [], more) => provide(type, { useClass: type, deps, lifecycle: Lifecycle.Singleton, ...more });
const each = (type, deps = [], more) => provide(type, { useClass: type, deps, ...more });
const others = ['a', 'b'].map((name) => defineModule({ name, providers: [value(TWICE)] }));
const appOf = (...providers) => createContainer({ modules: [...others, defineModule({ name: 'm', providers: [value(NODES, ['n']), value(SECRET), ...providers], exports: [NODES, ...providers.map((it) => it.token)] })] });
`;

/** An app with the class `A`, whose method `go` is called in a scope. */
const withA = (text, providers = 'each(A)') => `${text}
export const app = appOf(${providers});
export const main = () => app.runInScope(async (scope) => (await scope.bind(USER, 'u').resolveAsync(A)).go?.('key'));`;

const method = (body, before = '') => withA(`${before}\nclass A { async go(key) { ${body} } }`);

export interface Case {
  readonly source: string;
  /** The code of the error with which `main` fails. */
  readonly fails?: string;
  /** What `check --calls` says: `fault CODE`, `warning CODE`, `unchecked` or `nothing`. */
  readonly says: string;
}

const right = (source, says = 'nothing'): Case => ({ source, says });
const wrong = (source, fails = 'MISSING', says = `fault ${fails}`): Case => ({
  source,
  fails,
  says,
});

export const CASES: Record<string, Case> = {
  'a method reads what is provided': right(method('use(NODES)')),
  'a method reads what is not': wrong(method('use(GONE)')),
  'four calls below a method': wrong(
    method(
      'a()',
      'function a() { b() } const b = () => c(); const c = function () { d() }; function d() { use(GONE) }',
    ),
  ),
  'in a recursion': wrong(
    method(
      'a(key.length)',
      'function a(n) { return n ? b(n - 1) : use(GONE) } function b(n) { return a(n) }',
    ),
  ),
  'behind a test of an argument': wrong(method('if (!key) return; if (key.length > 1) use(GONE)')),
  'in an inherited method': wrong(
    withA('class Base { go() { use(GONE) } } class A extends Base {}'),
  ),
  'in a method that is overridden': right(
    withA('class Base { go() { use(GONE) } } class A extends Base { go() {} }'),
    'warning MISSING',
  ),
  'through super': wrong(
    withA('class Base { go() { use(GONE) } } class A extends Base { go() { super.go() } }'),
  ),
  'in a private method': wrong(withA('class A { go() { this.#read() } #read() { use(GONE) } }')),
  'in a static method': wrong(method('Util.read()', 'class Util { static read() { use(GONE) } }')),
  'in a getter': wrong(withA('class A { get it() { return use(GONE) } go() { return this.it } }')),
  'in a method of a plain object': wrong(
    method('util.read()', 'const util = { read() { use(GONE) } };'),
  ),
  'in an object that a method makes': wrong(
    method('new Helper().read()', 'class Helper { read() { use(GONE) } }'),
  ),
  'in a method that a decorator has replaced': wrong(
    withA(`class A { go() { use(GONE) } }
    const traced = (inner) => function (...args) { return inner.apply(this, args) };
    A.prototype.go = traced(A.prototype.go);`),
  ),
  'one of two functions with the same text': right(
    method('works()', 'const [works, idle] = [NODES, GONE].map((it) => () => use(it));'),
    'warning MISSING',
  ),

  'in a callback of map': wrong(method('[1].map(() => use(GONE))')),
  'in a function that is passed by name': wrong(
    method('[1].forEach(read)', 'function read() { use(GONE) }'),
  ),
  'in a callback of a promise': wrong(method('await Promise.resolve().then(() => use(GONE))')),
  "in a callback of the app's own function": wrong(
    method('await retry(() => use(GONE))', 'const retry = async (fn) => fn();'),
  ),
  'in a generator': wrong(method('[...items()]', 'function* items() { yield use(GONE) }')),
  'in a loop over tokens': wrong(method('for (const it of [NODES, GONE]) use(it)')),

  'a field initialiser reads what is provided': right(withA('class A { nodes = use(NODES) }')),
  'a field initialiser reads what is not': wrong(withA('class A { gone = use(GONE) }')),
  'in a field that is a function': wrong(withA('class A { go = () => use(GONE) }')),
  "in a parameter's default": wrong(method('read()', 'function read(it = use(GONE)) {}')),
  'in a default that is never needed': right(
    method('read(key)', 'function read(it = use(GONE)) {}'),
    'warning MISSING',
  ),
  'in a factory': wrong(
    withA("const A = token('a');", 'provide(A, { useFactory: () => ({ gone: use(GONE) }) })'),
  ),
  'in an object that a factory gives': wrong(
    withA("const A = token('a');", 'provide(A, { useFactory: () => ({ go: () => use(GONE) }) })'),
  ),
  'in a value that is a function': wrong(
    withA("const A = token('a'); const go = () => use(GONE);", 'value(A, { go })'),
  ),
  'in onStart': wrong(
    withA('class A { async open() { await 0; use(GONE) } }', "one(A, [], { onStart: 'open' })"),
  ),
  'in a class that a function makes': wrong(
    withA(
      'const make = (it) => class { go() { use(it) } }; const A = make(GONE), B = make(NODES);',
      'each(A), each(B)',
    ),
  ),
  'in an unlisted class that a call builds': wrong(
    method('use(Helper)', 'class Helper { gone = use(GONE) }'),
  ),
  'an unlisted class needs what is not provided': wrong(
    method('use(Helper)', 'class Helper {} injectable({ deps: [GONE] })(Helper);'),
  ),

  'a wrapper of use, for what is provided': right(
    method('get(NODES)', 'const get = (it) => use(it);'),
  ),
  'a wrapper of use, for what is not': wrong(
    method('get(NODES); get(GONE)', 'const get = (it) => use(it);'),
  ),
  'a wrapper of a wrapper': wrong(
    method('outer(GONE)', 'const get = (it) => use(it); function outer(it) { return get(it) }'),
  ),
  'a reader that a function has made': wrong(
    method('useGone()', 'const readerOf = (it) => () => use(it); const useGone = readerOf(GONE);'),
  ),
  'use under another name': wrong(method('ask(GONE)', 'const ask = use;')),
  'use from a namespace': wrong(method('di.use(GONE)')),
  'use from an import in the function': wrong(
    method("const { use } = await import('unthread'); use(GONE)"),
  ),
  'a token in an object': wrong(
    method('const { gone } = TOKENS; use(gone)', 'const TOKENS = { gone: GONE };'),
  ),
  'a string token': wrong(method("use('gone')")),

  'use is shadowed by a parameter': right(method('((use) => use(GONE))(String)')),
  'use is shadowed by a function': right(method('function use() {} use(GONE)')),
  'the token is shadowed': right(method('{ const GONE = NODES; use(GONE) }')),
  'the token is shadowed by a missing one': wrong(method('const NODES = GONE; use(NODES)')),
  'the variable changes before the call': right(
    method('pick(); use(chosen)', 'let chosen = GONE; function pick() { chosen = NODES }'),
    'unchecked',
  ),
  "Express's app.use": right(
    method("express().use('/gone', () => {}).use(() => {})", "import express from 'express';"),
  ),
  'in a route of Express': wrong(
    method(
      "const web = express().get('/', (request) => { try { request.done(use(GONE)) } finally {} }); web.router.stack[0].route.stack[0].handle({})",
      "import express from 'express';",
    ),
  ),
  'Promise.resolve and path.resolve': right(
    method(
      "await Promise.resolve(GONE); path.resolve('gone'); new Promise((resolve) => resolve(GONE))",
      "import path from 'node:path';",
    ),
  ),

  'optional and all, of nothing': right(method('use(optional(GONE)); use(all(GONE))')),
  'a key that is there': right(
    withA(
      "class A { go() { use(keyed('pay', 'card')) } }",
      "each(A), provide('pay', { useValue: 1, key: 'card' })",
    ),
  ),
  'a key that is not': wrong(
    withA(
      "class A { go() { use(keyed('pay', 'cash')) } }",
      "each(A), provide('pay', { useValue: 1, key: 'card' })",
    ),
  ),
  'a key that is an argument': right(
    withA(
      "class A { go(key) { use(keyed('pay', key.toLowerCase())) } }",
      "each(A), provide('pay', { useValue: 1, key: 'key' })",
    ),
    'unchecked',
  ),
  'lazy, of nothing': wrong(method('use(lazy(() => GONE))()')),
  'a token that is computed': wrong(method('use(`the ${key}`)'), 'MISSING', 'unchecked'),
  'two providers': wrong(method('use(TWICE)'), 'AMBIGUOUS'),

  'guarded by optional': right(method('if (use(optional(GONE))) use(GONE)')),
  'guarded by isRegistered and a return': right(
    method('if (!use(CONTAINER).isRegistered(GONE, true)) return; use(GONE)'),
  ),
  'guarded by a function that asks': right(
    method('has(GONE) && use(GONE)', 'const has = (it) => use(optional(it)) !== undefined;'),
  ),
  'guarded by try': right(method('try { use(GONE) } catch {}'), 'warning MISSING'),
  'in a try that throws again': wrong(method('try { use(GONE) } catch (error) { throw error }')),
  'guarded by a try in its caller': right(
    method('try { read() } catch {}', 'const read = () => use(GONE);'),
    'warning MISSING',
  ),
  'guarded by a setting': right(method("if (use(MODE) === 'smtp') use(GONE)"), 'warning MISSING'),
  'guarded by the environment': right(
    method('if (process.env.NO_SUCH_VARIABLE) use(GONE)'),
    'warning MISSING',
  ),
  'guarded by an injected value, in another method': right(
    withA(
      "class A { constructor(mode) { this.mode = mode } go() { if (this.mode === 'smtp') this.send() } send() { use(GONE) } }",
      'each(A, [MODE])',
    ),
    'warning MISSING',
  ),
  'one of several functions, chosen by a setting': right(
    method(
      '({ smtp: () => use(GONE), fake() {} })[use(MODE)](); const [a, b] = [() => use(GONE), String]; (use(MODE) ? b : a)()',
    ),
    'warning MISSING,warning MISSING',
  ),
  'one of several methods, chosen by a setting': right(
    withA('class A { smtp() { use(GONE) } fake() {} go() { this[use(MODE)]() } }'),
    'warning MISSING',
  ),
  'guarded for another token': wrong(
    method('if (use(optional(NODES))) use(GONE)'),
    'MISSING',
    'warning MISSING',
  ),

  'a constructor reads what is private to its module': right(
    withA('class A { constructor() { this.load() } load() { use(SECRET) } }'),
  ),
  'a method reads what is private': wrong(method('use(SECRET)'), 'PRIVATE'),
  'a hook reads what is private': right(
    withA('class A { close() { use(SECRET) } }', "one(A, [], { onDispose: 'close' })"),
  ),
  'a method that a constructor calls on each of a list': right(
    withA(
      'class B { setUp() { use(SECRET) } } class A { constructor(list) { for (const it of list) it.setUp() } }',
      'each(B), each(A, [all(B)])',
    ),
    'warning PRIVATE',
  ),

  'a method that the constructor of an installed base class calls': right(
    withA("import { Base } from 'installed'; class A extends Base { setUp() { use(SECRET) } }"),
    'warning PRIVATE',
  ),

  'a singleton reads a per-scope token in a method': right(
    withA('class A { go() { use(USER) } }', 'one(A)'),
  ),
  'a singleton reads it while it is built': wrong(
    withA('const who = () => use(USER); class A { user = who() }', 'one(A)'),
    'CAPTIVE',
  ),
  'a transient reads it while a singleton is built': wrong(
    withA('class B { user = use(USER) } class A {}', 'each(B), one(A, [B])'),
    'CAPTIVE',
  ),
  "a dependency's method reads it while a singleton is built": wrong(
    withA(
      'class Log { write() { use(USER) } } class A { constructor(log) { log.write() } }',
      'one(Log), one(A, [Log])',
    ),
    'CAPTIVE',
  ),
  'a transient reads it while it is built': right(withA('class A { user = use(USER) }')),
  "a singleton's constructor keeps a function that reads it": right(
    withA('class A { constructor() { this.go = () => use(USER) } }', 'one(A)'),
  ),
  "a singleton's constructor opens a scope": right(
    withA(
      "class A { constructor(c) { c.createScope().bind(USER, 'x').run(() => use(USER)) } }",
      'one(A, [CONTAINER])',
    ),
  ),
  'nothing binds a per-scope token that a call reads': wrong(
    method('use(JOB)', "const JOB = token('job', { perScope: true });"),
    'MISSING',
    'warning NEVER_BOUND',
  ),
  'nothing binds a per-scope token in deps': wrong(
    withA("const JOB = token('job', { perScope: true }); class A {}", 'each(A, [JOB])'),
    'MISSING',
    'warning NEVER_BOUND',
  ),
  'nothing binds an optional per-scope token': right(
    method('use(optional(JOB))', "const JOB = token('job', { perScope: true });"),
  ),
  'a helper binds a per-scope token': right(
    method(
      'await within(use(CONTAINER), JOB, () => use(JOB))',
      "const JOB = token('job', { perScope: true }); const within = (c, it, fn) => c.runInScope((s) => s.bind(it, 1).run(fn));",
    ),
  ),

  'an injected container resolves what is provided': right(
    withA(
      'class A { constructor(c) { this.c = c } go() { this.c.resolve(NODES) } }',
      'each(A, [CONTAINER])',
    ),
  ),
  'an injected container resolves what is not': wrong(
    withA(
      'class A { constructor(c) { this.c = c } go() { this.c.resolve(GONE) } }',
      'each(A, [CONTAINER])',
    ),
  ),
  "a factory's container": wrong(
    withA("const A = token('a');", 'provide(A, { useFactory: (c) => c.resolve(GONE) })'),
  ),
  'the scope of runInScope': wrong(
    method('await use(CONTAINER).runInScope((inner) => inner.resolveAsync(GONE))'),
  ),
  'the scope that current gives': wrong(
    withA(
      'class A { constructor(scope) { this.now = scope } go() { this.now().resolveAll(GONE) } }',
      'one(A, [current(CONTAINER)])',
    ),
  ),
  'the deps of invoke': wrong(method('use(CONTAINER).invoke(String, [NODES, GONE])')),
  'the named deps of invoke': wrong(method('use(CONTAINER).invoke(String, { a: NODES, b: GONE })')),
  'named deps of invoke that are a constant': wrong(
    method('use(CONTAINER).invoke(String, needs)', 'const needs = { b: GONE };'),
  ),
  'a child binds it': right(
    withA(
      'class A { go() { use(CONTAINER).createChildContainer().bind(GONE, 1).resolve(B).read() } } class B { read() {} gone = use(GONE) }',
      'each(A), each(B)',
    ),
    'unchecked',
  ),
  "a child's module provides it": right(
    withA(
      "const extra = defineModule({ name: 'extra', providers: [value(GONE)] }); class A { go() { use(CONTAINER).createChildContainer({ modules: [extra] }).resolve(B) } } class B { gone = use(GONE) }",
      'each(A), each(B)',
    ),
    'unchecked',
  ),
  'a child is given providers that are not known': right(
    withA(
      "const extras = new Map([['key', [value(GONE)]]]); class B { gone = use(GONE) } class A { go(key) { use(CONTAINER).createChildContainer({ providers: extras.get(key) }).resolve(B) } }",
      'each(A), each(B)',
    ),
    'warning MISSING,unchecked',
  ),
  'in named deps, a container resolves what is not provided': wrong(
    withA(
      'class A { constructor({ c }) { this.c = c } go() { this.c.resolve(GONE) } }',
      'each(A, { c: CONTAINER })',
    ),
  ),
  'its module was left out': wrong(
    method('use(GONE)', "const extra = defineModule({ name: 'extra', providers: [value(GONE)] });"),
  ),
  'it is the argument of a factory': right(
    withA(
      'class B { gone = use(GONE) } class A { constructor(make) { make(1) } }',
      'each(B), each(A, [factory(B, [GONE])])',
    ),
  ),
  'only the chosen branch provides it': right(
    `class A { go() { use(GONE) } }
    const mail = choose(MODE, { fake: defineModule({ name: 'fake', providers: [value(GONE)] }), smtp: defineModule({ name: 'smtp' }) });
    export const app = createContainer({ modules: [mail], providers: [A] });
    export const main = () => app.run(() => app.resolve(A).go());`,
    'warning MISSING',
  ),
  'a branch reads what it provides itself': right(
    `class A { go() { use(GONE) } }
    const mail = choose(MODE, { fake: defineModule({ name: 'fake' }), smtp: defineModule({ name: 'smtp', providers: [A, value(GONE)] }) });
    export const app = createContainer({ modules: [mail], providers: [] }).bind(MODE, 'fake');
    export const main = () => app.createChildContainer().bind(MODE, 'smtp').run(() => use(A).go());`,
    'unchecked',
  ),

  'a call that no provider reaches': wrong(
    'export const app = appOf(); export const main = () => app.run(() => use(GONE));',
    'MISSING',
    'warning MISSING',
  ),
  'a call that is meant for another container': right(
    'export const app = appOf(); const other = createContainer().bind(GONE, 1); export const main = () => other.run(() => use(GONE));',
  ),
  'a linked workspace package reads what is provided': right(
    method('readZone()', "import { readZone, ZONE } from 'workspace';").replace(
      'each(A)',
      'each(A), value(ZONE)',
    ),
  ),
  'a linked workspace package reads what is not': wrong(
    method('readZone()', "import { readZone } from 'workspace';"),
  ),
  'an installed package reads what is not provided': wrong(
    method('readZone()', "import { readZone } from 'installed';"),
    'MISSING',
    'nothing',
  ),
};
