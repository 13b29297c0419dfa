import { createContainer, injectable, provide, singleton, token, use } from 'unthread';
import { isolate, withContainer } from 'unthread/testing';
import { warning, watchConsole } from '../support/warnings.js';

const printed = watchConsole();

/** Each call is like one more loading of a file. */
function load() {
  const LOCALE = token('locale', { default: 'en' });
  const USER = token('user', { perScope: true });
  @singleton()
  class Mailer {}
  @injectable({ deps: [Mailer, LOCALE] })
  class Signup {
    constructor(
      readonly mailer: Mailer,
      readonly locale: string,
    ) {}
  }
  return { LOCALE, USER, Mailer, Signup };
}

const fake = (token) => provide(token, { useValue: 'fake' });
const loadedTwice = (name) => [warning('UNDECLARED_OVERRIDE', `overrides ${name}`, 'loaded twice')];

describe.each([
  ['Mailer', 'Mailer'],
  ['LOCALE', 'locale'],
])('an override of an earlier copy of %s', (key, name) => {
  test('warns before the test runs, and once, if the app lists what needs it', async () => {
    const [stale, { Signup, Mailer }] = [load()[key], load()];
    const app = createContainer({ providers: [Signup, Mailer], strict: true });
    for (let round = 0; round < 2; round++) {
      await withContainer(app, { providers: [fake(stale)] }, () => {
        expect(printed.warnings).toEqual(loadedTwice(name));
      });
    }
  });

  test('warns at the end of a failing test that bound it, in an app that lists nothing', async () => {
    const [stale, { Signup }] = [load()[key], load()];
    const failing = withContainer(createContainer(), {}, (child) => {
      child.bind(stale, 'fake').resolve(Signup);
      throw new Error('not the fake');
    });
    await expect(failing).rejects.toThrow('not the fake');
    expect(printed.warnings).toEqual(loadedTwice(name));
  });

  test('warns if only a plain function asks for it', async () => {
    const [stale, current] = [load()[key], load()[key]];
    await withContainer(createContainer(), { providers: [fake(stale)] }, () => use(current));
    expect(printed.warnings).toEqual(loadedTwice(name));
  });

  test.each([
    ['providers', (app, stale) => app.createChildContainer({ providers: [fake(stale)] })],
    ['bind', (app, stale) => app.createChildContainer().bind(stale, 'fake')],
  ])('warns without a test helper too, in the %s of a child, and once', (_, override) => {
    const [stale, current] = [load()[key], load()];
    const app = createContainer({ providers: [current.Signup, current.Mailer], strict: true });
    for (const each of [current[key], stale, stale]) override(app, each);
    expect(printed.warnings).toEqual(loadedTwice(name));
  });

  test('warns in isolate', () => {
    isolate(load().Signup, { mock: () => ({}), providers: [fake(load()[key])] });
    expect(printed.warnings).toEqual(loadedTwice(name));
  });

  test('is silent with allowUndeclared, or if the current copy is overridden', async () => {
    const [stale, current] = [load(), load()];
    const app = createContainer({ providers: [current.Signup] });
    for (const options of [
      { providers: [fake(stale[key])], allowUndeclared: true },
      { providers: [fake(current[key])] },
      { providers: [fake(stale[key]), fake(current[key])] },
    ]) {
      await withContainer(app, options, () => use(current.Signup));
    }
    expect(printed.warnings).toEqual([]);
  });
});

test('a perScope token that was loaded twice gives the warning', async () => {
  const [stale, { USER }] = [load().USER, load()];
  const app = createContainer({ providers: [provide('name', { useToken: USER })] });
  await withContainer(app, { providers: [fake(stale)] }, () => {});
  expect(printed.warnings).toEqual(loadedTwice('user'));
});

test('tokens and classes that only share a name give no warning', async () => {
  const { Signup } = load();
  const other = token('locale', { default: 'fr' });
  @singleton()
  class Mailer {
    isAnother = true;
  }
  const app = createContainer({ providers: [Signup] });
  await withContainer(app, { providers: [fake(other), fake(Mailer)] }, () => use(Signup));
  expect(printed.warnings).toEqual([]);
});
