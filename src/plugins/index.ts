// The entry point unthread/plugins.
export { discoverModules } from './discover-modules.js';
export type { DiscoverOptions } from './options.js';
export { PluginError, type PluginErrorCode } from './plugin-error.js';
