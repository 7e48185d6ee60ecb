/**
 * Configuration for the command line and the test helpers. The library itself never reads it.
 *
 *     const config = loadConfig({ flags: { 'core.backend': options.backend } });
 *     config.values['image.threshold'];                       // typed; paths are absolute
 *     for (const notice of config.notices) console.error(notice);
 *
 *     config.settings;                                        // list: { key, value, scope, origin }
 *     getSetting(config, 'Core.Backend');                     // get, by a name that a user typed
 *     setConfig('core.backend', 'webgl', { scope: 'user' });  // set, keeping comments
 *
 *     const log = createDebugLog(config.values);
 *     log('backend', 'passed over webgpu');
 *
 * All of it is synchronous, and only the debug log prints: showing `notices` is the caller's job.
 * `setConfig` does not load the other layers, so it can mend a value that `loadConfig` refuses.
 *
 * Project files come with other people's code. They cannot name a program, a driver or a log file,
 * or a golden folder outside the project.
 */
export { createDebugLog, type DebugLog } from './debug-log.js';
export { setConfig, type SetOptions } from './edit.js';
export type { ConfigKey, ConfigValues } from './keys.js';
export type { Flags, Scope } from './layers.js';
export { getSetting, loadConfig, type Config, type LoadOptions, type Setting } from './load.js';
export { FILE_SCOPES, type FileScope } from './locations.js';
