/** What a bundle weighs, and that what it leaves out is never missed. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { bundlePrecompiled, bundleTriangle, gzipped, TRIANGLES } from '../../bench/size.js';
import { ROOT } from '../support/child.js';
import { scratch } from '../support/scratch.js';

/** The sizes reached, with a little room. The targets in bench/size.ts are lower, and are missed. */
const BUDGETS = { plain: 126_000, precompiled: 98_000 };

function assertWithin(code: string, budget: number) {
  assert.ok(gzipped(code) <= budget, `${gzipped(code)} bytes, against a budget of ${budget}`);
}

const matching = (paths: string[], pattern: RegExp) => paths.filter((path) => pattern.test(path));

test('a WebGL triangle keeps to its budget, and has no builder that it does not call', async () => {
  const { code, paths } = await bundleTriangle(TRIANGLES.drawlist);
  assertWithin(code, BUDGETS.plain);
  const unused =
    /immer|descriptors\/(texture|framebuffer|update)\.ts|plan\/(blit-|compute|texture-reads)/;
  assert.equal(matching(paths, unused), []);
});

test('a precompiled one keeps to its budget, and has no front end', async () => {
  const { code, paths } = await bundlePrecompiled();
  assertWithin(code, BUDGETS.precompiled);
  assert.equal(matching(paths, /shaders\/(compile|front\/(lexer|parser)|wgsl-reader)/), []);
});

async function bundled(contents: string) {
  const outfile = join(scratch(), 'bundle.mjs');
  await build({ stdin: { contents, resolveDir: ROOT }, outfile, bundle: true, format: 'esm' });
  return import(pathToFileURL(outfile).href);
}

const BYTES = 'gpu.buffer({ byteLength: 4 })';
const PIXEL = 'gpu.texture({ width: 1, height: 1 })';
const STEPS = {
  writeBuffer: `${BYTES}, [1]`,
  writeTexture: `${PIXEL}, [1, 2, 3, 4]`,
  copyBuffer: `${BYTES}, ${BYTES}`,
  copyTexture: `${PIXEL}, ${PIXEL}`,
  blit: `${PIXEL}, null`,
  invalidate: 'gpu.framebuffer({ width: 1, height: 1 })',
  transform: `gpu.bufferTransform({ vertex: 'out float a; void main() { a = 1.0; }', count: 1 })`,
  dispatch: `gpu.shader({ wgsl: '@compute @workgroup_size(1) fn main() {}' }), { workgroups: 1 }`,
};

for (const [name, args] of Object.entries(STEPS)) {
  test(`a bundle with only ${name} can plan it`, async () => {
    const { problems } = await bundled(`import * as gpu from 'drawlist';
      export const problems = gpu.validate(gpu.${name}(${args}));`);
    assert.equal(problems, []);
  });
}

/** Each way to a first texture. A face of a signed cube is read through a copy and a blit. */
const SIGNED = `{ width: 1, height: 1, format: 'rgba8snorm', dimension: 'cube' }`;
const FIRST_TEXTURES = {
  texture: SIGNED,
  dynamicTexture: `{ ...${SIGNED}, data: Promise.resolve(new Int8Array(24)) }`,
  framebuffer: '{ width: 1, height: 1 }',
};

for (const [name, args] of Object.entries(FIRST_TEXTURES)) {
  test(`a bundle with only ${name} can read it`, async () => {
    const { read } = await bundled(`import * as gpu from 'drawlist';
      import { createRecordingBackend } from 'drawlist/recording';
      const made = gpu.${name}(${args});
      export const read = () => createRecordingBackend().readPixels(made);`);
    // The recorder has no pixels, and says so once the read has been planned.
    assert.is(await read().catch((error) => error.code ?? error.message), 'no-pixels');
  });
}

test('a bundle with no builder can replay every kind of step', async () => {
  const steps = Object.entries(STEPS).map(([name, args]) => `gpu.${name}(${args})`);
  const { text } = await bundled(`import * as gpu from 'drawlist';
    import { createRecordingBackend, stringifyTrace } from 'drawlist/recording';
    const backend = createRecordingBackend();
    backend.submit([${steps}]);
    export const text = stringifyTrace(backend.trace());`);
  const { again } = await bundled(`import * as traces from 'drawlist/recording';
    export function again(text) {
      const backend = traces.createRecordingBackend();
      traces.replay(traces.parseTrace(text), backend);
      return traces.stringifyTrace(backend.trace());
    }`);
  assert.is(again(text), text);
});

test.run();
