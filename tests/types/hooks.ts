// Hooks, on recipes and on class decorators.
import {
  createContainer,
  injectable,
  Lifecycle,
  provide,
  singleton,
  STOPPING,
  token,
} from 'unthread';
import { runApp } from 'unthread/node';

@singleton({
  onStart: 'connect',
  onStop: (db: Database) => db.query('checkpoint'),
  onDispose: 'close',
})
class Database {
  name = 'db';
  async connect() {}
  close(_force?: boolean) {}
  query(_sql: string) {}
}

// @ts-expect-error -- there is no such method
@singleton({ onStart: 'conect' })
export class Misspelt extends Database {}

// @ts-expect-error -- one of the two names is wrong
@singleton({ onStart: 'connect', onDispose: 'name' })
export class NotAMethod extends Database {}

// @ts-expect-error -- the method needs an argument
@singleton({ onReady: 'query' })
export class NeedsArgument extends Database {}

// @ts-expect-error -- the hook takes another class
@singleton({ onStop: (date: Date) => date.getTime() })
export class OtherType {}

@singleton({ onReady: (poller) => poller.poll(), eager: true, shared: true })
export class Untyped {
  poll() {}
}

// @ts-expect-error -- only a singleton has onReady
@injectable({ onReady() {} })
export class Transient {}

provide(Database, { useClass: Database, onStart: 'connect', onStop: (db) => db.close() });
// @ts-expect-error -- there is no such method
provide(Database, { useClass: Database, onDispose: 'clsoe' });
// @ts-expect-error -- the method needs an argument
provide(Database, { useClass: Database, onDispose: 'query' });

export function generic<T>(make: () => T, close: (it: T) => void) {
  const lifecycle = Lifecycle.Singleton;
  return provide(token<T>('it'), {
    deps: [],
    useFactory: make,
    lifecycle,
    onStop: (it) => close(it),
  });
}

const app = createContainer({
  onEvent: ({ phase, token, ms }) => `${phase} ${token} ${ms.toFixed()}`,
});
export const signal: AbortSignal = app.resolve(STOPPING);
export const result: Promise<number> = app.runInScope(async (scope) => scope.invoke(() => 1));
void app.dispose({ timeout: 1, signal });
void runApp(app, { timeout: 1 });
// @ts-expect-error -- a scope is not an app
void runApp(app.createScope());

// @ts-expect-error -- a name is checked beside a function too
@singleton({ onStart: 'conect', onStop: (db) => db.close() })
export class Mixed extends Database {}

// @ts-expect-error -- there is no such option
@singleton({ onStrat: 'connect' })
export class UnknownOption extends Database {}
