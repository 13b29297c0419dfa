// The entry point unthread/node: running a container as a Node process.
export { runApp, type RunAppOptions } from './run-app.js';
