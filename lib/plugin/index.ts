/**
 * The plugin for Vite, esbuild, webpack and Rollup: shader files as text, shaders checked at build time,
 * and with `precompile` compiled then. It runs none of the program's code, and whatever it cannot
 * be sure of is left to run time, where it works as it does without the plugin.
 */
import { extname } from 'node:path';
import MagicString from 'magic-string';
import { createUnplugin, type UnpluginOptions } from 'unplugin';
import * as z from 'zod/mini';
import { DrawlistError } from '../errors.js';
import { resolveIncludes } from '../node/includes.js';
import { custom, options, parse } from '../schema.js';
import { bundlerOf, type Bundler } from './bundlers.js';
import { compileCalls, mayCompile } from './calls.js';
import { SHADER_FILE } from './imports.js';
import { isLibraryFile } from './library.js';
import { cutProse } from './prose.js';
import { parseScript, SCRIPT } from './scripts.js';

/** What the plugin takes. */
export interface PluginOptions {
  /** Compiles shaders at build time, and shortens drawlist's error messages. Default `false`. */
  readonly precompile?: boolean;
  /** Globs or regular expressions for the scripts whose `shader` calls are left to run time. */
  readonly exclude?: string | RegExp | readonly (string | RegExp)[];
}

/** The plugin for each bundler. */
export interface Plugins {
  /** For `plugins` in the configuration of Vite or Vitest. */
  vite(options?: PluginOptions): { name: string };
  /** For `plugins` in the configuration of Rollup. */
  rollup(options?: PluginOptions): { name: string };
  /** For `plugins` in the options of esbuild. */
  esbuild(options?: PluginOptions): { name: string; setup(build: unknown): void };
  /** For `plugins` in the configuration of webpack. */
  webpack(options?: PluginOptions): { apply(compiler: unknown): void };
}

const pattern = custom<string | RegExp>(
  'a glob or a regular expression',
  (value) => typeof value === 'string' || value instanceof RegExp,
);
const schema = options({
  precompile: z.optional(z.boolean()),
  exclude: z.optional(z.union([pattern, z.array(pattern)])),
});

function loadShaderFile(path: string, bundler: Bundler): string {
  try {
    return `export default ${JSON.stringify(resolveIncludes(path, bundler.watch).text)};\n`;
  } catch (error) {
    if (!(error instanceof DrawlistError)) throw error;
    const [, file = path, line = 1] = /^(.*?)(?::(\d+))?$/.exec(error.place ?? '') ?? [];
    const text = `${error.name} [${error.code}]: ${error.reason}`;
    bundler.fail(text, { path: file, line: Number(line), column: 1 });
    return 'export default "";\n';
  }
}

async function transformScript(
  path: string,
  code: string,
  bundler: Bundler,
  precompiles: boolean,
): Promise<MagicString | undefined> {
  const isLibrary = isLibraryFile(path);
  const hasCalls = mayCompile(code) && (precompiles || !isLibrary);
  const hasProse = precompiles && isLibrary;
  const script = (hasCalls || hasProse) && parseScript(path, code);
  if (!script) return undefined;
  const edits = new MagicString(code);
  if (hasCalls) await compileCalls(script, bundler, precompiles ? edits : undefined);
  if (hasProse) cutProse(script, edits);
  return edits.hasChanged() ? edits : undefined;
}

function createPlugin(given: PluginOptions = {}): UnpluginOptions {
  const { precompile = false, exclude } = parse(schema, given, 'drawlist/plugin');
  let precompiles = precompile;
  let esbuildLoaders: Record<string, string> = {};
  return {
    name: 'drawlist',
    // Lines are those of the file only until another plugin has rewritten it.
    enforce: 'pre',
    load: {
      filter: { id: SHADER_FILE },
      handler(path) {
        return { code: loadShaderFile(path, bundlerOf(this)), map: null };
      },
    },
    transform: {
      filter: { id: { include: SCRIPT, exclude } },
      async handler(code, path) {
        const edits = await transformScript(path, code, bundlerOf(this), precompiles);
        if (!edits) return undefined;
        const map = edits.generateMap({ source: path, includeContent: true, hires: 'boundary' });
        return { code: edits.toString(), map };
      },
    },
    vite: {
      // The development server bundles nothing, and whole messages are worth more there.
      configResolved({ command }) {
        precompiles = precompile && command === 'build';
      },
    },
    esbuild: {
      config({ loader = {} }) {
        esbuildLoaders = loader;
      },
      loader(_code, path) {
        if (SHADER_FILE.test(path)) return 'js';
        const extension = extname(path);
        return (esbuildLoaders[extension] ?? extension.replace(/^\.[cm]?/, '')) as 'js';
      },
    },
  };
}

/** Imports shader files as text, checks shaders at build time, and can precompile them. */
const plugin = /* @__PURE__ */ createUnplugin(createPlugin) as Plugins;

export default plugin;
