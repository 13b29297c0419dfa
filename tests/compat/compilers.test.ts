// The types' tests and the examples, compiled against the packed tarball by every minor version of
// TypeScript, under both kinds of decorator.
import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { compilers, diagnose, type Diagnostic } from './compilers.js';
import { install, pack, root, SLOW, type Folder } from './consumer.js';
import { decorators, own } from './toolchain.js';

jest.setTimeout(SLOW);

/** `NoInfer`, on which the checks of providers and values rest, came with this version. */
const OLDEST = '5.4';
const firstChecked = compilers.findIndex(({ version }) => version === OLDEST);

const kinds = {
  legacy: { options: decorators.metadata, leftOut: ['types/standard'] },
  // These test what legacy decorators can and cannot see.
  standard: { options: decorators.standard, leftOut: ['types/fields.ts'] },
};

/** The programs that a compiler is given. Those with no third party have the package's files checked too. */
const programs = {
  everything: {
    compilerOptions: {
      types: ['node'],
      skipLibCheck: true,
      paths: { '@billing/shared': ['./examples/recipes/billing/packages/shared/src/index.ts'] },
    },
    include: ['types', 'examples'],
    exclude: [
      'types/core-alone',
      'types/wrong',
      'examples/recipes/browser',
      // Next.js is installed by its own test alone, whose build checks these types.
      'examples/recipes/next',
      'examples/support',
      '**/*.test.ts',
      '**/*.spec.ts',
    ],
  },
  browser: {
    compilerOptions: {
      module: 'preserve',
      jsx: 'react-jsx',
      types: ['vite/client'],
      skipLibCheck: true,
    },
    include: ['examples/recipes/browser'],
  },
  'core-alone': { include: ['types/core-alone'] },
  wrong: { include: ['types/wrong'] },
  loose: { compilerOptions: { strict: false }, include: ['types/generic-callers.ts'] },
  unchecked: {
    compilerOptions: { skipLibCheck: true },
    include: ['app.ts'],
  },
};

let project: Folder;
beforeAll(async () => {
  project = await install(await pack());
  project.copy(join(root, 'tests/types'), 'types').copy(join(root, 'examples'), 'examples');
  project.copy(join(__dirname, 'fixtures/annotated-app.ts'), 'app.ts');
  const installed = readdirSync(__dirname).map((name) => join(__dirname, name, 'node_modules'));
  for (const folder of [own('.'), ...installed.filter(existsSync)]) {
    linkPackages(folder, join(project.path, 'node_modules'));
  }
});

/** Lends the project the packages that the examples import, where it has none of that name. */
function linkPackages(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from)) {
    if (name.startsWith('@')) linkPackages(join(from, name), join(to, name));
    else if (!existsSync(join(to, name))) symlinkSync(join(from, name), join(to, name));
  }
}

async function compile(script: string, kind: string, name: keyof typeof programs) {
  const { compilerOptions, include, exclude = [] } = programs[name] as Record<string, string[]>;
  const config = `tsconfig.${name}.${kind}.json`;
  project.write({
    [config]: {
      compilerOptions: {
        target: 'es2022',
        module: 'node16',
        types: [],
        strict: true,
        skipDefaultLibCheck: true,
        // Declarations are written, since that fails where a type has no name outside the package.
        declaration: true,
        emitDeclarationOnly: true,
        rootDir: '.',
        outDir: `out/${name}.${kind}`,
        ...kinds[kind].options,
        ...compilerOptions,
      },
      include,
      exclude: [...exclude, ...kinds[kind].leftOut],
    },
  });
  const errors = await diagnose(script, project, config);
  return kind === 'standard' ? errors.filter((error) => !isOnParameter(error)) : errors;
}

/** Standard decorators cannot be put on a parameter. The rest of such a file is still checked. */
function isOnParameter({ file, line, column, code }: Diagnostic): boolean {
  if (code !== 'TS1206') return false;
  const source = ts.createSourceFile(file, project.read(file), ts.ScriptTarget.Latest);
  const position = source.getPositionOfLineAndCharacter(line - 1, column - 1);
  const visit = (node: ts.Node) =>
    (ts.isParameter(node) && node.getStart(source) === position) || ts.forEachChild(node, visit);
  return !!visit(source);
}

/** Each line in types/wrong that must fail, with the words that its error must hold. */
function expectedErrors() {
  return readdirSync(join(project.path, 'types/wrong'))
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `types/wrong/${name}`)
    .sort()
    .flatMap((file) =>
      project
        .read(file)
        .split('\n')
        .flatMap((text, index) => {
          const [, words] = /^\/\/ says: (.*)/.exec(text) ?? [];
          return words ? [{ file, line: index + 2, text: expect.stringContaining(words) }] : [];
        }),
    );
}

test('no minor version is left out', () => {
  const versions = compilers.map(({ version }) => version.split('.').map(Number));
  expect(versions[0]).toEqual([5, 0]);
  for (const [index, version] of versions.slice(1).entries()) {
    const [major, minor] = versions[index];
    expect([
      [major, minor + 1],
      [major + 1, 0],
    ]).toContainEqual(version);
  }
});

test('helpers around the API compile without strict too', async () => {
  expect(await compile(compilers.at(-1).script, 'legacy', 'loose')).toEqual([]);
});

// The two kinds run side by side. Each has files of its own, and the versions take turns.
describe.each(compilers.slice(firstChecked))('tsc $version', ({ script }) => {
  test.concurrent.each(Object.keys(kinds))(
    'compiles the tests of the types and the examples with %s decorators',
    async (kind) => {
      expect(await compile(script, kind, 'everything')).toEqual([]);
      expect(await compile(script, kind, 'browser')).toEqual([]);
    },
  );

  test('compiles a program that imports the core alone', async () => {
    expect(await compile(script, 'legacy', 'core-alone')).toEqual([]);
  });

  test.concurrent.each(Object.keys(kinds))(
    'names the fault in the first four lines of each error with %s decorators',
    async (kind) => {
      const errors = (await compile(script, kind, 'wrong')).map(({ file, line, text }) => ({
        file,
        line,
        text: text.split('\n').slice(0, 4).join('\n'),
      }));
      expect(errors).toEqual(expectedErrors());
    },
  );
});

describe.each(compilers.slice(0, firstChecked))('tsc $version', ({ script }) => {
  test.each(Object.keys(kinds))(
    'compiles an app whose callbacks are annotated, with skipLibCheck and %s decorators',
    async (kind) => {
      expect(await compile(script, kind, 'unchecked')).toEqual([]);
    },
  );
});
