// An app with named deps and no decorators, which Node runs from its TypeScript source.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { compilers, diagnose } from './compilers.js';
import { fixture, install, pack, SLOW, type Folder } from './consumer.js';
import { nodes, own } from './toolchain.js';

jest.setTimeout(SLOW);

const node24 = nodes.find(({ major }) => major === '24').command;
/** The first that has `erasableSyntaxOnly`, and the newest. */
const checkers = [compilers.find(({ version }) => version === '5.8'), compilers.at(-1)];

const compilerOptions = {
  target: 'esnext',
  module: 'nodenext',
  strict: true,
  noEmit: true,
  erasableSyntaxOnly: true,
  verbatimModuleSyntax: true,
  allowImportingTsExtensions: true,
  skipLibCheck: true,
  types: ['node'],
  typeRoots: [own('@types')],
};

let consumer: Folder;
beforeAll(async () => {
  consumer = await install(await pack());
});

describe.each(['unthread', 'unthread/core'])('on %s', (entry) => {
  let project: Folder;
  beforeAll(() => {
    project = consumer.inner().copy(fixture('no-compiler'));
    for (const file of ['app.ts', 'copier.ts']) {
      project.write({ [file]: project.read(file).replace("'unthread'", `'${entry}'`) });
    }
    project.write({
      'package.json': { type: 'module' },
      'tsconfig.json': { compilerOptions },
      'photos/cat.txt': 'miaow',
    });
  });

  test('plain `node app.ts` runs it on Node 24, with no warning', async () => {
    const options = { cwd: project.path, env: {} };
    const printed = await promisify(execFile)(node24, ['app.ts', 'photos', 'backup'], options);
    expect(printed).toEqual({ stdout: 'copied photos to backup\ncat.txt\nclosed\n', stderr: '' });
    expect(project.read('backup/cat.txt')).toBe('miaow');
  });

  test.each(checkers)('tsc $version passes it with erasableSyntaxOnly', async ({ script }) => {
    expect(await diagnose(script, project, 'tsconfig.json')).toEqual([]);
  });
});
