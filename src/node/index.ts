// The entry point unthread/node: running a container as a Node process.
export type { RunAppOptions } from './options.js';
export { runApp } from './run-app.js';
