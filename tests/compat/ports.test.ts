// Each app prints the same on the real inversify and, ported as docs/coming-from.md says, on unthread.
import { fixture, install, pack, SLOW, type Folder } from './consumer.js';
import { configure, decorators, node, own, tsc } from './toolchain.js';

jest.setTimeout(SLOW);

const desk = `1. tax is 0.2
2. order with 2 rules
3. 120 EUR by card, no footer
4. order with 2 rules
5. 60 EUR by card, no footer
6. order with 2 rules
7. 12 EUR by invoice, thank you
8. invoices sent
`;

const editor = `true true
false
opened plain
a
a+b
true true
false
OPENED LOUD
C
[ 'late' ]
`;

let project: Folder;
beforeAll(async () => {
  const { version } = require(own('inversify/package.json'));
  project = await install(await pack(), `inversify@${version}`, 'inversify7@npm:inversify@7.8.0');
  project.copy(fixture('ports'), 'src');
  configure(project, 'module', { ...decorators.metadata, skipLibCheck: true });
  await project.run(...tsc[7]);
  // A warning would show in the output.
  project.write({ 'warnings.cjs': 'console.warn = console.log;' });
});

describe.each(['inversify', 'unthread'])('on %s', (library) => {
  const run = (file: string) => project.run(node, '--require=./warnings.cjs', `out/${file}.js`);

  test('an app with fields, a base class, post-construct, a multi-binding and a rebind', async () => {
    expect(await run(library)).toBe(desk);
  });

  test('an app whose plugin rebinds, with a circle of imports and a value bound after loading', async () => {
    expect(await run(`editor-${library}/main`)).toBe(editor);
  });
});
