// Who gets the instance that a child or scope has built through predicateAwareClassFactory.
import * as unthread from 'unthread';
import { createContainer, current, injectable, provide, singleton, token, use } from 'unthread';
import * as tsyringe from 'tsyringe';
import { holder, ONCE, value } from '../support/providers.js';

const USER = token<string>('user', { perScope: true });

@injectable({ deps: ['smtp'] })
class Mailer {
  constructor(readonly smtp) {}
}

@injectable()
class LateMailer {
  smtp = use('smtp');
}

@singleton({ deps: ['smtp'] })
class Transport {
  constructor(readonly smtp) {}
}

@injectable({ deps: [Transport] })
class DeepMailer {
  smtp;
  constructor(readonly transport) {
    this.smtp = transport.smtp;
  }
}

@injectable({ deps: [USER] })
class Greeter {
  constructor(readonly user) {}
}

const appOf = (Class, { from = unthread, predicate = (_) => true, caching = true } = {} as any) =>
  createContainer({
    providers: [
      value('smtp', 'real'),
      provide('chosen', {
        useFactory: from.predicateAwareClassFactory(predicate, Class, Class, caching),
      }),
      holder('service', ['chosen'], ONCE),
    ],
  });
const chosen = (container): any => container.resolve('chosen');
const tenant = (app, smtp) => app.createChildContainer().bind('smtp', smtp);

let warn;
beforeEach(() => void (warn = jest.spyOn(console, 'warn').mockImplementation(() => {})));
afterEach(() => warn.mockRestore());

describe.each([Mailer, LateMailer, DeepMailer])('a %p that a child builds first', (Class) => {
  test('stays with that child and what is made from it', () => {
    const app = appOf(Class);
    const [a, b] = [tenant(app, 'a'), tenant(app, 'b')];
    const first = chosen(a.createScope());
    expect([first, chosen(b), chosen(app)].map(({ smtp }) => smtp)).toEqual(['a', 'b', 'real']);
    expect(chosen(a)).toBe(first);
    expect(chosen(a.createChildContainer())).toBe(first);
    expect(warn).not.toHaveBeenCalled();
  });

  test('does not reach the parent through a singleton', () => {
    const app = appOf(Class);
    const services = [tenant(app, 'fake'), app].map((each) => each.resolve('service'));
    expect(services.map(({ deps }) => deps[0].smtp)).toEqual(['fake', 'real']);
    expect(chosen(app).smtp).toBe('real');
  });

  test('is everyone’s if no override went into it', () => {
    const app = appOf(Class);
    const first = chosen(app.createChildContainer().bind('other', 1).createScope());
    expect(chosen(app)).toBe(first);
  });
});

test('a singleton that a child has made fresh does not reach the parent', () => {
  const app = appOf(DeepMailer);
  chosen(app.createChildContainer({ fresh: [Transport] }));
  expect(chosen(app).transport).toBe(app.resolve(Transport));
});

test('one request’s value does not reach the next', () => {
  const app = appOf(Greeter);
  const [ada, bob] = ['ada', 'bob'].map((user) => app.createScope().bind(USER, user));
  expect([chosen(ada).user, chosen(bob).user]).toEqual(['ada', 'bob']);
  expect(chosen(ada)).toBe(chosen(ada));
});

test('scopes share the instance if only the predicate, or current(), reads their values', () => {
  @injectable({ deps: [current(USER)] })
  class Audit {
    constructor(readonly user) {}
  }
  const app = appOf(Audit, { predicate: (scope) => scope.resolve(USER) !== 'root' });
  const [ada, bob] = ['ada', 'bob'].map((user) => app.createScope().bind(USER, user));
  expect(chosen(ada)).toBe(chosen(bob));
});

describe('tsyringe’s own helper, whose cache cannot be split,', () => {
  test('warns once when another gets what a child built', () => {
    const app = appOf(Mailer, { from: tsyringe });
    const child = tenant(app, 'fake');
    expect(chosen(child)).toBe(chosen(child));
    expect(warn).not.toHaveBeenCalled();
    expect([chosen(app).smtp, chosen(app).smtp]).toEqual(['fake', 'fake']);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^chosen .* from 'unthread'/)]]);
  });

  test('is silent where the parent was first, and without caching', () => {
    const cached = appOf(Mailer, { from: tsyringe });
    expect(chosen(cached)).toBe(chosen(tenant(cached, 'fake')));
    const uncached = appOf(Mailer, { from: tsyringe, caching: false });
    expect([chosen(tenant(uncached, 'fake')).smtp, chosen(uncached).smtp]).toEqual([
      'fake',
      'real',
    ]);
    expect(warn).not.toHaveBeenCalled();
  });
});
