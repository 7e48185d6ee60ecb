/** The size of a WebGL triangle, bundled, minified and gzipped. */
import { posix } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { ROOT } from './harness/processes.js';
import { kB, reported, type Result, type Settings } from './harness/result.js';

const MOST_BYTES = 60_000;
const WGSL_FOLDERS = /^lib\/(shaders\/wgsl|backends\/webgpu)\//;
const TOP_FILES = 25;

/** Each library's module in triangles/. */
export const TRIANGLES = { drawlist: 'drawlist', regl: 'regl', 'luma.gl': 'luma' };

type Part = [path: string, minifiedBytes: number];

export async function bundleTriangle(module: string): Promise<{ code: string; parts: Part[] }> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [`bench/triangles/${module}.ts`],
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
    metafile: true,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const parts = Object.entries(inputs).map(([path, input]): Part => [path, input.bytesInOutput]);
  return { code: outputFiles[0].text, parts: parts.filter(([, bytes]) => bytes > 0) };
}

function gzipped(code: string): number {
  return gzipSync(code, { level: 9 }).length;
}

function printLargest(title: string, parts: Part[], total: number, most?: number): void {
  console.log(`\nminified   share  ${title}`);
  for (const [path, bytes] of parts.toSorted(([, a], [, b]) => b - a).slice(0, most)) {
    const share = `${((100 * bytes) / total).toFixed(1)}%`;
    console.log(`${kB(bytes).padStart(8)}  ${share.padStart(6)}  ${path}`);
  }
}

function printBreakdown(parts: Part[], total: number): void {
  const folders = new Map<string, number>();
  for (const [path, bytes] of parts) {
    const folder = /node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? posix.dirname(path);
    folders.set(folder, (folders.get(folder) ?? 0) + bytes);
  }
  printLargest('folder', [...folders], total);
  printLargest('file', parts, total, TOP_FILES);
  console.log();
}

export async function run({ profile }: Settings): Promise<Result[]> {
  const { drawlist, ...peers } = TRIANGLES;
  const { code, parts } = await bundleTriangle(drawlist);
  if (profile) printBreakdown(parts, code.length);
  const wgsl = parts.map(([path]) => path).filter((path) => WGSL_FOLDERS.test(path));
  const results: Result[] = [
    {
      name: 'bundled WebGL triangle, gzipped: drawlist',
      figure: `${kB(gzipped(code))} (${kB(code.length)} minified)`,
      target: `at most ${MOST_BYTES / 1000} kB`,
      met: gzipped(code) <= MOST_BYTES,
    },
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
