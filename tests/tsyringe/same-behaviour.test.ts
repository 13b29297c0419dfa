// Each app imports only from 'tsyringe', and must give the stated result on either container.
import { EventEmitter } from 'node:events';
import { attempt, isShared, onBoth, type App } from './both-containers.js';
import {
  autoInjectable,
  container as globalContainer,
  delay,
  inject,
  injectable,
  injectAll,
  injectAllWithTransform,
  injectWithTransform,
  instanceCachingFactory,
  instancePerContainerCachingFactory,
  Lifecycle,
  predicateAwareClassFactory,
  registry,
  scoped,
  singleton,
} from 'tsyringe';

function same(name: string, expected: unknown, app: App) {
  test(name, async () => {
    expect(await onBoth(app)).toEqual({ tsyringe: expected, unthread: expected });
  });
}

const names = (instances) => instances.map((each) => each.constructor.name);

describe('decorated classes', () => {
  same('emitted types are followed, and only a singleton is shared', [false, true], (container) => {
    @singleton()
    class Pool {}
    @injectable()
    class Repo {
      constructor(readonly pool: Pool) {}
    }
    const [a, b] = [container.resolve(Repo), container.resolve(Repo)];
    return [a === b, a.pool === b.pool && a.pool instanceof Pool];
  });

  same('@inject takes strings, symbols and classes', ['a', 'b', 'Fake'], (container) => {
    const KEY = Symbol('key');
    class Real {}
    class Fake {}
    @injectable()
    class App {
      constructor(
        @inject('name') readonly name: string,
        @inject(KEY) readonly key: string,
        @inject(Fake) readonly other: Real,
      ) {}
    }
    const app = container.registerInstance('name', 'a').registerInstance(KEY, 'b').resolve(App);
    return [app.name, app.key, app.other.constructor.name];
  });

  same('isOptional gives undefined or an empty list', [undefined, [], 1, [2]], (container) => {
    @injectable()
    class App {
      constructor(
        @inject('one', { isOptional: true }) readonly one: number,
        @injectAll('many', { isOptional: true }) readonly many: number[],
      ) {}
    }
    const before = container.resolve(App);
    const after = container.registerInstance('one', 1).registerInstance('many', 2).resolve(App);
    return [before.one, before.many, after.one, after.many];
  });

  same('@injectable({ token }) registers under each token', ['B', ['A', 'B']], (container) => {
    @injectable({ token: 'task' })
    class A {}
    @injectable({ token: ['task', 'last'] })
    class B extends A {}
    return [container.resolve<B>('last').constructor.name, names(container.resolveAll('task'))];
  });

  same('a decorated subclass inherits emitted types', true, (container) => {
    class Pool {}
    @injectable()
    class Repo {
      constructor(readonly pool: Pool) {}
    }
    @injectable()
    class Admin extends Repo {}
    return container.resolve(Admin).pool instanceof Pool;
  });

  same('a decorated subclass inherits @inject tokens', 'db', (container) => {
    @injectable()
    class Repo {
      constructor(@inject('url') readonly url: string) {}
    }
    @singleton()
    class Admin extends Repo {}
    return container.registerInstance('url', 'db').resolve(Admin).url;
  });

  same('a subclass of a singleton is not one', false, (container) => {
    @singleton()
    class Base {}
    @injectable()
    class Derived extends Base {}
    return isShared(container, Derived);
  });

  same('a default gives way to an injectable type', 'Clock', (container) => {
    class Clock {}
    @injectable()
    class App {
      constructor(readonly clock: Clock = null) {}
    }
    return container.resolve(App).clock.constructor.name;
  });

  same('a built-in class is a token once it is registered', 0, (container) => {
    @injectable()
    class App {
      constructor(readonly now: Date) {}
    }
    return container.registerInstance(Date, new Date(0)).resolve(App).now.getTime();
  });

  same('a class may extend EventEmitter', [true, true], (container) => {
    @singleton()
    class Bus extends EventEmitter {}
    class Plain extends EventEmitter {}
    return [Bus, Plain].map((type) => attempt(() => container.resolve(type) instanceof type));
  });

  same('resolve builds an @autoInjectable class', 1, (container) => {
    @autoInjectable()
    class App {
      constructor(@inject('n') readonly n?: number) {}
    }
    return container.registerInstance('n', 1).resolve(App).n;
  });

  same('an unused class may have missing dependencies', 'Fine', (container) => {
    @singleton()
    class Broken {
      constructor(@inject('absent') readonly absent: string) {}
    }
    class Fine {}
    container.register('broken', Broken);
    return container.createChildContainer().resolve(Fine).constructor.name;
  });
});

describe('registration', () => {
  same('falsy values are values', [0, '', false], (container) =>
    [0, '', false].map((useValue) => container.register<unknown>('x', { useValue }).resolve('x')),
  );

  same('the last serves resolve, and all serve resolveAll', [3, [1, 2, 3]], (container) => {
    container.registerInstance('n', 1).register('n', { useFactory: () => 2 });
    container.registerInstance('three', 3).register('n', { useToken: 'three' });
    return [container.resolve('n'), container.resolveAll('n')];
  });

  same('registerSingleton and registerType', [true, true, false, false, true], (container) => {
    class A {}
    class B {}
    container.registerSingleton(A).registerSingleton('b', B).registerType('type', B);
    container.registerSingleton('alias', 'type');
    return [A, 'b', B, 'type', 'alias'].map((token) => isShared(container, token));
  });

  same('one class under two singleton tokens is two instances', false, (container) => {
    class A {}
    container.registerSingleton('x', A).registerSingleton('y', A);
    return container.resolve('x') === container.resolve('y');
  });

  same('useToken shares the instance of a singleton', true, (container) => {
    @singleton()
    class Pool {}
    return (
      container.register('pool', { useToken: Pool }).resolve('pool') === container.resolve(Pool)
    );
  });

  same('useClass does not follow what is registered for the class', 'Real', (container) => {
    class Real {}
    class Fake {}
    container.register('x', { useClass: Real }).register(Real, Fake);
    return container.resolve('x').constructor.name;
  });

  same('a late registration reaches transients only', [2, 1], (container) => {
    @injectable()
    class Fresh {
      constructor(@inject('n') readonly n: number) {}
    }
    @singleton()
    class Kept {
      constructor(@inject('n') readonly n: number) {}
    }
    container.registerInstance('n', 1).resolve(Kept);
    for (let i = 0; i < 50; i++) container.resolve(Fresh);
    container.registerInstance('n', 2);
    return [container.resolve(Fresh).n, container.resolve(Kept).n];
  });

  same('registering a singleton again starts a new instance', false, (container) => {
    @singleton()
    class Pool {}
    const first = container.resolve(Pool);
    return first === container.registerSingleton(Pool).resolve(Pool);
  });

  same('a factory may register, and resolve what it registered', 2, (container) => {
    container.register('x', { useFactory: (c) => c.registerInstance('y', 2).resolve('y') });
    return container.resolve('x');
  });

  same('a factory may fall back when a token is missing', 'fallback', (container) => {
    const useFactory = (c) => {
      try {
        return c.resolve('absent');
      } catch {
        return 'fallback';
      }
    };
    return container.register('x', { useFactory }).resolve('x');
  });

  same('a child’s factory may build on its parent’s value', [1], (container) => {
    const child = container.registerInstance('x', 1).createChildContainer();
    return child.register('x', { useFactory: () => [container.resolve('x')] }).resolve('x');
  });

  same('a constructor may resolve from the container', [true, true], (container) => {
    @singleton()
    class Pool {}
    @singleton()
    class App {
      pool = container.resolve(Pool);
    }
    return [container.resolve(App).pool === container.resolve(Pool), isShared(container, App)];
  });

  same('a promise from a factory is injected as it is', 7, (container) => {
    @injectable()
    class App {
      constructor(@inject('n') readonly n: Promise<number>) {}
    }
    return container.register('n', { useFactory: async () => 7 }).resolve(App).n;
  });

  same('isRegistered', [true, false, true, false, true, false], (container) => {
    @singleton()
    class Pool {}
    @injectable()
    class Repo {}
    const child = container.registerInstance('n', 1).createChildContainer();
    return [
      ...[Pool, Repo, 'n'].map((token) => container.isRegistered(token)),
      child.isRegistered('n'),
      child.isRegistered('n', true),
      child.isRegistered('absent', true),
    ];
  });

  same('resolveAll of an unregistered class builds one', ['A'], (container) =>
    names(container.resolveAll(class A {})),
  );
});

describe('@registry and @injectAll', () => {
  same('every provider shape and its options', [1, 2, 'A', true, true], (container) => {
    class A {}
    @registry([
      { token: 'value', useValue: 1 },
      { token: 'factory', useFactory: (c) => c.resolve<number>('value') + 1 },
      { token: 'class', useClass: A, options: { lifecycle: Lifecycle.Singleton } },
      { token: 'alias', useToken: 'class' },
    ])
    class Setup {}
    void Setup;
    const [value, made, a, alias] = ['value', 'factory', 'class', 'alias'].map((token) =>
      container.resolve(token),
    );
    return [value, made, a.constructor.name, a === alias, isShared(container, 'class')];
  });

  same('a list holds decorator and container registrations', [1, 2, 3], (container) => {
    @registry([
      { token: 'n', useValue: 1 },
      { token: 'n', useValue: 2 },
    ])
    @injectable()
    class App {
      constructor(@injectAll('n') readonly all: number[]) {}
    }
    return container.registerInstance('n', 3).resolve(App).all;
  });

  same('a child’s list hides its parent’s', [[2], [1]], (container) => {
    const child = container.registerInstance('n', 1).createChildContainer();
    return [child.registerInstance('n', 2).resolveAll('n'), container.resolveAll('n')];
  });

  same('a file loaded late adds to resolveAll', [1, 2], (container) => {
    registry([{ token: 'n', useValue: 1 }])(class {});
    container.resolveAll('n');
    registry([{ token: 'n', useValue: 2 }])(class {});
    return container.resolveAll('n');
  });

  same('a file loaded late supplies what was missing', 1, (container) => {
    @injectable()
    class App {
      constructor(@inject('n') readonly n: number) {}
    }
    attempt(() => container.resolve(App));
    registry([{ token: 'n', useValue: 1 }])(class {});
    return container.resolve(App).n;
  });

  same('what is still registered on the global container is seen', 1, (container) => {
    globalContainer.registerInstance('n', 1);
    return container.resolve('n');
  });
});

describe('@scoped', () => {
  same('ContainerScoped is one for each container', [true, true, false, false], (container) => {
    @scoped(Lifecycle.ContainerScoped)
    class Session {}
    const child = container.createChildContainer();
    return [
      isShared(container, Session),
      isShared(child, Session),
      child.resolve(Session) === container.resolve(Session),
      child.resolve(Session) === child.createChildContainer().resolve(Session),
    ];
  });

  same('ResolutionScoped is one for each call', [true, false], (container) => {
    @scoped(Lifecycle.ResolutionScoped)
    class Work {}
    @injectable()
    class Step {
      constructor(readonly work: Work) {}
    }
    @injectable()
    class Job {
      constructor(
        readonly work: Work,
        readonly step: Step,
      ) {}
    }
    const job = container.resolve(Job);
    return [job.work === job.step.work, job.work === container.resolve(Job).work];
  });

  same('with a token, only the token is scoped', [true, false], (container) => {
    @scoped(Lifecycle.ContainerScoped, 'session')
    class Session {}
    return [isShared(container, 'session'), isShared(container, Session)];
  });

  same('a singleton may take a ResolutionScoped class', 'Work', (container) => {
    @scoped(Lifecycle.ResolutionScoped)
    class Work {}
    @singleton()
    class App {
      constructor(readonly work: Work) {}
    }
    return container.resolve(App).work.constructor.name;
  });

  same('@injectAll begins a resolution of its own', false, (container) => {
    @scoped(Lifecycle.ResolutionScoped)
    class Work {}
    @injectable()
    class Job {
      constructor(
        readonly work: Work,
        @injectAll(Work) readonly all: Work[],
      ) {}
    }
    const job = container.resolve(Job);
    return job.work === job.all[0];
  });

  same('a child for each request supplies its own values', ['a', 'b'], (container) => {
    @scoped(Lifecycle.ContainerScoped)
    class Session {
      constructor(@inject('user') readonly user: string) {}
    }
    return ['a', 'b'].map(
      (user) =>
        container.createChildContainer().registerInstance('user', user).resolve(Session).user,
    );
  });
});

describe('transforms and delay', () => {
  same('both transform decorators pass their arguments', ['<b>', '<a,b>'], (container) => {
    class Enclose {
      transform = (value, open, close) => `${open}${value}${close}`;
    }
    @injectable()
    class App {
      constructor(
        @injectWithTransform('x', Enclose, '<', '>') readonly one: string,
        @injectAllWithTransform('x', Enclose, '<', '>') readonly all: string,
      ) {}
    }
    const app = container.registerInstance('x', 'a').registerInstance('x', 'b').resolve(App);
    return [app.one, app.all];
  });

  same('delay closes a cycle, and builds at first use', [0, true, 1, true], (container) => {
    let built = 0;
    @singleton()
    class Egg {
      constructor(@inject(delay(() => Hen)) readonly hen) {}
    }
    @singleton()
    class Hen {
      constructor(readonly egg: Egg) {
        built++;
      }
    }
    const egg = container.resolve(Egg);
    return [built, egg.hen.egg === egg, built, egg.hen instanceof Hen];
  });

  same('delay serves as a provider, and as the token asked for', [1, 1, 1, 1], (container) => {
    class A {
      n = 1;
    }
    const later = delay(() => A);
    container.register('token', { useToken: later }).register('class', { useClass: later });
    container.registerSingleton('one', later);
    return ['token', 'class', 'one', later].map((token) => container.resolve<A>(token).n);
  });

  same('a delayed class may be declared after its consumer is built', 1, (container) => {
    @injectable()
    class App {
      constructor(@inject(delay(() => Late)) readonly late) {}
    }
    const app = container.resolve(App);
    class Late {
      n = 1;
    }
    return app.late.n;
  });

  same('a delayed dependency is looked up at first use', 1, (container) => {
    @injectable()
    class Late {
      constructor(@inject('n') readonly n: number) {}
    }
    @injectable()
    class App {
      constructor(@inject(delay(() => Late)) readonly late: Late) {}
    }
    container.registerInstance('n', 0);
    const app = container.resolve(App);
    container.registerInstance('n', 1);
    return app.late.n;
  });
});

describe('interceptors', () => {
  const order = ['before App', 'before n', 'after n', 'after App'];
  same('fire around dependencies too', order, (container) => {
    const log = [];
    @injectable()
    class App {
      constructor(@inject('n') readonly n: number) {}
    }
    for (const [token, name] of [[App, 'App'] as const, ['n', 'n'] as const]) {
      container.beforeResolution(token, () => log.push(`before ${name}`));
      container.afterResolution(token, () => log.push(`after ${name}`));
    }
    container.registerInstance('n', 1).resolve(App);
    return log;
  });

  const calls = [
    ['n', 'Single'],
    ['n', 1, 'Single'],
    ['n', 'All'],
    ['n', [1], 'All'],
  ];
  same('get the token, the result and the kind of call', calls, (container) => {
    const log = [];
    container.beforeResolution('n', (...args) => log.push(args));
    container.afterResolution('n', (...args) => log.push(args));
    container.registerInstance('n', 1).resolve('n');
    container.resolveAll('n');
    return log;
  });

  same('fire once or always, for a built singleton too', { Once: 1, Always: 50 }, (container) => {
    const counts = { Once: 0, Always: 0 };
    @singleton()
    class Pool {}
    container.resolve(Pool);
    for (const frequency of ['Once', 'Always'] as const) {
      container.afterResolution(Pool, () => counts[frequency]++, { frequency });
    }
    for (let i = 0; i < 50; i++) container.resolve(Pool);
    return counts;
  });

  same('fire for the target of an alias', 1, (container) => {
    let count = 0;
    container.beforeResolution('n', () => count++);
    container.registerInstance('n', 1).register('alias', { useToken: 'n' }).resolve('alias');
    return count;
  });
});

describe('factory helpers', () => {
  same('instanceCachingFactory runs once', [1, 1, 1], (container) => {
    let count = 0;
    container.register('n', { useFactory: instanceCachingFactory(() => ++count) });
    return [container, container, container.createChildContainer()].map((c) => c.resolve('n'));
  });

  same('instancePerContainerCachingFactory runs once in each', [1, 2, 1, 2], (container) => {
    let count = 0;
    container.register('n', { useFactory: instancePerContainerCachingFactory(() => ++count) });
    const child = container.createChildContainer();
    return [container, child, container, child].map((c) => c.resolve('n'));
  });

  same('predicateAwareClassFactory follows its predicate', ['On', true, 'Off'], (container) => {
    class On {}
    class Off {}
    const useFactory = predicateAwareClassFactory((c) => c.resolve('flag'), On, Off);
    container.register('x', { useFactory }).registerInstance('flag', true);
    return [
      container.resolve('x').constructor.name,
      isShared(container, 'x'),
      container.registerInstance('flag', false).resolve('x').constructor.name,
    ];
  });

  same('a factory gets the container that was asked', [true, true], (container) => {
    container.register('self', { useFactory: (c) => c });
    return [container, container.createChildContainer()].map((c) => c.resolve('self') === c);
  });

  same('a child that is disposed leaves a cached instance open', 0, async (container) => {
    let closed = 0;
    const useFactory = instanceCachingFactory(() => ({ dispose: () => closed++ }));
    const child = container.register('pool', { useFactory }).createChildContainer();
    child.resolve('pool');
    await child.dispose();
    return closed;
  });

  same('predicateAwareClassFactory lets a child’s override into the root', 'fake', (container) => {
    @injectable()
    class Mailer {
      constructor(@inject('smtp') readonly smtp: string) {}
    }
    const useFactory = predicateAwareClassFactory(() => true, Mailer, Mailer);
    container.registerInstance('smtp', 'real').register('mailer', { useFactory });
    container.createChildContainer().registerInstance('smtp', 'fake').resolve('mailer');
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const { smtp } = container.resolve<Mailer>('mailer');
    warn.mockRestore();
    return smtp;
  });
});

describe('reset, clearInstances and dispose', () => {
  same('reset drops registrations and interceptors', [false, 0], (container) => {
    let count = 0;
    container.registerInstance('n', 1).beforeResolution('n', () => count++);
    container.reset();
    const registered = container.isRegistered('n');
    container.registerInstance('n', 2).resolve('n');
    return [registered, count];
  });

  same('reset on a child uncovers its parent', [2, 1], (container) => {
    const child = container.registerInstance('n', 1).createChildContainer();
    const before = child.registerInstance('n', 2).resolve('n');
    child.reset();
    return [before, child.resolve('n')];
  });

  same('clearInstances drops instances and values', [false, false, true, false], (container) => {
    @singleton()
    class Pool {}
    @scoped(Lifecycle.ContainerScoped)
    class Session {}
    const [pool, session] = [container.resolve(Pool), container.resolve(Session)];
    container.registerInstance('n', 1).clearInstances();
    return [
      pool === container.resolve(Pool),
      session === container.resolve(Session),
      isShared(container, Pool),
      container.isRegistered('n'),
    ];
  });

  same('clearInstances lets each test mock a singleton’s dependency', ['a', 'b'], (container) => {
    @singleton()
    class Smtp {
      host = 'real';
    }
    @singleton()
    class Mailer {
      constructor(readonly smtp: Smtp) {}
    }
    return ['a', 'b'].map((host) => {
      container.clearInstances();
      return container.registerInstance(Smtp, { host }).resolve(Mailer).smtp.host;
    });
  });

  same('clearInstances on the root reaches a child', false, (container) => {
    @singleton()
    class Pool {}
    const child = container.createChildContainer();
    const first = child.resolve(Pool);
    container.clearInstances();
    return first === child.resolve(Pool);
  });

  same('clearInstances on a child spares its parent', true, (container) => {
    @singleton()
    class Pool {}
    const child = container.createChildContainer();
    const first = child.resolve(Pool);
    child.clearInstances();
    return first === child.resolve(Pool);
  });

  same('a child sees what its parent registers later', 1, (container) => {
    const child = container.createChildContainer();
    attempt(() => child.resolve('n'));
    container.registerInstance('n', 1);
    return child.resolve('n');
  });

  same('dispose closes what was constructed, and no value', ['a', 'b'], async (container) => {
    const closed = [];
    const closing = (name) =>
      class {
        dispose = async () => void closed.push(name);
      };
    const child = container.createChildContainer();
    child.register('a', closing('a')).registerSingleton('b', closing('b'));
    child.registerInstance('c', new (closing('c'))());
    for (const token of ['a', 'b', 'c']) child.resolve(token);
    await child.dispose();
    return closed.sort();
  });
});
