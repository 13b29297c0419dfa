// Classes whose constructor is protected or private, wherever a token is taken.
import {
  all,
  createContainer,
  current,
  currentAsync,
  defineModule,
  factory,
  fromToken,
  inject,
  injectable,
  injectAll,
  keyed,
  lazy,
  optional,
  provide,
  scoped,
  singleton,
  token,
  tokenName,
  use,
  wrap,
  type InjectionToken,
  type Resolved,
} from 'unthread';
import * as core from 'unthread/core';
import { isolate } from 'unthread/testing';
import { exactly } from './exactly.js';

const [URL, PORT] = [token<string>('url'), token<number>('port')];

class Pool {
  private constructor(readonly url: string) {}
  static async open(url: string) {
    return new Pool(url);
  }
  end() {}
}

@injectable({ deps: [URL], onInit: 'check' })
abstract class Repository<Row> {
  protected constructor(readonly url: string) {}
  check() {}
  abstract find(): Row;
}

@singleton({ deps: [URL] })
class Users extends Repository<string> {
  constructor(url: string) {
    super(url);
  }
  find() {
    return 'user';
  }
}

@core.scoped({ deps: { url: URL } })
export abstract class Named {
  protected constructor(_deps: { url: string }) {}
}
@injectable()
export abstract class Bare {
  protected constructor() {}
}
// @ts-expect-error -- deps are checked against a protected constructor
@injectable({ deps: [PORT] })
export abstract class WrongDeps extends Repository<string> {}
// @ts-expect-error -- and so are named ones
@injectable({ deps: { port: PORT } })
export abstract class WrongKey extends Named {}
// @ts-expect-error -- and hooks
@scoped({ onInit: 'chekc' })
export abstract class WrongHook extends Repository<string> {}

declare const pool: Pool;
const db = defineModule({
  name: 'db',
  inputs: { pool: Pool },
  providers: [
    provide(Pool, { deps: [URL], useAsyncFactory: Pool.open, onDispose: 'end' }),
    provide(Repository, { useClass: Users }),
    provide(token<Pool>('alias'), { useToken: Pool }),
    wrap(Pool, [Repository], (inner, repository) => (repository.check(), inner)),
  ],
  exports: [Pool, Repository],
});
const app = createContainer({
  modules: [db, db.with({ pool: fromToken(Pool) })],
  values: { pool },
});

exactly<Pool>()(app.resolve(Pool));
exactly<Repository<unknown>>()(use(Repository));
exactly<Promise<Pool>>()(app.createScope().bind(Pool, pool).resolveAsync(Pool));
exactly<Pool[]>()(app.resolveAll(Pool));
exactly<string>()(app.invoke((it) => it.url, [Pool]));
exactly<Pool>()(isolate(Users, { mock: () => ({}) }).mockOf(Pool));
app.bind(Pool, pool).registerInstance(Pool, pool).register(Repository, { useClass: Users });
app.registerSingleton(Repository, Users).afterResolution(Pool, (_token, made) => made);
void app.createChildContainer({ fresh: [Pool] }).start({ only: [Pool] });
export const facts = [app.isRegistered(Pool), app.declares(Pool), tokenName(Pool)];
export const stored: InjectionToken<Pool> = Pool;

const needs = {
  plain: Pool,
  optional: optional(Pool),
  all: all(Pool),
  keyed: keyed(Pool, 'read'),
  lazy: lazy(() => Pool),
  current: current(Pool),
  later: currentAsync(Pool),
  factory: factory(Pool, [Pool]),
};

@injectable({ deps: needs })
export class Consumer {
  @inject(Pool) one!: Pool;
  @injectAll(Pool) many!: Pool[];
  // @ts-expect-error -- a pool is no string
  @inject(Pool) wrong!: string;
  constructor(readonly deps: Resolved<typeof needs>) {}
}
exactly<{
  plain: Pool;
  optional: Pool | undefined;
  all: Pool[];
  keyed: Pool;
  lazy: () => Pool;
  current: () => Pool;
  later: () => Promise<Pool>;
  factory: (pool: Pool) => Pool;
}>()(app.resolve(Consumer).deps);

// @ts-expect-error -- a string is no pool
app.bind(Pool, 'postgres://');
// @ts-expect-error -- nor is it as an input
createContainer({ modules: [db], values: { pool: 'postgres://' } });
// @ts-expect-error -- a pool is no number
provide(PORT, { useToken: Pool });
// @ts-expect-error -- its constructor is not for the container to call
provide(Pool, { useClass: Pool, deps: [URL] });
// @ts-expect-error -- so it cannot provide itself either
provide(Pool, { deps: [URL] });
// @ts-expect-error -- a plain function is still no token
app.resolve(() => Pool);
// @ts-expect-error -- and a constructor type still has to fit
export const other = (type: new () => Users): InjectionToken<Pool> => type;
