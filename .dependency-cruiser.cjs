// Which source file may import which. Imports of types count like any other.

/** The core's folders. Each may import those before it. */
const layers = [
  'errors',
  'declare',
  'bind',
  'link',
  'store',
  'context',
  'closing',
  'resolve',
  'lifecycle',
  'container',
];

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    forbid('no-circle', {}, { circular: true }),
    forbid('no-unknown-import', {}, { couldNotResolve: true }),
    forbid(
      'only-the-layer-knows-tsyringe',
      { pathNot: '^src/(tsyringe/|index\\.ts$)' },
      { path: '^src/(tsyringe/|index\\.ts$)|node_modules/(tsyringe|reflect-metadata)/|^dist/' },
    ),
    forbid('the-core-loads-no-package', { path: '^src/core/' }, { pathNot: '^src/(core|shared)/' }),
    forbid('shared-imports-nothing', { path: '^src/shared/' }, { pathNot: '^src/shared/' }),
    forbid(
      'others-use-the-public-core',
      { pathNot: '^src/(core|tsyringe|cli)/' },
      { path: '^src/core/', pathNot: '^src/core/index\\.ts$' },
    ),
    // The command takes the linker's code from the app's copy of the package, and only types from here.
    forbid(
      'the-command-uses-the-public-core',
      { path: '^src/cli/' },
      { path: '^src/core/', pathNot: '^src/core/(index|seams)\\.ts$' },
    ),
    forbid(
      'the-command-takes-only-types-from-the-seams',
      { path: '^src/cli/' },
      { path: '^src/core/seams\\.ts$', dependencyTypesNot: ['type-only'] },
    ),
    forbid(
      'the-layer-uses-the-seams',
      { path: '^src/tsyringe/' },
      { path: '^src/core/', pathNot: '^src/core/(index|seams|declare/additions)\\.ts$' },
    ),
    ...layers
      .slice(0, -1)
      .map((layer, index) =>
        forbid(
          'the-core-points-one-way',
          { path: `^src/core/${layer}/` },
          { path: `^src/core/(${layers.slice(index + 1).join('|')})/` },
        ),
      ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default', 'types'],
    },
  },
};
