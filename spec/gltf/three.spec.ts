/** Each feature of glTF gives the picture that three.js gives, through the file's camera and lights. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadGltf, renderGltf } from 'drawlist/gltf';
import { createBackend, writePng } from 'drawlist/node';
import { openBrowser, type BrowserSession } from '../support/browser.js';
import { Builder } from './builder.js';
import { compress } from './compress.js';
import { FEATURES, fileOf } from './features.js';

const SIDE = 96;
const LEVELS = 4;
/** Rasterisers may place an edge a pixel apart. It shows as a step this large, or as a neighbour's colour. */
const EDGE = 24;
const IN_BROWSER = {
  'WebGL 1': { type: 'webgl', version: 1 },
  'WebGL 2': { type: 'webgl', version: 2 },
  WebGPU: { type: 'webgpu' },
};

let browser: BrowserSession<typeof import('./page.js')>;
const inNode = new Map();

test.before(async () => {
  browser = await openBrowser(new URL('page.ts', import.meta.url));
  for (const type of ['webgl', 'webgpu'] as const) {
    inNode.set(`Node's ${type}`, await createBackend({ type, width: SIDE, height: SIDE }));
  }
});
test.after(async () => {
  for (const backend of inNode.values()) backend.destroy();
  await browser?.close();
});

const gap = (a, at, b, other) =>
  Math.max(
    ...[0, 1, 2, 3].map((channel) => Math.abs(a[4 * at + channel] - b[4 * other + channel])),
  );

async function assertSame(actual: Uint8Array, expected: Uint8Array, what: string) {
  const steps = [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((x) => y * SIDE + x));
  let [drawn, wrong, onEdges, worst] = [0, 0, 0, 0];
  for (let at = 0; at < SIDE * SIDE; at++) {
    if (expected[4 * at + 3] > 0) drawn++;
    const off = gap(actual, at, expected, at);
    if (off <= LEVELS) continue;
    const isEdge = (step) =>
      gap(expected, at, expected, at + step) > EDGE || gap(actual, at, expected, at + step) <= 1;
    if (steps.some(isEdge)) onEdges++;
    else [wrong, worst] = [wrong + 1, Math.max(worst, off)];
  }
  assert.ok(drawn > 500, `${what}: three.js drew only ${drawn} pixels`);
  if (wrong === 0 && onEdges < 0.03 * SIDE * SIDE) return;
  for (const [name, data] of Object.entries({ actual, expected })) {
    const file = `out/gltf/${what.replace(/\W+/g, '-')}.${name}.png`;
    await writePng(file, {
      width: SIDE,
      height: SIDE,
      format: 'rgba8unorm',
      data,
      alpha: 'premultiplied',
    });
  }
  assert.unreachable(
    `${what}: ${wrong} pixels are off by up to ${worst}, and ${onEdges} on edges; see out/gltf/`,
  );
}

for (const [name, feature] of Object.entries(FEATURES)) {
  if (!new RegExp(process.env.CASES ?? '').test(name)) continue;
  test(name, async () => {
    const { times = [0], needsPlainBrdf, inBrowser, compression } = feature;
    const glb = new Uint8Array(fileOf(feature).glb());
    const expected = await browser.call('drawWithThree', glb, SIDE, times, needsPlainBrdf);
    const gltf = await loadGltf(compression ? await compress(glb, compression) : glb);
    assert.equal(gltf.warnings, []);
    for (const [index, time] of times.entries()) {
      for (const [target, backend] of inNode) {
        const { size, capabilities } = backend;
        const plain = { camera: 0, environment: 'none', antialias: false } as const;
        backend.submit(renderGltf(gltf, { size, capabilities, time, ...plain }));
        await assertSame(
          (await backend.readPixels()).data,
          expected[index],
          `${name}, at ${time} on ${target}`,
        );
      }
      for (const [target, options] of Object.entries(inBrowser ? IN_BROWSER : {})) {
        const actual = await browser.call('drawWithUs', glb, SIDE, time, options);
        await assertSame(actual, expected[index], `${name}, at ${time} on Chromium's ${target}`);
      }
    }
    assert.equal(browser.errors.splice(0), []);
  });
}

test('a page fetches the files beside a model, and no others', async () => {
  const file = new Builder();
  file.show(file.shape('cube'), file.material());
  const refusal = (address) =>
    browser.call('loadFrom', address).then(String, (error) => `${error.code} ${error.message}`);
  for (const path of ['/models/data/a%20cube.bin', '/secret.bin'])
    browser.files.set(path, file.binary);

  browser.files.set('/models/cube.gltf', file.gltf('data/a%20cube.bin'));
  assert.is(await browser.call('loadFrom', 'models/cube.gltf'), 1);
  for (const uri of [
    '../secret.bin',
    '/secret.bin',
    `${browser.origin}/secret.bin`,
    '..%2Fsecret.bin',
  ]) {
    browser.files.set('/models/cube.gltf', file.gltf(uri));
    assert.match(
      await refusal('models/cube.gltf'),
      /^file models.cube.gltf > buffers.0.: .* is not in the model's own folder/,
    );
  }
  browser.files.set('/models/small.glb', await compress(file.glb(), 'draco'));
  assert.match(
    await refusal('/models/small.glb'),
    /^unsupported .*"draco3dgltf"; give loadGltf its decoder as decoders.draco/,
  );
});

test.run();
