// The entry point unthread/plugins.
export { discoverModules, type DiscoverOptions } from './discover-modules.js';
export { PluginError, type PluginErrorCode } from './plugin-error.js';
