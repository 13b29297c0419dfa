// A class that provides itself, override, and onDispose: true.
import {
  injectable,
  Lifecycle,
  provide,
  scoped,
  singleton,
  token,
  wrap,
  type InjectionToken,
  type TokenProvider,
} from 'unthread';
import * as core from 'unthread/core';
import { exactly } from './exactly.js';

const [DIR, PORT] = [token<string>('dir'), token<number>('port')];
abstract class Store {
  abstract read(): string;
}
class Disk implements Store {
  static description = 'Like a token, this class has a description.';
  constructor(readonly dir: string) {}
  read() {
    return this.dir;
  }
}
class Named {
  constructor(readonly deps: { dir: string }) {}
}
class Box<T> {
  item?: T;
}

exactly<TokenProvider<Disk>>()(provide(Disk, { deps: [DIR], lifecycle: Lifecycle.Singleton }));
exactly<TokenProvider<Date>>()(provide(Date));
provide(Named, { deps: { dir: DIR }, onStart: (named) => named.deps.dir.trim() });
provide(Disk, { deps: [DIR], onInit: 'read', key: 'local' });
provide(Box, {});
provide(Box);
export const once = <T>(type: new () => T) => provide(type, { lifecycle: Lifecycle.Singleton });
// @ts-expect-error -- deps that the class does not take
provide(Disk, { deps: [PORT] });
// @ts-expect-error -- a key that the class does not take
provide(Named, { deps: { folder: DIR } });
// @ts-expect-error -- there is no such method
provide(Disk, { deps: [DIR], onStart: 'open' });
// @ts-expect-error -- there is no such option
provide(Disk, { deps: [DIR], lifecylce: Lifecycle.Singleton });
// @ts-expect-error -- nor such a way
provide(Disk, { useClas: Disk });
// @ts-expect-error -- a class is no options
provide(Disk, Disk);
// @ts-expect-error -- an abstract class cannot be constructed
provide(Store, { lifecycle: Lifecycle.Singleton });
// @ts-expect-error -- nor can it with no options
provide(Store);
// @ts-expect-error -- a token is no class
provide(PORT, { deps: [] });
// @ts-expect-error -- nor is it with no options
provide(PORT);
// @ts-expect-error -- a string is no class
provide('port', {});
// @ts-expect-error -- this may be any kind of token
export const unsure = (key: InjectionToken<Disk>) => provide(key, {});
// @ts-expect-error -- a value that may be undefined does not make the class provide itself
export const maybe = (disk?: Disk) => provide(Disk, { useValue: disk });

provide(Store, { useClass: Disk, deps: [DIR], override: true });
provide(Disk, { deps: [DIR], key: 'local', override: true });
// @ts-expect-error -- it is a flag
provide(PORT, { useValue: 80, override: 'yes' });
// @ts-expect-error -- a wrap overrides nothing
wrap(PORT, [], (port) => port, { override: true });
// @ts-expect-error -- nor does a decorator
singleton({ override: true });

provide(Disk, { useFactory: () => new Disk('.'), onDispose: true });
@injectable({ onDispose: true })
export class Transient {}
@core.singleton({ onDispose: true, onStart: 'open' })
export class Singleton<T> extends Box<T> {
  open() {}
}
@scoped(Lifecycle.ResolutionScoped, { onDispose: Math.random() < 1 })
export class Scoped {}
// @ts-expect-error -- the other hooks are still checked
@singleton({ onDispose: true, onStart: 'open' })
export class NoSuchMethod {}
// @ts-expect-error -- true means nothing to another hook
singleton({ onStart: true });
