/** Where Dawn may find a Vulkan driver on this machine. */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { findProgram } from './environment.js';

const SWIFTSHADER = 'vk_swiftshader_icd.json';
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
const MANIFEST_FOLDERS = ['/etc', '/usr/share', '/usr/local/share'];
const DRIVER_VARIABLES = ['VK_DRIVER_FILES', 'VK_ICD_FILENAMES'];

/** The variables that make the Vulkan loader, old or new, use only this driver. */
export function driverVariables(manifest: string): Record<string, string> {
  return Object.fromEntries(DRIVER_VARIABLES.map((name) => [name, manifest]));
}

/** The manifests of SwiftShader, the software driver that Chromium's family of browsers ships. */
export function softwareDrivers(): string[] {
  const besideBrowsers = BROWSERS.flatMap((name) => findProgram(name) ?? []).map((program) =>
    dirname(realpathSync(program)),
  );
  const folders = new Set([...besideBrowsers, ...BROWSER_FOLDERS]);
  return [...folders].map((folder) => join(folder, SWIFTSHADER)).filter(existsSync);
}

function hasManifests(root: string): boolean {
  try {
    return readdirSync(join(root, 'vulkan', 'icd.d')).length > 0;
  } catch {
    return false;
  }
}

/**
 * The drivers to try, best first; `undefined` stands for the system's own. Dawn prints warnings
 * that cannot be turned off when it finds nothing, so hopeless tries are left out.
 */
export function driversToTry(): (string | undefined)[] {
  if (process.platform !== 'linux') return [undefined];
  // The variables that a worker thread sets are its own, and the Vulkan loader does not see them.
  const software = isMainThread ? softwareDrivers() : [];
  const chosenByUser = DRIVER_VARIABLES.some((name) => process.env[name]);
  if (chosenByUser) return [undefined, ...software];
  if (!MANIFEST_FOLDERS.some(hasManifests)) return software;
  return GPU_DEVICES.some(existsSync) ? [undefined, ...software] : [...software, undefined];
}
