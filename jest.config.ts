/**
 * @jest-config-loader ts-node
 * @jest-config-loader-options {"transpileOnly": true}
 */
// Jest's projects. `npm test` runs `default`, `test:compat` runs `compat`, and `test:slow` the rest.
import type { Config } from 'jest';

const ignored = ['/node_modules/', '/fixtures/', '/tests/compat/'];

const project = (displayName: string, config: Config) => ({
  displayName,
  testEnvironment: 'node',
  roots: ['<rootDir>/tests', '<rootDir>/examples'],
  testPathIgnorePatterns: ignored,
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/tests/tsconfig.json' }] },
  setupFilesAfterEnv: ['<rootDir>/tests/support/release-storage.ts'],
  // In Jest's sandbox each use of a global goes through a proxy, which is slow in a loop.
  sandboxInjectedGlobals: ['Array', 'Map', 'Math', 'Object', 'Promise', 'Set', 'Symbol'],
  ...config,
  moduleNameMapper: {
    '^unthread$': '<rootDir>/src/index.ts',
    ...config.moduleNameMapper,
    '^unthread/(fastify|express|hono)$': '<rootDir>/src/http/$1/index.ts',
    '^unthread/([a-z]+)$': '<rootDir>/src/$1/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1'],
  },
});

/** The core's tests again, with every node compiled at its first use rather than once it is hot. */
const compiled = {
  // Express cannot load without code generation, and the others meet no compiled node.
  testMatch: [
    '<rootDir>/tests/{core,tsyringe}/**/!(routing-controllers|*.slow|phases-model).test.ts',
  ],
  moduleNameMapper: { '/hot\\.js$': '<rootDir>/tests/support/always-hot.ts' },
};

export default {
  testTimeout: 60_000,
  maxWorkers: '100%',
  // A worker holds on to the sandboxes of finished files. Left to grow to a gigabyte, it takes longer
  // to free that than Jest waits for it to exit, and every gc() in a test has to go through it all.
  workerIdleMemoryLimit: '400MB',
  projects: [
    project('default', { testMatch: ['**/!(*.slow).test.ts'] }),
    // These spend their time in the compiler, in whole programs, in writing to the disk, or in waiting.
    project('slow', { testMatch: ['**/*.slow.test.ts'] }),
    project('core', {
      testMatch: ['<rootDir>/tests/core/**/!(*.slow).test.ts'],
      moduleNameMapper: {
        '^unthread$': '<rootDir>/src/core/index.ts',
        '^(tsyringe|reflect-metadata.*)$': '<rootDir>/tests/support/no-packages.ts',
      },
    }),
    project('generated', compiled),
    project('no-codegen', {
      ...compiled,
      setupFiles: ['<rootDir>/tests/support/forbid-codegen.ts'],
    }),
    project('compat', {
      testMatch: ['<rootDir>/tests/compat/**/*.test.ts'],
      testPathIgnorePatterns: ['/node_modules/', '/fixtures/'],
      modulePathIgnorePatterns: ['/tests/compat/[^/]+/node_modules/'],
      sandboxInjectedGlobals: [],
    }),
  ],
};
