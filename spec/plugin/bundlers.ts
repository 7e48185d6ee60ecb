/** The four bundlers behind one face. Each leaves drawlist itself out, and writes an ES module. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { RollupLog } from 'rollup';
import type { Stats } from 'webpack';
import plugin, { type PluginOptions } from 'drawlist/plugin';

const EXTERNAL = /^drawlist(\/|$)/;

/** The messages of a build. With no error, `out/main.mjs` has been written. */
export interface Outcome {
  errors: string[];
  warnings: string[];
}

/** Builds `main.js`, with `@` for the folder `src`. With `watch` it goes on, and gives a way to stop. */
type Build = (
  folder: string,
  options: PluginOptions | undefined,
  onBuild: (outcome: Outcome) => void,
  watch: boolean,
) => Promise<(() => unknown) | void>;

const esbuild: Build = async (folder, options, onBuild, watch) => {
  const { context } = await import('esbuild');
  const texts = (messages: { text: string }[]) => messages.map(({ text }) => text);
  const building = await context({
    absWorkingDir: folder,
    entryPoints: ['main.js'],
    outfile: 'out/main.mjs',
    bundle: true,
    format: 'esm',
    external: ['drawlist'],
    alias: { '@': join(folder, 'src') },
    logLevel: 'silent',
    plugins: [
      plugin.esbuild(options),
      {
        name: 'report',
        setup: (build) =>
          build.onEnd(({ errors, warnings }) =>
            onBuild({ errors: texts(errors), warnings: texts(warnings) }),
          ),
      },
    ],
  });
  if (watch) return building.watch().then(() => () => building.dispose());
  await building.rebuild().catch(() => {});
  await building.dispose();
};

type WatchEvent = { code: string; error?: Error; result?: { close(): unknown } };

interface Watcher {
  on(name: 'event', listener: (event: WatchEvent) => void): unknown;
  close(): unknown;
}

function followRollup(watcher: Watcher, warnings: string[], onBuild: (outcome: Outcome) => void) {
  watcher.on('event', ({ code, error, result }) => {
    result?.close();
    if (code !== 'BUNDLE_END' && code !== 'ERROR') return;
    onBuild({ errors: error ? [error.message] : [], warnings: warnings.splice(0) });
  });
  return () => watcher.close();
}

const errorsOf = (building: Promise<unknown>) =>
  building.then(
    () => [],
    (error) => [error.message],
  );

const rollup: Build = async (folder, options, onBuild, watch) => {
  const api = await import('rollup');
  const warnings: string[] = [];
  const alias = {
    name: 'alias',
    resolveId: (id: string) => (id.startsWith('@/') ? join(folder, 'src', id.slice(2)) : null),
  };
  const config = {
    input: join(folder, 'main.js'),
    external: EXTERNAL,
    plugins: [plugin.rollup(options), alias],
    onwarn: ({ message, plugin: from }: RollupLog) => void (from && warnings.push(message)),
    output: { file: join(folder, 'out/main.mjs') },
  };
  if (watch) return followRollup(api.watch(config), warnings, onBuild);
  const errors = await errorsOf(api.rollup(config).then((built) => built.write(config.output)));
  onBuild({ errors, warnings });
};

export function viteConfig(folder: string, options?: PluginOptions) {
  return {
    root: folder,
    configFile: false as const,
    logLevel: 'silent' as const,
    plugins: [plugin.vite(options)],
    resolve: { alias: { '@': join(folder, 'src') } },
  };
}

const vite: Build = async (folder, options, onBuild, watch) => {
  const { build } = await import('vite');
  const warnings: string[] = [];
  const building = build({
    ...viteConfig(folder, options),
    build: {
      lib: { entry: 'main.js', formats: ['es'], fileName: () => 'main.mjs' },
      outDir: 'out',
      watch: watch ? {} : null,
      rolldownOptions: { external: EXTERNAL, onwarn: ({ message }) => void warnings.push(message) },
    },
  });
  if (watch) return followRollup((await building) as Watcher, warnings, onBuild);
  onBuild({ errors: await errorsOf(building), warnings });
};

const webpack: Build = async (folder, options, onBuild, watch) => {
  const { default: createCompiler } = await import('webpack');
  const compiler = createCompiler({
    context: folder,
    mode: 'none',
    entry: './main.js',
    experiments: { outputModule: true },
    output: { path: join(folder, 'out'), filename: 'main.mjs', library: { type: 'module' } },
    externals: EXTERNAL,
    resolve: { alias: { '@': join(folder, 'src') } },
    plugins: [plugin.webpack(options)],
  });
  const report = (error: Error | null, stats?: Stats) => {
    const { errors, warnings } = stats?.compilation ?? { errors: [error!], warnings: [] };
    const texts = (all: Error[]) => all.map(({ message }) => message);
    onBuild({ errors: texts(errors), warnings: texts(warnings) });
  };
  if (!watch) return new Promise((done) => compiler.run((...all) => done(report(...all))));
  const watching = compiler.watch({}, report)!;
  return () => new Promise((done) => watching.close(done));
};

export const BUNDLERS = { esbuild, rollup, vite, webpack };

export async function buildOnce(build: Build, folder: string, options?: PluginOptions) {
  let outcome!: Outcome;
  await build(folder, options, (given) => (outcome = given), false);
  return outcome;
}

let imports = 0;

/** Runs what was built. */
export function importBuilt(folder: string) {
  return import(`${pathToFileURL(join(folder, 'out/main.mjs'))}?${imports++}`);
}
