import {
  all,
  createContainer,
  current,
  factory,
  keyed,
  lazy,
  Lifecycle,
  optional,
  provide,
  token,
  use,
} from 'unthread';
import { warning, watchConsole } from '../../support/warnings.js';

const printed = watchConsole();
const AUTH = token('auth');
const GUARD = token('guard');
const SERVER = token('server');
const OTHER = token('other');
const tooLate = [warning('BOUND_TOO_LATE', 'auth was bound after server was built')];

const serverOf = (deps, options = {}) =>
  provide(SERVER, {
    useFactory: (given) => ({ given }),
    deps,
    lifecycle: Lifecycle.Singleton,
    ...options,
  });
const guard = (options = {}) =>
  provide(GUARD, { useFactory: (auth) => ({ auth }), deps: [AUTH], ...options });
const auth = provide(AUTH, { useValue: 'real' });

function built(...providers) {
  const app = createContainer({ providers, strict: true });
  app.resolve(SERVER);
  return app;
}

describe('bind warns when an instance keeps the earlier value', () => {
  test.each([
    ['directly', [auth, serverOf([AUTH])]],
    ['through a transient', [auth, guard(), serverOf([GUARD])]],
    ['through an alias', [auth, provide(GUARD, { useToken: AUTH }), serverOf([GUARD])]],
    ['in a list', [auth, serverOf([all(AUTH)])]],
    ['in an empty list', [serverOf([all(AUTH)])]],
    ['by key', [provide(AUTH, { useValue: 1, key: 'a' }), serverOf([keyed(AUTH)])]],
    ['as an absent one', [serverOf([optional(AUTH)])]],
    ['from use', [auth, serverOf([], { useFactory: () => use(AUTH) })]],
    ['as a scoped one', [auth, serverOf([AUTH], { lifecycle: Lifecycle.ContainerScoped })]],
  ])('%s', (_, providers) => {
    const app = built(...providers);
    const server = app.resolve(SERVER);
    app.bind(AUTH, 'fake').bind(AUTH, 'another');
    expect(printed.warnings).toEqual(tooLate);
    expect(app.resolve(SERVER)).toBe(server);
  });

  test('after other changes', () => {
    built(auth, serverOf([AUTH]))
      .bind(OTHER, 1)
      .bind(GUARD, 2)
      .bind(AUTH, 'fake');
    expect(printed.warnings).toEqual(tooLate);
  });

  test("in a child, through a singleton of its parent's", () => {
    const app = createContainer({ providers: [auth, guard({ lifecycle: Lifecycle.Singleton })] });
    const child = app.createChildContainer({ providers: [serverOf([GUARD])] });
    child.resolve(SERVER);
    child.bind(AUTH, 'fake');
    expect(printed.warnings).toEqual(tooLate);
  });
});

describe('bind is silent', () => {
  afterEach(() => expect(printed.warnings).toEqual([]));

  test('before the instance is built', () => {
    const app = createContainer({ providers: [auth, serverOf([AUTH])] }).bind(AUTH, 'fake');
    expect(app.resolve(SERVER).given).toBe('fake');
  });

  test('for the same value', () => void built(auth, serverOf([AUTH])).bind(AUTH, 'real'));

  test('if only a transient took it', () => {
    const app = built(auth, serverOf([AUTH], { lifecycle: Lifecycle.Transient }));
    expect(app.bind(AUTH, 'fake').resolve(SERVER).given).toBe('fake');
  });

  test.each([
    ['current', current(AUTH), 'fake'],
    ['lazy', lazy(() => AUTH), 'fake'],
    ['factory', factory(GUARD), { auth: 'fake' }],
  ])('if %s asks for it later', (_, dep, value) => {
    const app = built(auth, guard(), serverOf([dep]));
    expect(app.bind(AUTH, 'fake').resolve(SERVER).given()).toEqual(value);
  });

  test('in a child, which rebuilds what it had inherited', () => {
    const child = built(auth, serverOf([AUTH])).createChildContainer();
    child.resolve(SERVER);
    expect(child.bind(AUTH, 'fake').resolve(SERVER).given).toBe('fake');
  });

  test('in a child, if a shared singleton has it', () => {
    const shared = guard({ lifecycle: Lifecycle.Singleton, shared: true });
    const app = createContainer({ providers: [auth, shared] });
    const child = app.createChildContainer({ providers: [serverOf([GUARD])] });
    child.resolve(SERVER);
    child.bind(AUTH, 'fake');
  });

  test('if the instance has been replaced', () => {
    built(auth, serverOf([AUTH]))
      .bind(SERVER, {})
      .bind(AUTH, 'fake');
  });
});
