/** What the specs of Vulkan drivers share. They use the built package, which starts faster. */
import { printedJson, startNode } from '../support/child.js';

/** Module text after which the software driver's package is found at `entry`, or else not at all. */
export const movePeer = (entry?: string) => `
  const { default: Module } = await import('node:module');
  const resolveFilename = Module._resolveFilename;
  Module._resolveFilename = (name, ...rest) => resolveFilename(
    name === '@sparticuz/chromium' ? ${JSON.stringify(entry ?? 'is-not-installed')} : name, ...rest);`;

/** Module text after which these paths seem to exist (true) or not (false), by how they end. */
export const pretendPaths = (endings: Record<string, boolean>) => `
  const { default: fs } = await import('node:fs');
  const { existsSync } = fs;
  fs.existsSync = (path) => Object.entries(${JSON.stringify(endings)})
    .find(([ending]) => String(path).endsWith(ending))?.[1] ?? existsSync(path);
  (await import('node:module')).syncBuiltinESMExports();`;

/** Hides the SwiftShader of installed browsers, which are the only manifests that are not in a cache. */
export const NO_BROWSER = pretendPaths(
  Object.fromEntries(
    ['chromium', 'chromium-browser', 'chrome', 'msedge'].map((folder) => [
      `/${folder}/vk_swiftshader_icd.json`,
      false,
    ]),
  ),
);

const NO_VARIABLES = { VK_ICD_FILENAMES: undefined, VK_DRIVER_FILES: undefined };

/** Module text that clears a pixel, and prints its red and the Vulkan libraries in use, or the error. */
export const drawWith = (options: object) => `
  const { pass } = await import('drawlist');
  const { createBackend } = await import('drawlist/node');
  try {
    const backend = await createBackend({ width: 1, height: 1, ...${JSON.stringify(options)} });
    backend.submit(pass({ clearColor: [0.4, 0, 0, 1] }));
    const [red] = (await backend.readPixels()).data;
    const maps = (await import('node:fs')).readFileSync('/proc/self/maps', 'utf8');
    const libraries = [...new Set(maps.match(/\\/\\S*(libvulkan\\.|libvk_)\\S*/g))].sort();
    console.log(JSON.stringify({ red, libraries }));
    backend.destroy();
  } catch ({ code, message }) {
    console.log(JSON.stringify({ code, message }));
  }`;

/** Runs module text, and gives the JSON that it prints, with its standard error. */
export async function reportOf(source: string, env = {}) {
  const args = ['--input-type=module', '-e', source];
  const outcome = await startNode(args, { ...NO_VARIABLES, ...env }).ended;
  return { ...printedJson(outcome), stderr: outcome.stderr };
}
