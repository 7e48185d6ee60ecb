/** What the plugin needs of a bundler, where unplugin leaves the bundlers different. */
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, resolve as resolvePath } from 'node:path';
import type { UnpluginBuildContext, UnpluginContext, UnpluginMessage } from 'unplugin';
import type { FilePlace } from './origins.js';

export interface Bundler {
  /** The file that the bundler takes for an import, if it is one on disk. */
  readonly resolve: (specifier: string, importer: string) => Promise<string | undefined>;
  readonly watch: (path: string) => void;
  readonly warn: (text: string, place: FilePlace) => void;
  /** Rollup and Vite throw here, and the others go on. */
  readonly fail: (text: string, place: FilePlace) => void;
}

type Context = UnpluginBuildContext & UnpluginContext;

interface RollupResolver {
  resolve?(specifier: string, importer: string): Promise<{ id: string; external: unknown } | null>;
}

async function resolveBy(context: Context, specifier: string, importer: string): Promise<unknown> {
  const native = context.getNativeBuildContext?.();
  const resolveDir = dirname(importer);
  if (native?.framework === 'esbuild') {
    const kind = 'import-statement';
    const found = await native.build.resolve(specifier, { importer, resolveDir, kind });
    return !found.external && found.namespace === 'file' && found.path + found.suffix;
  }
  if (native?.framework === 'webpack' || native?.framework === 'rspack') {
    const resolve = native.loaderContext?.getResolve({ dependencyType: 'esm' });
    return resolve?.(resolveDir, specifier)?.catch(() => undefined);
  }
  const found = await (context as RollupResolver).resolve?.(specifier, importer);
  return found && !found.external && found.id;
}

/** The place is in the text too, since webpack shows no other. */
function messageOf(text: string, { path, line, column }: FilePlace): UnpluginMessage {
  const file = resolvePath(path);
  return { message: `${file}:${line}:${column}: ${text}`, loc: { file, line, column: column - 1 } };
}

/** @internal So that the declarations need no types of any bundler. */
export function bundlerOf(context: Context): Bundler {
  return {
    async resolve(specifier, importer) {
      const path = await resolveBy(context, specifier, importer);
      return typeof path === 'string' && isAbsolute(path) && existsSync(path) ? path : undefined;
    },
    watch: (path) => context.addWatchFile(path),
    warn: (text, place) => context.warn(messageOf(text, place)),
    fail: (text, place) => context.error(messageOf(text, place)),
  };
}
