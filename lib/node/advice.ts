/** What to tell a user whose machine gives no WebGPU adapter. */
import { isMainThread } from 'node:worker_threads';
import { installHint } from './peers.js';
import { findArchive, peerRunsHere, SWIFTSHADER_PEER } from './swiftshader.js';
import { softwareDrivers, type Driver } from './vulkan-drivers.js';

const OTHER_SYSTEMS: Partial<Record<NodeJS.Platform, string>> = {
  darwin:
    "Dawn needs Metal, which a virtual machine or a sandbox may hide; run outside it, or use type 'webgl'",
  win32: "Dawn needs Direct3D 12; update Windows and the graphics driver, or use type 'webgl'",
};

/** How to get a driver that works on this system. */
export function driverAdvice(): string {
  const system = installHint('libvulkan1 chromium-common');
  if (!peerRunsHere()) return OTHER_SYSTEMS[process.platform] ?? `for a software driver, ${system}`;
  if (findArchive() === undefined) {
    return `for a software driver run: npm install ${SWIFTSHADER_PEER}@147`;
  }
  return `${SWIFTSHADER_PEER} is installed, and has a software driver; for another, ${system}`;
}

/** The cause and the fix, for when no driver gave an adapter of the kind that was asked for. */
export function whyNoAdapter(driver: Driver, software: boolean): string {
  const isLinux = process.platform === 'linux';
  if (software && !isLinux && driver === undefined) {
    return `the software driver, from ${SWIFTSHADER_PEER}, is for Linux only; turn "software" off here`;
  }
  const usable = isLinux && !isMainThread ? (driver ?? softwareDrivers().at(0)) : undefined;
  if (usable !== undefined) {
    return (
      'a worker thread cannot choose a Vulkan driver; ' +
      `start Node as: VK_ICD_FILENAMES=${usable} node ..., or use type 'webgl'`
    );
  }
  if (driver !== undefined) {
    const problem = software ? 'gets no software adapter from' : 'cannot use';
    return `Dawn ${problem} the Vulkan driver ${driver}, so leave it out to have one found; ${driverAdvice()}`;
  }
  const missing = software ? 'no software driver' : 'neither a GPU nor a software driver';
  return `Dawn found ${missing}; ${driverAdvice()}`;
}
