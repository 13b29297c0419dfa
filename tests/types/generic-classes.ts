// Generic classes, wherever a class is taken. Those with no constructor of their own are the hard
// case: tsc 5.5 to 5.8 crash if they try to fit one to a type that has a single construct signature.
import {
  all,
  createContainer,
  defineModule,
  factory,
  injectable,
  lazy,
  Lifecycle,
  optional,
  provide,
  scoped,
  singleton,
  token,
  use,
  wrap,
} from 'unthread';
import * as core from 'unthread/core';
import { isolate } from 'unthread/testing';

@injectable()
export class Registry<T> {
  items: T[] = [];
  open() {}
}

@injectable()
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export class Empty<T> {}

@singleton()
export class Constrained<T extends object, K extends keyof T = keyof T> {
  key?: K;
}

@scoped()
export abstract class Abstract<T> {
  abstract item: T;
}

@scoped(Lifecycle.ResolutionScoped)
export class Derived<T> extends Registry<T[]> {}

@singleton({ deps: [], onStart: 'open' })
export class WithOptions<T> extends Registry<T> {}

@core.injectable()
export class InCore<T> extends Registry<T> {}

@core.singleton({ onInit: (it) => it.open() })
export class WithFunction<T> extends Registry<T> {}

@core.scoped({ deps: [Registry, optional(Registry), all(Registry), lazy(() => Registry)] })
export class Consumer<T> {
  constructor(..._registries: [Registry<unknown>, ...unknown[]]) {}
  item?: T;
}

const PRINT = token<(line: string) => void>('print');

@injectable({ deps: [PRINT] })
export class Sink<T> {
  constructor(readonly write: (item: T) => void) {}
}

@injectable({ onInit: (it: Listener<string>) => it.hear('ready') })
export class Listener<T> {
  hear = (_event: T) => {};
}

@injectable({ onInit: (it: Registry<string>) => it.items.push('first') })
export class Filled<T> extends Registry<T> {}

// @ts-expect-error -- there is no such method
@injectable({ onInit: 'opne' })
export class Misspelt<T> extends Registry<T> {}

injectable()(Registry);

const NAMES = token<Registry<string>>('names');
const providers = [
  Registry,
  provide(Registry, { useClass: Registry }),
  provide(Registry, { useClass: Registry, deps: [], onStart: 'open' }),
  provide(Registry, { useToken: InCore }),
  provide(NAMES, { useClass: Registry<string> }),
  provide(NAMES, { useClass: Registry }),
  provide(Sink, { useClass: Sink, deps: [PRINT] }),
  wrap(Registry, [Empty], (inner) => inner),
];
const app = createContainer({ modules: [defineModule({ name: 'all', providers })] });
app.resolve(Registry).open();
app.resolve(factory(Registry))().open();
app.invoke((registry) => registry.open(), [Registry]);
app.register(Registry, Registry).register(Registry, { useClass: Registry });
app.registerSingleton(Registry).registerType(Registry, InCore);
use(Registry).open();
isolate(Registry, { mock: () => ({}) }).unit.open();
