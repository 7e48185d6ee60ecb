/** The size of a WebGL triangle, bundled, minified and gzipped. */
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, type OnResolveArgs, type OnResolveResult, type Plugin } from 'esbuild';
import plugin from 'drawlist/plugin';
import { ROOT } from './harness/processes.js';
import { kB, reported, type Result, type Settings } from './harness/result.js';

const TARGETS = { plain: 113_000, precompiled: 75_000 };
const WGSL_FOLDERS = /^lib\/(shaders\/wgsl|backends\/webgpu)\//;

/** Parts of the bundle, by the paths of their files. */
const PARTS = {
  'the GLSL front end': /lib.shaders.(front|compile|modules)/,
  'the GLSL emitters': /lib.shaders.glsl/,
  'the WGSL reader': /lib.shaders.wgsl-reader/,
  'all that handles shaders': /lib.shaders/,
  zod: /zod.mini/,
};

/** Each library's module in triangles/. */
export const TRIANGLES = { drawlist: 'drawlist', regl: 'regl', 'luma.gl': 'luma' };

export async function bundleTriangle(
  module: string,
  plugins: Plugin[] = [],
): Promise<{ code: string; paths: string[] }> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [`bench/triangles/${module}.ts`],
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
    metafile: true,
    plugins,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const paths = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
  return { code: outputFiles[0].text, paths };
}

export function gzipped(code: string): number {
  return gzipSync(code, { level: 9 }).length;
}

/** The part stays an import, so that all which calls it stays whole. */
function leavingOut(part: RegExp): Plugin {
  const resolve = ({ resolveDir, path }: OnResolveArgs): OnResolveResult | undefined =>
    part.test(join(resolveDir, path)) ? { path: 'part', external: true } : undefined;
  return { name: 'leave out', setup: (bundler) => bundler.onResolve({ filter: /./ }, resolve) };
}

async function printParts(module: string, total: number): Promise<void> {
  console.log('\n gzipped  less without this part, and what only it imports');
  for (const [name, filter] of Object.entries(PARTS)) {
    const { code } = await bundleTriangle(module, [leavingOut(filter)]);
    console.log(`${kB(total - gzipped(code)).padStart(8)}  ${name}`);
  }
  console.log();
}

export function bundlePrecompiled(): ReturnType<typeof bundleTriangle> {
  return bundleTriangle(TRIANGLES.drawlist, [plugin.esbuild({ precompile: true })]);
}

function sizeResult(name: string, code: string, target: number): Result {
  return {
    name: `bundled WebGL triangle, gzipped: ${name}`,
    figure: `${kB(gzipped(code))} (${kB(code.length)} minified)`,
    target: `at most ${target / 1000} kB`,
    met: gzipped(code) <= target,
  };
}

export async function run({ profile }: Settings): Promise<Result[]> {
  const { drawlist, ...peers } = TRIANGLES;
  const { code, paths } = await bundleTriangle(drawlist);
  if (profile) await printParts(drawlist, gzipped(code));
  const wgsl = paths.filter((path) => WGSL_FOLDERS.test(path));
  const results: Result[] = [
    sizeResult('drawlist', code, TARGETS.plain),
    sizeResult('drawlist, precompiled', (await bundlePrecompiled()).code, TARGETS.precompiled),
    {
      name: 'bundled WebGL triangle: WGSL emitter in it',
      figure: wgsl.join(', ') || 'none',
      target: 'none',
      met: wgsl.length === 0,
    },
  ];
  for (const [peer, module] of Object.entries(peers)) {
    const size = gzipped((await bundleTriangle(module)).code);
    results.push(reported(`bundled WebGL triangle, gzipped: ${peer}`, kB(size)));
  }
  return results;
}
