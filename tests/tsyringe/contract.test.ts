// What src/tsyringe/internals.ts assumes. A failure here means that tsyringe has changed.
import 'unthread';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as tsyringe from 'tsyringe';
import * as internals from '../../src/tsyringe/internals.js';

test('global registrations can be listed, with their provider and lifecycle', () => {
  @tsyringe.singleton()
  class One {}
  expect(internals.globalRegistrations(One)).toEqual([
    { provider: { useClass: One }, options: { lifecycle: tsyringe.Lifecycle.Singleton } },
  ]);
  expect(internals.globalTokens()).toContain(One);
  tsyringe.container.isRegistered('only asked about');
  expect(internals.globalTokens()).not.toContain('only asked about');
});

test('every parameter decorator leaves a descriptor that can be read', () => {
  class Dep {
    transform() {}
  }
  @tsyringe.injectable()
  class Target {
    constructor(
      _a: Dep,
      @tsyringe.inject('b') _b,
      @tsyringe.inject('c', { isOptional: true }) _c,
      @tsyringe.injectAll('d') _d,
      @tsyringe.injectWithTransform('e', Dep, 1) _e,
      @tsyringe.injectAllWithTransform('f', Dep, 2) _f,
    ) {}
  }
  expect(internals.recordedParameters(Target).parameters.map(({ value }) => value)).toMatchObject([
    Dep,
    'b',
    { query: 'one', token: 'c', need: 'constructible' },
    { dep: { query: 'all', token: 'd' } },
    { query: 'call', deps: [Dep, 'e'] },
    { query: 'call', deps: [Dep, { dep: { query: 'all', token: 'f' } }] },
  ]);
  const transforms = internals.recordedParameters(Target).parameters.slice(4);
  const by = { transform: (...args) => args };
  expect(transforms.map(({ value }: any) => value.fn(by, 'value'))).toEqual([
    ['value', 1],
    ['value', 2],
  ]);
});

test('a delayed class can be read without building it', () => {
  class Late {}
  const delayed = tsyringe.delay(() => Late);
  expect(internals.isDelayed(delayed) && (delayed as any).wrap()).toBe(Late);
});

test('tsyringe injects recorded parameters, and what a computed token creates', () => {
  class Target {
    constructor(readonly a) {}
  }
  internals.recordParameters(Target, [internals.computedToken(null, () => 'created')]);
  tsyringe.injectable()(Target);
  expect(tsyringe.container.resolve(Target).a).toBe('created');
});

test('what each factory helper returns can be told from other factories', () => {
  const { instanceCachingFactory, instancePerContainerCachingFactory } = tsyringe;
  const factories = [
    instanceCachingFactory(() => 1),
    instancePerContainerCachingFactory(() => 1),
    tsyringe.predicateAwareClassFactory(() => true, Object, Object),
    () => 1,
  ];
  expect(factories.map(internals.helperOf)).toEqual([
    'instance',
    'perContainer',
    'predicate',
    undefined,
  ]);
});

test("a container's registrations, and its parents', can be found", () => {
  const parent = tsyringe.container.createChildContainer().registerInstance('above', 1);
  const child = parent.createChildContainer();
  const found = internals.registrationIn(child, 'above');
  expect(found.provider).toEqual({ useValue: 1 });
  expect(internals.hasRegistration(child, (each) => each === found)).toBe(true);
  expect(internals.hasRegistration(tsyringe.container, (each) => each === found)).toBe(false);
});

test('a view of a container is asked about each registration, at any depth', () => {
  const original = tsyringe.container
    .createChildContainer()
    .registerInstance('inner', 'original')
    .register('outer', { useFactory: (from) => from.resolve('inner') })
    .register('kept', { useFactory: (from) => from.resolve('inner') });
  const view = internals.viewOf(original, (found, inView, inOriginal) => {
    if (found === internals.registrationIn(original, 'inner')) return 'replaced';
    return found === internals.registrationIn(original, 'kept') ? inOriginal() : inView();
  });
  expect([view.resolve('outer'), view.resolve('kept')]).toEqual(['replaced', 'original']);
});

test('no other file touches those internals', () => {
  const src = join(__dirname, '../../src');
  const files = (readdirSync(src, { recursive: true }) as string[]).filter((file) =>
    file.endsWith('.ts'),
  );
  const touching = files.filter((file) =>
    /_registry|resolveRegistration|injectionTokens|tsyringe\/dist/.test(
      readFileSync(join(src, file), 'utf8'),
    ),
  );
  expect(touching).toEqual([join('tsyringe', 'internals.ts')]);
});
