import { createContainer, defineModule, describeModules, provide, singleton } from 'unthread';
import { token, wrap } from 'unthread';
import { onlyProblemOf } from '../../support/faults.js';
import { holder, ONCE } from '../../support/providers.js';
import { warning, watchConsole } from '../../support/warnings.js';

const printed = watchConsole();

@singleton({ deps: [], onReady: 'listen' })
class Server {
  static ready = 0;
  listen() {
    Server.ready++;
  }
}

const moduleOf = (name, providers, more = {}): any => defineModule({ name, providers, ...more });
const web = moduleOf('web', [Server]);
const hidden = (name) => moduleOf(name, [Server], { exports: [] });
const inputs = { port: token('port', { default: 80 }) };
const listing = (options) => moduleOf('admin', [provide(Server, options)], { exports: [] });

async function instancesOf(options) {
  Server.ready = 0;
  const app = createContainer({ ...options, strict: true });
  await app.start();
  await app.dispose();
  return Server.ready;
}

test.each([
  ['two modules', { modules: [web, moduleOf('admin', [Server])] }, 'module web, module admin'],
  ['an export and a private list', { modules: [hidden('admin'), web] }, 'module admin, module web'],
  ['one list', { modules: [moduleOf('web', [Server, Server], { exports: [] })] }, 'module web'],
  ["the container's list", { providers: [Server, Server] }, 'the container'],
  ['a bare provide()', { modules: [web, listing({})] }, 'module web, module admin'],
  [
    'another token with a hook',
    { modules: [web], providers: [provide('http', { useClass: Server, onStop: () => {} })] },
    'module web, the container',
  ],
  [
    'the list of a module that with() made',
    { modules: [moduleOf('web', [Server, Server], { inputs }).with({ port: 1 })] },
    'module web',
  ],
  [
    'two modules, under a wrap',
    { modules: [web, moduleOf('admin', [Server, wrap(Server, [], (it) => it)])] },
    'module web, module admin',
  ],
])('a singleton in %s gets advice that names the places', async (_, options, places) => {
  expect(await instancesOf(options)).toBe(2);
  expect(printed.warnings).toEqual([warning('LISTED_TWICE', 'Server has 2', `in ${places}\\.`)]);
  expect(createContainer(options).describe().warnings).toEqual([
    expect.objectContaining({ code: 'LISTED_TWICE', advice: true, node: expect.any(Number) }),
  ]);
});

test.each([
  ['with()', [web, moduleOf('admin', [Server], { inputs }).with({ port: 1 })]],
  ['a key', [web, listing({ key: 'admin' })]],
  ['a private listing in each', [hidden('web'), hidden('admin')]],
  ['a lifecycle', [web, listing(ONCE)]],
  ['deps', [web, listing({ deps: [] })]],
])('%s says that two are meant', async (_, modules) => {
  expect(await instancesOf({ modules })).toBe(2);
  expect([...printed.warnings, ...describeModules(modules).warnings]).toEqual([]);
});

test.each([
  ['a second token', { modules: [web], providers: [provide('http', { useClass: Server })] }],
  [
    'a module that is imported twice',
    { modules: [web, moduleOf('admin', [], { imports: [web] })] },
  ],
  ["the container's own listing", { modules: [web], providers: [Server] }],
])('%s leaves one instance, and gets none', async (_, options) => {
  expect(await instancesOf(options)).toBe(1);
  expect(printed.warnings).toEqual([]);
});

test('a child that lists the class, or replaces its module, gets none', () => {
  const app = createContainer({ modules: [web], strict: true });
  const replace = [[web, moduleOf('fake', [Server])]] as any;
  for (const options of [{ providers: [Server] }, { replace }]) {
    expect(app.createChildContainer(options).describe().warnings).toEqual([]);
  }
  expect(printed.warnings).toEqual([]);
});

test('the fix for UNLISTED leaves one instance', async () => {
  const offering = (exports) =>
    moduleOf('web', [provide('http', { useClass: Server })], { exports });
  const admin = moduleOf('admin', [holder('page', [Server])]);
  const { code, message } = onlyProblemOf({ modules: [offering([]), admin], strict: true });
  expect(code).toBe('UNLISTED');
  expect(message).toContain("Fix: Add http, under which it is provided, to that module's exports.");
  expect(await instancesOf({ modules: [offering(['http']), admin] })).toBe(1);
  expect(onlyProblemOf({ modules: [admin], strict: true }).message).toContain('in one module');
});
