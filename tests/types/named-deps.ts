// Named deps, wherever deps takes a list.
import {
  all,
  createContainer,
  current,
  currentAsync,
  delay,
  factory,
  injectable,
  keyed,
  lazy,
  Lifecycle,
  optional,
  provide,
  scoped,
  singleton,
  token,
  wrap,
  type Resolved,
} from 'unthread';
import * as core from 'unthread/core';
import { exactly } from './exactly.js';

const [SOURCE, TARGET] = [token<string>('source'), token<string>('target')];
const PORT = token<number>('port');
const TENANT = token<{ id: string }>('tenant');
class Log {
  write(_line: string) {}
}
const app = createContainer();

const needs = { source: SOURCE, target: TARGET, tenant: currentAsync(TENANT), log: optional(Log) };

@singleton({ deps: needs, onStart: 'copy' })
export class Copier {
  constructor(readonly deps: Resolved<typeof needs>) {}
  copy() {}
}
exactly<{
  source: string;
  target: string;
  tenant: () => Promise<{ id: string }>;
  log: Log | undefined;
}>()(app.resolve(Copier).deps);

export const everyKind = {
  all: all(PORT),
  keyed: keyed(PORT, 'admin'),
  lazy: lazy(() => Log),
  delayed: delay(() => Log),
  factory: factory(Log, [PORT]),
  current: current(optional(TENANT)),
  later: currentAsync(optional(TENANT)),
} as const;
declare const injected: Resolved<typeof everyKind>;
exactly<{
  all: number[];
  keyed: number;
  lazy: () => Log;
  delayed: Log;
  factory: (port: number) => Log;
  current: () => { id: string } | undefined;
  later: () => Promise<{ id: string } | undefined>;
}>()(injected);

export const list = [SOURCE, PORT] as const;
declare const listed: Resolved<typeof list>;
exactly<[string, number]>()(listed);

// The class decorators
interface Address {
  readonly source: string;
  port?: number;
}

@injectable({ deps: { source: SOURCE } })
export class LeavesOutOptional {
  constructor(_address: Address, _retries = 3) {}
}
@scoped({ deps: { source: 'untyped', port: Symbol.for('untyped') } })
export class Untyped {
  constructor(_address: Address) {}
}
@scoped(Lifecycle.ResolutionScoped, { deps: { source: SOURCE, port: PORT } })
export class Defaulted {
  constructor(_address: Address = { source: '.' }) {}
}
@core.singleton({ deps: needs })
export class Inherits extends Copier {}
@core.injectable({ deps: { source: SOURCE, target: TARGET } })
export class AnyKeys {
  constructor(_paths: Record<string, string>) {}
}
@core.scoped({ deps: { port: PORT } })
export class EitherShape {
  constructor(_where: { port: number } | { socket: string }) {}
}
@injectable({ deps: { first: PORT, print: token<(port: number) => void>('print') } })
export class Generic<T> {
  constructor(_deps: { first: T; print: (item: T) => void }) {}
}
@injectable({ deps: { length: PORT, name: SOURCE, query: SOURCE, 'a-b': PORT, 0: PORT } })
export class OddKeys {
  constructor(_deps: { length: number; name: string; query: string; 'a-b': number; 0: number }) {}
}

// @ts-expect-error -- source is missing
@injectable({ deps: { port: PORT } })
export class Missing extends LeavesOutOptional {}
// @ts-expect-error -- source is no number
@core.singleton({ deps: { source: PORT } })
export class WrongType extends LeavesOutOptional {}
// @ts-expect-error -- source may be undefined
@scoped({ deps: { source: optional(SOURCE) } })
export class MayLack extends LeavesOutOptional {}
// @ts-expect-error -- an optional key is misspelt
@injectable({ deps: { source: SOURCE, prot: PORT } })
export class Misspelt extends LeavesOutOptional {}
// @ts-expect-error -- the constructor takes nothing
@injectable({ deps: { source: SOURCE } })
export class TakesNothing {}
// @ts-expect-error -- the constructor takes a list
@injectable({ deps: { source: SOURCE, port: PORT } })
export class TakesList {
  constructor(_source: string, _port: number) {}
}
// @ts-expect-error -- a number is no dependency
injectable({ deps: { port: 80 } });
// @ts-expect-error -- named deps do not nest
injectable({ deps: { paths: { source: SOURCE } } });
// @ts-expect-error -- a lone token needs brackets
injectable({ deps: PORT });
// @ts-expect-error -- so does a lone class
injectable({ deps: Log });
// @ts-expect-error -- and a lone modifier
injectable({ deps: optional(PORT) });

// Classes that need each other, or themselves
const parentNeeds = { child: lazy(() => Child) };
@singleton({ deps: parentNeeds })
class Parent {
  constructor(readonly deps: Resolved<typeof parentNeeds>) {}
}
const childNeeds = { parent: lazy(() => Parent), self: lazy(() => Child), first: optional(Parent) };
@singleton({ deps: childNeeds })
class Child {
  constructor(readonly deps: Resolved<typeof childNeeds>) {}
}
exactly<Parent>()(app.resolve(Parent).deps.child().deps.parent());

// provide
provide(Copier, { useClass: Copier, deps: needs });
provide(PORT, { deps: { source: SOURCE }, useFactory: ({ source }) => source.length });
provide(PORT, { useAsyncFactory: async (deps) => (await deps.tenant()).id.length, deps: needs });
provide(PORT, { deps: {}, useFactory: () => 80 });
// @ts-expect-error -- keys are missing
provide(Copier, { useClass: Copier, deps: { source: SOURCE } });
// @ts-expect-error -- there is no such key
provide(PORT, { deps: { source: SOURCE }, useFactory: ({ port }) => port });
// @ts-expect-error -- source is no number
provide(PORT, { deps: { source: PORT }, useAsyncFactory: async (_address: Address) => 80 });

// wrap
wrap(SOURCE, { port: PORT, length: PORT }, (inner, deps) => inner.slice(deps.port, deps.length));
// @ts-expect-error -- there is no such key
wrap(SOURCE, { port: PORT }, (inner, { target }) => inner + target);
// @ts-expect-error -- the wrapper gets one object
wrap(SOURCE, { port: PORT }, (inner, port: number) => inner + port);

// invoke
exactly<string>()(app.invoke(({ source, port }) => source + port, { source: SOURCE, port: PORT }));
exactly<string>()(app.createScope().invoke((deps: Resolved<typeof needs>) => deps.target, needs));
// @ts-expect-error -- source is missing
app.invoke((address: Address) => address, { port: PORT });
// @ts-expect-error -- a number is no dependency
app.invoke(() => {}, { port: 80 });
