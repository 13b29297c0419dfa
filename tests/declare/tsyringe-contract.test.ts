// What src/declare/tsyringe-internals.ts assumes. A failure here means that tsyringe has changed.
import 'unthread';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as tsyringe from 'tsyringe';
import * as internals from '../../src/declare/tsyringe-internals.js';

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
  expect(internals.recordedParameters(Target).entries.map(({ value }) => value)).toMatchObject([
    Dep,
    'b',
    { want: 'maybe', token: 'c' },
    { want: 'list', token: 'd' },
    { want: 'transform', of: 'e', by: Dep, args: [1] },
    { want: 'transform', of: { want: 'list', token: 'f' }, by: Dep, args: [2] },
  ]);
});

test('a delayed class can be read without building it', () => {
  class Late {}
  const delayed = tsyringe.delay(() => Late);
  expect(internals.isDelayed(delayed) && (delayed as any).wrap()).toBe(Late);
});

test('tsyringe injects recorded parameters, and what a stand-in creates', () => {
  class Target {
    constructor(readonly a) {}
  }
  internals.recordParameters(Target, [internals.standInToken(null, () => 'created')]);
  tsyringe.injectable()(Target);
  expect(tsyringe.container.resolve(Target).a).toBe('created');
});

test('what instanceCachingFactory returns can be told from other factories', () => {
  const { instanceCachingFactory, instancePerContainerCachingFactory } = tsyringe;
  const factories = [
    instanceCachingFactory(() => 1),
    instancePerContainerCachingFactory(() => 1),
    () => 1,
  ];
  expect(factories.map(internals.isInstanceCaching)).toEqual([true, false, false]);
});

test('no other file touches those internals', () => {
  const src = join(__dirname, '../../src');
  const files = (readdirSync(src, { recursive: true }) as string[]).filter((file) =>
    file.endsWith('.ts'),
  );
  const touching = files.filter((file) =>
    /_registry|injectionTokens|tsyringe\/dist/.test(readFileSync(join(src, file), 'utf8')),
  );
  expect(touching).toEqual([join('declare', 'tsyringe-internals.ts')]);
});
