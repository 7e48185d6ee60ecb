/** Where Dawn may find a Vulkan driver on this machine, and the loader that reaches it. */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { findProgram, loadLibrary } from './environment.js';
import { peerDriver, SWIFTSHADER_MANIFEST, VULKAN_LOADER } from './swiftshader.js';

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome', 'microsoft-edge'];
const BROWSER_FOLDERS = [
  '/usr/lib/chromium',
  '/usr/lib/chromium-browser',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
  '/opt/microsoft/msedge',
  '/snap/chromium/current/usr/lib/chromium-browser',
];
const GPU_DEVICES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg', '/dev/kgsl-3d0', '/dev/mali0'];
const SYSTEM_FOLDERS = ['/etc', '/etc/xdg', '/usr/local/etc', '/usr/share', '/usr/local/share'];
const DRIVER_VARIABLES = ['VK_DRIVER_FILES', 'VK_ICD_FILENAMES'];

/** A driver's manifest. `undefined` stands for the drivers that the Vulkan loader finds by itself. */
export type Driver = string | undefined;

/** The variables that make the Vulkan loader, old or new, use only this driver. */
export function driverVariables(manifest: string): Record<string, string> {
  return Object.fromEntries(DRIVER_VARIABLES.map((name) => [name, manifest]));
}

/** The driver that the user's variables name, if they do. */
export function driverInEnvironment(): string | undefined {
  return DRIVER_VARIABLES.map((name) => process.env[name]).find(Boolean);
}

function browserDrivers(): string[] {
  const besideBrowsers = BROWSERS.flatMap((name) => findProgram(name) ?? []).map((program) =>
    dirname(realpathSync(program)),
  );
  const folders = new Set([...besideBrowsers, ...BROWSER_FOLDERS]);
  return [...folders].map((folder) => join(folder, SWIFTSHADER_MANIFEST)).filter(existsSync);
}

/**
 * The manifests of SwiftShader: the peer's, then those that Chromium's family of browsers ships.
 * If the peer's cannot be unpacked, that is an error only when there is no other.
 */
export function softwareDrivers(): string[] {
  const others = browserDrivers();
  try {
    const own = peerDriver();
    return own === undefined ? others : [own, ...others];
  } catch (error) {
    if (others.length === 0) throw error;
    return others;
  }
}

/** The folders in which the Vulkan loader looks for `vulkan/icd.d`. */
function searchPath(): string[] {
  const { HOME, XDG_CONFIG_HOME, XDG_CONFIG_DIRS, XDG_DATA_HOME, XDG_DATA_DIRS } = process.env;
  const lists = [
    XDG_CONFIG_HOME || (HOME && join(HOME, '.config')),
    XDG_CONFIG_DIRS || '/etc/xdg',
    '/usr/local/etc:/etc',
    XDG_DATA_HOME || (HOME && join(HOME, '.local/share')),
    XDG_DATA_DIRS || '/usr/local/share:/usr/share',
  ];
  return lists.flatMap((list) => (list ? list.split(delimiter) : []));
}

function hasManifests(root: string): boolean {
  try {
    return readdirSync(join(root, 'vulkan', 'icd.d')).some((name) => name.endsWith('.json'));
  } catch {
    return false;
  }
}

/**
 * The drivers to try, best first. Dawn prints warnings that cannot be turned off when it finds
 * nothing, so hopeless tries are left out. Nothing is unpacked until its turn comes.
 */
export function* driversToTry(): Generator<Driver> {
  if (process.platform !== 'linux') return yield undefined;
  const roots = searchPath().filter(hasManifests);
  const addedByUser =
    Boolean(driverInEnvironment() || process.env.VK_ADD_DRIVER_FILES) ||
    roots.some((root) => !SYSTEM_FOLDERS.includes(resolve(root)));
  // Distributions install drivers for GPUs that the machine does not have.
  const isLikely = addedByUser || (roots.length > 0 && GPU_DEVICES.some(existsSync));
  if (isLikely) yield undefined;
  // The variables that a worker thread sets are its own, and the Vulkan loader does not see them.
  if (isMainThread) yield* softwareDrivers();
  if (!isLikely && roots.length > 0) yield undefined;
}

function tryLibrary(path: string): boolean {
  try {
    loadLibrary(path);
    return true;
  } catch {
    return false;
  }
}

function tryLoaderBeside(manifest: Driver): boolean {
  if (!manifest?.endsWith(SWIFTSHADER_MANIFEST)) return false;
  return tryLibrary(resolve(dirname(manifest), VULKAN_LOADER));
}

/**
 * Dawn opens the Vulkan loader by its bare name, and so gets the first one that the process loaded.
 * SwiftShader comes with its own. Other drivers take the system's, or without one the peer's.
 */
export function preloadLoader(driver: Driver): void {
  if (process.platform !== 'linux') return;
  const manifest = driver ?? driverInEnvironment();
  // A variable may name the peer's driver before it is unpacked, as in a new container.
  if (manifest?.endsWith(SWIFTSHADER_MANIFEST) && !existsSync(manifest)) softwareDrivers();
  if (tryLoaderBeside(manifest) || tryLibrary(VULKAN_LOADER)) return;
  softwareDrivers().some(tryLoaderBeside);
}
