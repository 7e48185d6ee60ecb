/** Equal content gives one `Program`, whether it was compiled now or at build time. */
import { createCache } from './cache.js';
import type { ShaderSources } from './compile.js';
import type { ShaderModule } from './modules/module.js';
import { canonical, contentOf } from './modules/order.js';
import type { Program } from './program.js';

const CACHED_PROGRAMS = 128;
const CACHED_CHARACTERS = 1_000_000;

export const sharedProgram = /* @__PURE__ */ createCache<Program>(
  CACHED_PROGRAMS,
  CACHED_CHARACTERS,
);

/** All that a program depends on. `modules` are those of the sources, from `orderModules`. */
export function programKey(sources: ShaderSources, modules: readonly ShaderModule[]): string {
  const { vertex, fragment, defines = {}, replace = {}, elementwise } = sources;
  const settings = canonical([vertex.length, fragment?.length, defines, replace, elementwise]);
  return [settings, vertex, fragment, ...modules.map(contentOf)].join('\n');
}
