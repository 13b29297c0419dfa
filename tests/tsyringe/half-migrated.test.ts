import { all, createContainer, defineModule, provide, singleton, token } from 'unthread';
import * as tsyringe from 'tsyringe';
import { attempt } from './both-containers.js';

const TITLE = token<string>('title');

/** Old code keeps tsyringe's container and decorators, and new code is a module. */
function halfMigrated() {
  const closed = [];

  @tsyringe.singleton()
  class Pool {
    constructor(@tsyringe.inject('url') readonly url: string) {}
    dispose = () => void closed.push('Pool');
  }
  @tsyringe.injectable()
  class Orders {
    constructor(readonly pool: Pool) {}
  }
  const legacy = tsyringe.container.createChildContainer().registerInstance('url', 'db://real');

  @singleton({ deps: [Orders, Pool, TITLE] })
  class Reports {
    constructor(
      readonly orders: Orders,
      readonly pool: Pool,
      readonly title: string,
    ) {}
    dispose = () => void closed.push('Reports');
  }
  const reports = defineModule({ name: 'reports', inputs: { title: TITLE }, providers: [Reports] });
  const app = createContainer({ modules: [reports], values: { title: 'Sales' }, parent: legacy });
  return { app, legacy, closed, Pool, Orders, Reports };
}

test.each(['old', 'new'])('both halves share a singleton when %s code asks first', (first) => {
  const { app, legacy, Pool, Reports } = halfMigrated();
  const pool = (first === 'old' ? legacy : app).resolve(Pool);
  expect(legacy.resolve(Pool)).toBe(pool);
  expect(app.resolve(Reports).pool).toBe(pool);
  expect(app.resolve(Reports).orders.pool).toBe(pool);
  expect(pool.url).toBe('db://real');
});

test('old code reaches a migrated class through a factory that points forward', () => {
  const { app, legacy, Reports } = halfMigrated();
  @tsyringe.injectable()
  class Dashboard {
    constructor(@tsyringe.inject(Reports) readonly reports: unknown) {}
  }
  legacy.register(Reports, { useFactory: () => app.resolve(Reports) });
  expect(legacy.resolve(Dashboard).reports).toBe(app.resolve(Reports));
});

test('a module goes before the parent', () => {
  const legacy = tsyringe.container.createChildContainer().registerInstance(TITLE, 'old');
  const modules = [defineModule({ name: 'new', providers: [provide(TITLE, { useValue: 'new' })] })];
  expect(createContainer({ parent: legacy }).resolve(TITLE)).toBe('old');
  expect(createContainer({ modules, parent: legacy }).resolve(TITLE)).toBe('new');
});

test('lists and late registrations come from the parent', () => {
  const { app, legacy } = halfMigrated();
  expect(app.resolve(all('task'))).toEqual([]);
  expect(attempt(() => app.resolve('task'))).toBe('MISSING');
  legacy.registerInstance('task', 'a').registerInstance('task', 'b');
  expect(app.resolve('task')).toBe('b');
  expect(app.resolve(all('task'))).toEqual(['a', 'b']);
});

test('a child can replace an old class, but an override does not reach inside one', () => {
  const { app, legacy, Pool, Reports } = halfMigrated();
  const fake = new Pool('db://fake');
  expect(app.createChildContainer().bind(Pool, fake).resolve(Reports).orders.pool).toBe(fake);
  const inside = app.createChildContainer().bind('url', 'db://fake');
  expect(inside.resolve(Reports).pool.url).toBe('db://real');
  expect(app.resolve(Reports).pool).toBe(legacy.resolve(Pool));
});

test('a fault inside the parent shows when it is resolved, with tsyringe’s error as cause', () => {
  const { app, legacy, Reports } = halfMigrated();
  legacy.reset();
  expect(() => app.resolve(Reports)).toThrow(
    expect.objectContaining({
      code: 'CONSTRUCTION_FAILED',
      path: expect.arrayContaining(['Reports', 'Pool']),
      cause: expect.objectContaining({ message: expect.stringContaining('"url"') }),
    }),
  );
});

test('each container disposes its own half', async () => {
  const { app, legacy, closed, Reports } = halfMigrated();
  app.resolve(Reports);
  await app.dispose();
  expect(closed).toEqual(['Reports']);
  await legacy.dispose();
  expect(closed).toEqual(['Reports', 'Pool']);
});

test('with the global container as parent, @autoInjectable shares its singletons', () => {
  @tsyringe.singleton()
  class Pool {}
  @tsyringe.autoInjectable()
  class Job {
    constructor(readonly pool?: Pool) {}
  }
  expect(createContainer({ parent: tsyringe.container }).resolve(Pool)).toBe(new Job().pool);
});

test.each([
  [
    'a singleton factory',
    (Mailer) => [
      { useFactory: (c) => new Mailer(c.resolve('smtp')) },
      { lifecycle: tsyringe.Lifecycle.Singleton },
    ],
  ],
  [
    'an uncached predicate',
    (Mailer) => [
      { useFactory: tsyringe.predicateAwareClassFactory(() => true, Mailer, Mailer, false) },
    ],
  ],
])('%s, in place of a caching factory, keeps an override in its child', (_, registration) => {
  @tsyringe.singleton()
  class Mailer {
    constructor(@tsyringe.inject('smtp') readonly smtp: string) {}
  }
  const [provider, options]: any[] = registration(Mailer);
  const app = createContainer().bind('smtp', 'real').register('mailer', provider, options);
  const child = app.createChildContainer().bind('smtp', 'fake');
  expect([child, app].map((each) => each.resolve<Mailer>('mailer').smtp)).toEqual(['fake', 'real']);
  expect(app.resolve('mailer')).toBe(app.resolve('mailer'));
});

test('allowCaptive accepts a singleton that keeps a scoped class', () => {
  @tsyringe.scoped(tsyringe.Lifecycle.ContainerScoped)
  class Session {}
  @tsyringe.singleton()
  class Cache {
    constructor(readonly session: Session) {}
  }
  const app = createContainer({ allowCaptive: true });
  expect(app.createChildContainer().resolve(Cache).session).toBe(app.resolve(Session));
});
