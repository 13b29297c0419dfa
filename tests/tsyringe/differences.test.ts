// One test for each row of the tables of differences in docs/migration.md, named after the row.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, isShared, onBoth, type App } from './both-containers.js';
import {
  autoInjectable,
  container as globalContainer,
  delay,
  inject,
  injectable,
  injectAll,
  instanceCachingFactory,
  instancePerContainerCachingFactory,
  Lifecycle,
  registry,
  scoped,
  singleton,
} from 'tsyringe';

const rows = [];

/** An app that throws gives its error's code, or 'throws' where there is none. */
function differs(row: string, tsyringe: unknown, unthread: unknown, app: App) {
  rows.push(row);
  test(row, async () => {
    expect(unthread).not.toEqual(tsyringe);
    expect(await onBoth((container) => attempt(() => app(container)))).toEqual({
      tsyringe,
      unthread,
    });
  });
}

/** What a file does on loading if it has `@registry([{ token, useValue }])`. */
const registerByDecorator = (token, useValue) => registry([{ token, useValue }])(class {});

const needing = (token) => {
  @injectable()
  class Consumer {
    constructor(@inject(token) readonly value: any) {}
  }
  return Consumer;
};

test('the page lists exactly the differences that are tested here', () => {
  const page = readFileSync(join(__dirname, '../../docs/migration.md'), 'utf8');
  const firstCells = page
    .slice(page.indexOf('## Differences'))
    .matchAll(/^\| (?!Situation|-)(.+?) +\|/gm);
  expect(Array.from(firstCells, ([, cell]) => cell.replaceAll('`', ''))).toEqual(rows);
});

describe('lifetimes and children', () => {
  differs('A singleton takes a ContainerScoped class', true, 'CAPTIVE', (container) => {
    @scoped(Lifecycle.ContainerScoped)
    class Session {}
    @singleton()
    class Cache {
      constructor(readonly session: Session) {}
    }
    return container.resolve(Cache).session instanceof Session;
  });

  differs(
    'A child overrides what a singleton needs',
    ['fake', 'fake'],
    ['fake', 'real'],
    (container) => {
      container.registerInstance('smtp', 'real').registerSingleton('mailer', needing('smtp'));
      const child = container.createChildContainer().registerInstance('smtp', 'fake');
      return [child, container].map((each) => each.resolve<any>('mailer').value);
    },
  );

  differs('Only a child has what a singleton needs', [1, 1], [1, 'MISSING'], (container) => {
    container.registerSingleton('app', needing('n'));
    const child = container.createChildContainer().registerInstance('n', 1);
    return [child, container].map((each) => attempt(() => each.resolve<any>('app').value));
  });

  differs(
    'A factory runs for a singleton that a child shares',
    [1, 1, 2],
    [1, 2, 1],
    (container) => {
      let count = 0;
      container.register('n', { useFactory: instancePerContainerCachingFactory(() => ++count) });
      const child = container.registerSingleton('app', needing('n')).createChildContainer();
      return [child.resolve<any>('app').value, child.resolve('n'), container.resolve('n')];
    },
  );

  differs(
    'A child is first to resolve an instanceCachingFactory',
    ['fake', 'fake'],
    ['real', 'real'],
    (container) => {
      const useFactory = instanceCachingFactory((c) => c.resolve('smtp'));
      container.registerInstance('smtp', 'real').register('mailer', { useFactory });
      const child = container.createChildContainer().registerInstance('smtp', 'fake');
      return [child.resolve('mailer'), container.resolve('mailer')];
    },
  );

  differs(
    'An instanceCachingFactory resolves a ContainerScoped class',
    true,
    'CAPTIVE',
    (container) => {
      @scoped(Lifecycle.ContainerScoped)
      class Session {}
      const useFactory = instanceCachingFactory((c) => c.resolve(Session));
      return container.register('cache', { useFactory }).resolve('cache') instanceof Session;
    },
  );

  differs('A scoped class is registered after a child is made', true, false, (container) => {
    class Session {}
    const child = container.createChildContainer();
    container.register(Session, Session, { lifecycle: Lifecycle.ContainerScoped });
    return child.resolve(Session) === container.resolve(Session);
  });

  differs('isRegistered(ScopedClass) on a child', true, false, (container) => {
    @scoped(Lifecycle.ContainerScoped)
    class Session {}
    return container.createChildContainer().isRegistered(Session);
  });

  differs(
    'A @singleton() or @scoped() class is registered again with no lifecycle',
    [false, false, false],
    [true, true, false],
    (container) => {
      @singleton()
      class Pool {}
      container.register('pool', Pool).register('new', Pool, { lifecycle: Lifecycle.Transient });
      const underBothTokens = container.resolve('pool') === container.resolve(Pool);
      return [isShared(container, 'pool'), underBothTokens, isShared(container, 'new')];
    },
  );

  differs('@registry asks for a transient of such a class', false, true, (container) => {
    @singleton()
    class Pool {}
    const options = { lifecycle: Lifecycle.Transient };
    registry([{ token: 'pool', useClass: Pool, options }])(class {});
    return isShared(container, 'pool');
  });

  differs(
    'A factory or constructor resolves a ResolutionScoped class',
    [false, false],
    [true, true],
    (container) => {
      @scoped(Lifecycle.ResolutionScoped)
      class Work {}
      @injectable()
      class Job {
        own = container.resolve(Work);
        constructor(
          readonly work: Work,
          @inject('made') readonly made: Work,
        ) {}
      }
      const job = container.register('made', { useFactory: (c) => c.resolve(Work) }).resolve(Job);
      return [job.made === job.work, job.own === job.work];
    },
  );

  differs('An interceptor on a parent, resolved through a child', 0, 1, (container) => {
    let count = 0;
    container.registerInstance('n', 1).afterResolution('n', () => count++);
    container.createChildContainer().resolve('n');
    return count;
  });

  differs('An interceptor on a child, for what a shared singleton needs', 1, 0, (container) => {
    let count = 0;
    container.registerInstance('n', 1).registerSingleton('app', needing('n'));
    const child = container.createChildContainer();
    child.afterResolution('n', () => count++);
    child.resolve('app');
    return count;
  });
});

describe('the global container', () => {
  differs('Code still resolves a singleton from the global container', true, false, (container) => {
    @singleton()
    class Pool {}
    return container.resolve(Pool) === globalContainer.resolve(Pool);
  });

  differs('new on an @autoInjectable() class', 1, 'throws', (container) => {
    @autoInjectable()
    class App {
      constructor(@inject('n') readonly n?: number) {}
    }
    container.registerInstance('n', 1);
    return new App().n;
  });

  differs(
    'A decorator registers a token after the container did',
    ['decorator', ['container', 'decorator']],
    ['container', ['decorator', 'container']],
    (container) => {
      container.registerInstance('x', 'container');
      registerByDecorator('x', 'decorator');
      return [container.resolve('x'), container.resolveAll('x')];
    },
  );

  differs('A decorator registers a token that is already in use', [1, 2], [1], (container) => {
    @injectable()
    class App {
      constructor(@injectAll('n') readonly all: number[]) {}
    }
    registerByDecorator('n', 1);
    container.resolve(App);
    registerByDecorator('n', 2);
    return container.resolve(App).all;
  });

  differs('reset() and what decorators registered', [false, false], [true, true], (container) => {
    @singleton()
    class Pool {}
    registerByDecorator('n', 1);
    container.reset();
    return [isShared(container, Pool), container.isRegistered('n')];
  });

  differs('clearInstances() and a value from @registry', false, true, (container) => {
    registerByDecorator('n', 1);
    container.clearInstances();
    return container.isRegistered('n');
  });

  differs('Code still clears the global container', false, true, (container) => {
    @singleton()
    class Pool {}
    const first = container.resolve(Pool);
    globalContainer.clearInstances();
    return container.resolve(Pool) === first;
  });
});

describe('checks and errors', () => {
  differs('A constructor, factory or interceptor throws', false, true, (container) => {
    const original = new RangeError('out of range');
    const useFactory = () => {
      throw original;
    };
    try {
      container.register('x', { useFactory }).resolve(needing('x'));
    } catch (error) {
      return error.code === 'CONSTRUCTION_FAILED' && error.cause === original;
    }
  });

  differs('A dependency is missing', ['throws', 1], ['MISSING', 0], (container) => {
    let built = 0;
    class Pool {
      number = ++built;
    }
    @injectable()
    class App {
      constructor(_pool: Pool, @inject('absent') _absent: string) {}
    }
    return [attempt(() => container.resolve(App)), built];
  });

  differs(
    'An interceptor or constructor registers for the resolution under way',
    [1, 1],
    ['MISSING', 0],
    (container) => {
      container.registerInstance('old', 0);
      return ['new', 'old'].map((token) => {
        const App = needing(token);
        container.beforeResolution(App, () => container.registerInstance(token, 1));
        return attempt(() => container.resolve(App).value);
      });
    },
  );

  differs('What delay() points to is faulty', 'built', 'MISSING', (container) => {
    const Broken = needing('absent');
    return container.resolve(needing(delay(() => Broken))) && 'built';
  });

  differs('A factory resolves its own token', [[0]], 'CYCLE', (container) => {
    let depth = 0;
    const useFactory = (c) => (depth++ < 2 ? [c.resolve('x')] : 0);
    return container.register('x', { useFactory }).resolve('x');
  });

  differs('Aliases form a cycle', ['throws', 'throws'], ['accepted', 'CYCLE'], (container) => {
    container.register('a', { useToken: 'b' });
    return [
      attempt(() => container.register('b', { useToken: 'a' }) && 'accepted'),
      attempt(() => container.resolve('a')),
    ];
  });

  differs(
    'register() gets a malformed provider, or an object as its token',
    ['accepted', 'accepted', 'accepted'],
    ['INVALID_INPUT', 'INVALID_INPUT', 'INVALID_INPUT'],
    (container) =>
      [
        ['x', { useClass: undefined }],
        ['x', { useValue: 1, useFactory: () => 2 }],
        [{}, { useValue: 1 }],
      ].map(([token, provider]: any[]) =>
        attempt(() => container.register(token, provider) && 'accepted'),
      ),
  );

  differs('registerSingleton(SomeClass, "token")', 'the class', 'the token', (container) => {
    class Source {
      name = 'the class';
    }
    container.registerInstance('other', { name: 'the token' }).registerSingleton(Source, 'other');
    return container.resolve(Source).name;
  });

  differs('A parameter has a built-in type such as Map', 0, 'UNKNOWN_PARAMETER', (container) => {
    @injectable()
    class App {
      constructor(readonly cache: Map<string, string>) {}
    }
    return container.resolve(App).cache.size;
  });

  differs('An undecorated subclass has no constructor', undefined, 1, (container) => {
    class Admin extends needing('n') {}
    return container.registerInstance('n', 1).resolve(Admin).value;
  });

  differs(
    'A subclass has no constructor, and its undecorated base takes options',
    ['built', 'built'],
    ['UNKNOWN_PARAMETER', 'built'],
    (container) => {
      class Client {
        constructor(readonly options?: object) {}
      }
      @singleton()
      class Bare extends Client {}
      @singleton()
      class Explicit extends Client {
        constructor() {
          super();
        }
      }
      return [Bare, Explicit].map((type) => attempt(() => container.resolve(type) && 'built'));
    },
  );

  differs('A parameter has a default and no token', 'throws', 3, (container) => {
    @injectable()
    class App {
      constructor(readonly retries = 3) {}
    }
    return container.resolve(App).retries;
  });

  differs('A class has @inject parameters and no class decorator', 'throws', 1, (container) => {
    class App {
      constructor(@inject('n') readonly n: number) {}
    }
    return container.registerInstance('n', 1).resolve(App).n;
  });

  differs('useValue is null or undefined', ['throws', 'throws'], [null, undefined], (container) =>
    [null, undefined].map((useValue) =>
      attempt(() => container.register('x', { useValue }).resolve('x')),
    ),
  );

  differs('A factory or value is given a lifecycle', 'throws', true, (container) => {
    const provider: any = { useFactory: () => ({}) };
    return isShared(container.register('x', provider, { lifecycle: Lifecycle.Singleton }), 'x');
  });
});

describe('disposal', () => {
  // These dispose a child, because tsyringe's global container cannot be used again afterwards.
  const closing = (log, name) =>
    class {
      dispose = () => void log.push(name);
    };

  differs(
    'Order of disposal',
    ['pool', 'repo begins', 'repo ends'],
    ['repo begins', 'repo ends', 'pool'],
    async (container) => {
      const log = [];
      @injectable()
      class Repo {
        constructor(@inject('pool') readonly pool: unknown) {}
        async dispose() {
          log.push('repo begins');
          await null;
          log.push('repo ends');
        }
      }
      const child = container.createChildContainer().register('pool', closing(log, 'pool'));
      child.resolve(Repo);
      await child.dispose();
      return log;
    },
  );

  differs('A disposer throws', ['Error', []], ['AggregateError', ['a', 'b']], async (container) => {
    const log = [];
    class Faulty {
      dispose() {
        throw new Error('stuck');
      }
    }
    const child = container.createChildContainer();
    for (const type of [Faulty, closing(log, 'a'), closing(log, 'b'), Faulty]) {
      child.resolve<unknown>(type);
    }
    const error = await Promise.resolve(child.dispose()).catch((thrown) => thrown);
    return [error instanceof AggregateError ? 'AggregateError' : error.name, log.sort()];
  });

  differs('dispose() is called twice', ['a', 'a'], ['a'], async (container) => {
    const log = [];
    const child = container.createChildContainer();
    child.resolve(closing(log, 'a'));
    await child.dispose();
    await child.dispose();
    return log;
  });

  differs('A factory makes something disposable', [], ['a'], async (container) => {
    const log = [];
    const child = container.createChildContainer();
    child.register('a', { useFactory: () => new (closing(log, 'a'))() }).resolve('a');
    await child.dispose();
    return log;
  });

  differs(
    'A factory hands one disposable object to several children',
    [],
    ['a', 'a'],
    async (container) => {
      const log = [];
      const shared = new (closing(log, 'a'))();
      container.register('a', { useFactory: () => shared });
      for (const child of [container.createChildContainer(), container.createChildContainer()]) {
        child.resolve('a');
        await child.dispose();
      }
      return log;
    },
  );

  differs(
    'An instance has Symbol.dispose or Symbol.asyncDispose',
    ['method'],
    ['symbol'],
    async (container) => {
      const log = [];
      const child = container.createChildContainer();
      child.resolve(
        class extends closing(log, 'method') {
          [Symbol.dispose ?? Symbol.for('Symbol.dispose')] = () => log.push('symbol');
        },
      );
      await child.dispose();
      return log;
    },
  );

  differs('A child that first resolved a singleton is disposed', ['a'], [], async (container) => {
    const log = [];
    const child = container.registerSingleton('a', closing(log, 'a')).createChildContainer();
    child.resolve('a');
    await child.dispose();
    return log;
  });

  differs('A parent is disposed', [[], 1], [['a'], 'DISPOSED'], async (container) => {
    const log = [];
    const parent = container.createChildContainer();
    const child = parent.createChildContainer().registerInstance('n', 1);
    child.resolve(closing(log, 'a'));
    await parent.dispose();
    return [log, attempt(() => child.resolve('n'))];
  });
});
