// The entry point unthread/testing.
export { containerPerTest, type PerTestOptions } from './container-per-test.js';
export type { TestContainerOptions } from './test-child.js';
export { withContainer } from './with-container.js';
export { isolate, type Isolated, type IsolateOptions } from './isolate.js';
