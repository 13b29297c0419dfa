import type * as tsyringe from 'tsyringe';
import {
  all,
  CONSUMER,
  CONTAINER,
  createContainer,
  defineModule,
  delay,
  factory,
  inject,
  injectable,
  injectAll,
  instanceCachingFactory,
  lazy,
  Lifecycle,
  live,
  optional,
  provide,
  scoped,
  singleton,
  token,
  use,
  wrap,
  type Consumer,
  type Container,
  type Live,
  type Module,
  type Scope,
  type Token,
} from 'unthread';
import { exactly } from './exactly.js';

const DIR = token<string>('dir');
const PORT = token<number>('port');
const VERBOSE = token<boolean>('verbose', { default: false });
const USER = token<{ name: string }>('user', { perScope: true });
const LEVEL: Token<Live<number>> = token('level');
abstract class Store {
  abstract read(): string;
}
class Disk implements Store {
  constructor(readonly dir: string) {}
  read() {
    return this.dir;
  }
}
const app = createContainer();

// Tokens
exactly<number>()(app.resolve(PORT));
exactly<boolean>()(use(VERBOSE));
exactly<Store>()(app.resolve(Store));
exactly<number[]>()(app.resolveAll(PORT));
exactly<Promise<number>>()(app.resolveAsync(PORT));
exactly<number | undefined>()(app.resolve(optional(PORT)));
exactly<(dir: string) => Disk>()(app.resolve(factory(Disk, [DIR])));
exactly<Container>()(app.bind(PORT, 80).bind(LEVEL, live(1)).bind(Store, new Disk('')));
exactly<Scope>()(app.createScope().bind(USER, { name: 'a' }));
// @ts-expect-error a default of another type
token<number>('port', { default: '80' });
// @ts-expect-error a string for a number token
app.bind(PORT, '80');
// @ts-expect-error undefined for a number token
app.bind(PORT, undefined);
// @ts-expect-error the same in a scope
app.createScope().bind(USER, 'a');
// @ts-expect-error the same through tsyringe's methods
app.register(PORT, { useValue: '80' });
// @ts-expect-error the same through tsyringe's methods
app.registerInstance(PORT, '80');

// tsyringe takes our tokens and our container, with no cast
declare const theirs: typeof tsyringe;
theirs.container.register(PORT, { useValue: 80 });
exactly<number>()(theirs.container.resolve(PORT));
theirs.inject(PORT);
export const asTheirs: tsyringe.DependencyContainer = app;
createContainer({ parent: theirs.container });
app
  .register(PORT, { useFactory: instanceCachingFactory(() => 80) })
  .register(Disk, { useClass: delay(() => Disk) });

// Class decorators
@singleton({
  deps: [DIR, optional(PORT), all(Store), lazy(() => Store), factory(Disk, [DIR]), 'untyped'],
})
export class Right {
  constructor(
    _a: string,
    _b: number | undefined,
    _c: Store[],
    _d: () => Store,
    _e: (dir: string) => Disk,
    _f: Date,
    _defaulted = 1,
  ) {}
}
@scoped(Lifecycle.ResolutionScoped, { deps: [CONTAINER, CONSUMER] })
export class BuiltIn {
  constructor(_owner: Scope, _consumer?: Consumer) {}
}
@injectable({ deps: [DIR] })
export abstract class Base {
  constructor(_dir: string) {}
}
// @ts-expect-error deps in the wrong order
@injectable({ deps: [PORT, DIR] })
export class Swapped {
  constructor(_dir: string, _port: number) {}
}
// @ts-expect-error too few deps
@singleton({ deps: [DIR] })
export class TooFew {
  constructor(_dir: string, _port: number) {}
}
// @ts-expect-error too many deps
@scoped({ deps: [DIR, PORT] })
export class TooMany {
  constructor(_dir: string) {}
}
// @ts-expect-error an optional dependency for a required parameter
@injectable({ deps: [optional(DIR)] })
export class Unchecked {
  constructor(_dir: string) {}
}

// Parameter decorators
@injectable()
export class Parameters {
  constructor(
    @inject(DIR) _dir: string,
    @inject(Disk) _wider: Store,
    @inject('untyped') _any: Date,
    @inject(delay(() => Disk)) _delayed: Disk,
    @injectAll(PORT) _ports: readonly number[],
    // @ts-expect-error a number token on a string parameter
    @inject(PORT) _wrong: string,
    // @ts-expect-error a list on a single parameter
    @injectAll(PORT) _port: number,
    // @ts-expect-error it may be undefined
    @inject(PORT, { isOptional: true }) _required: number,
    @inject(PORT, { isOptional: true }) _optional?: number,
  ) {}
}

// Providers
provide(Store, { useClass: Disk, deps: [DIR], onStart: (store) => store.read() });
provide(PORT, { useFactory: (dir, verbose) => (verbose ? dir.length : 0), deps: [DIR, VERBOSE] });
provide(PORT, {
  useFactory: (container) => container.resolve(DIR).length,
  lifecycle: Lifecycle.Singleton,
});
provide(PORT, {
  useAsyncFactory: async (dir) => dir.length,
  deps: [DIR],
  onDispose: (port) => port.toFixed(),
});
provide(Store, { useToken: Disk });
provide('untyped', { useValue: 1 });
wrap(Store, [DIR], (inner, dir) => new Disk(inner.read() + dir));
const CONFIG = token<{ level: 'info' | 'debug'; pair: [string, number] }>('config');
provide(CONFIG, { useFactory: () => ({ level: 'info', pair: ['a', 1] }) });
provide(CONFIG, {
  useAsyncFactory: async (dir) => ({ level: 'info', pair: [dir, 1] }),
  deps: [DIR],
});
wrap(CONFIG, [], (config) => ({ ...config, level: 'debug' }));
app.register(CONFIG, { useFactory: () => ({ level: 'info', pair: ['a', 1] }) });
// @ts-expect-error a factory that may give nothing
provide(PORT, { useFactory: (verbose) => (verbose ? 80 : undefined), deps: [VERBOSE] });
// @ts-expect-error a function with parameters but no deps
app.invoke((port: number) => port);
// @ts-expect-error a value of another type
provide(PORT, { useValue: '80' });
// @ts-expect-error a class of another type
provide(Store, { useClass: Date });
// @ts-expect-error an abstract class cannot be constructed
provide(Store, { useClass: Store });
// @ts-expect-error deps that the class does not take
provide(Store, { useClass: Disk, deps: [PORT] });
// @ts-expect-error deps that the factory does not take
provide(PORT, { useFactory: (port: number) => port, deps: [DIR] });
// @ts-expect-error a promise needs useAsyncFactory
provide(PORT, { useFactory: async () => 80 });
// @ts-expect-error an alias of another type
provide(PORT, { useToken: DIR });
// @ts-expect-error a wrapper of another type
wrap(PORT, [], (port) => String(port));
exactly<string>()(app.invoke((dir, port) => dir.repeat(port), [DIR, PORT]));
// @ts-expect-error deps that the function does not take
app.invoke((dir: string) => dir, [PORT]);

// Modules and values
const storage = defineModule({
  name: 'storage',
  inputs: { dir: DIR, verbose: VERBOSE, user: USER },
});
const server = defineModule({ name: 'server', inputs: { port: PORT }, imports: [storage] });
const top = defineModule({ name: 'top', imports: [server] });
declare const discovered: Module[];
export const anyModules: Module[] = [storage, top, storage.with({ dir: '' })];
createContainer({ modules: [top], values: { dir: '', port: 80 } });
createContainer({ modules: [top], values: { dir: '', port: 80, verbose: true } });
createContainer({ modules: [storage.with({ dir: '' })] });
createContainer({ modules: [server.with({ port: 80 })], values: { dir: '' } });
createContainer({ modules: [top, ...discovered], values: { dir: '', port: 80, theirs: 1 } });
createContainer({ modules: discovered });
app.createChildContainer({ modules: [top], values: { port: 80 }, fresh: [Store] });
// @ts-expect-error no values
createContainer({ modules: [top] });
// @ts-expect-error an input of an import's import is left out
createContainer({ modules: [top], values: { port: 80 } });
// @ts-expect-error the same beside modules that are known only at run time
createContainer({ modules: [top, ...discovered], values: { port: 80 } });
// @ts-expect-error a value of another type
createContainer({ modules: [top], values: { dir: '', port: '80' } });
// @ts-expect-error an unknown key
createContainer({ modules: [top], values: { dir: '', port: 80, prot: 80 } });
// @ts-expect-error a key where there are no inputs
createContainer({ values: { port: 80 } });
// @ts-expect-error an input that with() has bound already
createContainer({ modules: [storage.with({ dir: '' })], values: { dir: '' } });
// @ts-expect-error with() and a value of another type
storage.with({ dir: 1 });
// @ts-expect-error with() and an input of an import
server.with({ dir: '' });
// @ts-expect-error a child's value of another type
app.createChildContainer({ modules: [top], values: { port: '80' } });

export async function disposable() {
  await using scope = app.createScope();
  return scope;
}
