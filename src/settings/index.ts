// The entry point unthread/settings.
export type { FileOptions } from './files/location.js';
export { settingsHelp, type HelpOptions } from './help.js';
export {
  explainSettings,
  readSettings,
  type ReadSettingsOptions,
  type SettingsFile,
  type SettingValues,
} from './read-settings.js';
export { maskSecrets } from './secrets/known.js';
export { setting, type OptionalSetting, type Setting, type SettingOptions } from './setting.js';
export { SettingsError, type SettingsProblem } from './settings-error.js';
export type { StandardSchema } from './standard-schema.js';
export { openSettings, type OpenSettingsOptions } from './store/open-settings.js';
export type { SettingsStore, WatchOptions } from './store/store.js';
