import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContainer, defineModule, provide, singleton } from 'unthread';
import { discoverModules } from 'unthread/plugins';

// Inside the project, so that the plugins can import the package by its name.
const build = join(__dirname, '../../build');
mkdirSync(build, { recursive: true });
const folder = mkdtempSync(join(build, 'plugins-'));
afterAll(() => rmSync(folder, { recursive: true }));

test("a plugin that is dropped into a folder replaces its host's logger for every consumer", async () => {
  const built = [];
  @singleton({ deps: [], eager: true })
  class ConsoleLog {
    name = 'console';
    constructor() {
      built.push(this);
    }
  }
  @singleton({ deps: { log: 'log' } })
  class Server {
    constructor(readonly deps) {}
  }
  const host = defineModule({
    name: 'host',
    providers: [provide('log', { useClass: ConsoleLog }), Server],
  });
  const drop = (file, provider) =>
    writeFileSync(join(folder, file), `exports.it = require('unthread').provide(${provider});`);
  const namesSeen = async () => {
    const app = createContainer({ modules: [host, ...(await discoverModules(folder))] });
    await app.start();
    const logs = [app.resolve(Server).deps.log, app.resolve<any>('report').log, app.resolve('log')];
    return logs.map(({ name }) => name);
  };

  drop('report.js', `'report', { deps: { log: 'log' }, useFactory: (deps) => deps }`);
  expect(await namesSeen()).toEqual(['console', 'console', 'console']);
  drop('to-file.js', `'log', { useValue: { name: 'file' }, override: true }`);
  expect(await namesSeen()).toEqual(['file', 'file', 'file']);
  expect(built).toHaveLength(1);
});
