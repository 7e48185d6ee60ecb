import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openBrowser, type BrowserSession } from '../support/browser.js';
import { addContextTests } from './context-tests.js';
import { addImageTests } from './image-tests.js';

const KINDS = ['webgl1', 'webgl2', 'webgpu'] as const;

let browser: BrowserSession<typeof import('./page.js')>;

test.before(async () => {
  const half = Object.assign(new PNG({ width: 1, height: 2 }), {
    data: Buffer.of(255, 0, 0, 255, 200, 100, 50, 3),
  });
  browser = await openBrowser(new URL('page.ts', import.meta.url), {
    deviceScaleFactor: 2,
    files: { '/half.png': PNG.sync.write(half) },
    bundles: {
      '/worker.js': new URL('worker.ts', import.meta.url),
      '/calls.js': new URL('worker-calls.ts', import.meta.url),
    },
  });
});
test.after(() => browser?.close());

/** Every pixel of a screenshot, whose first row is the top. Enlarging must not blur the edges. */
async function assertUpright() {
  const canvas = browser.page.locator('canvas');
  await browser.page.addStyleTag({ content: 'canvas { image-rendering: pixelated }' });
  const { width, height, data } = PNG.sync.read(await canvas.screenshot());
  assert.equal([width, height], [64, 64]);
  for (let at = 0; at < 64 * 64; at++) {
    const [x, y] = [at % 64, at >> 6];
    const expected = x < 16 && y < 16 ? [0, 255, 0] : y < 32 ? [255, 0, 0] : [0, 0, 255];
    assert.equal([...data.subarray(at * 4, at * 4 + 3)], expected, `pixel ${x}, ${y}`);
  }
  assert.equal(browser.errors.splice(0), []);
}

for (const kind of KINDS) {
  test(`${kind}: the canvas is upright, with and without multisampling`, async () => {
    for (const antialias of [false, true]) {
      assert.is(await browser.call('show', kind, antialias), kind);
      await assertUpright();
    }
  });

  test(`${kind}: a canvas resized by its owner, also to 0x0 and back, draws with no offset`, async () => {
    await browser.call('showResized', kind);
    await assertUpright();
  });

  test(`${kind}: a worker draws to an offscreen canvas`, async () => {
    await browser.call('showFromWorker', kind);
    await assertUpright();
  });

  test(`${kind}: the loop follows the device pixel ratio and the canvas, and stops`, () =>
    browser.call('loop', kind));

  test(`${kind}: images, bitmaps, canvases and video load upright and exact`, () =>
    browser.call('images', kind));

  test(`${kind}: after a loss the same list gives the same pixels, and what was lost is told`, async () => {
    await browser.call('lose', kind);
    await assertUpright();
  });

  test(`${kind}: running out of memory is an error, and the backend draws on`, async () => {
    assert.equal(await browser.call('exhaust', kind), ['out-of-memory', 'R']);
  });
}

test('a read from before a loss leaves the restored context alone', async () => {
  assert.equal(await browser.call('loseBetweenPolls'), [2, 'R']);
});

test('an output is told as lost when the context goes during its transform', async () => {
  for (const kind of ['webgl1', 'webgl2'] as const)
    assert.equal(await browser.call('loseInTransform', kind), ['result']);
});

test('in a worker, destroyed backends do not cost a live one its context', async () => {
  assert.equal(await browser.call('inWorker', 'outliveOthers', 2), { losses: 0, picture: 'R' });
});

test('in a worker, a PNG loads as it is stored, and an SVG is refused with the fix', async () => {
  const { data } = await browser.call('inWorker', 'loadAddress', '/half.png');
  assert.equal([...data], [200, 100, 50, 3, 255, 0, 0, 255]);
  browser.files.set('/empty.svg', '<svg xmlns="http://www.w3.org/2000/svg"/>');
  assert.match(await browser.call('inWorker', 'loadAddress', '/empty.svg'), 'load it in the page');
});

addImageTests(test, () => browser);
for (const version of [1, 2] as const) addContextTests(test, () => browser, version);

test('a canvas without a style keeps its shown size', async () => {
  assert.equal(await browser.call('fitWithoutStyle'), [60, 20, 30, 10]);
});

test("'best' prefers WebGPU, and tells why it passed it over", async () => {
  assert.equal(await browser.call('choose'), ['webgpu', [], 'webgl', ['webgpu']]);
});

test('each backend is a chunk of its own, which the entry does not load', async () => {
  const entry = fileURLToPath(new URL('../../lib/browser/index.ts', import.meta.url));
  const { metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    splitting: true,
    format: 'esm',
    outdir: 'out',
    write: false,
    metafile: true,
  });
  const loadedBy = (name: string): string[] => {
    const { inputs, imports } = metafile.outputs[name];
    return [
      ...Object.keys(inputs),
      ...imports
        .filter(({ kind }) => kind === 'import-statement')
        .flatMap(({ path }) => loadedBy(path)),
    ];
  };
  const chunkOf = (path: string) =>
    Object.keys(metafile.outputs).find((name) =>
      metafile.outputs[name].entryPoint?.endsWith(path),
    )!;
  const folders = (path: string) =>
    [
      ...new Set(
        loadedBy(chunkOf(path)).flatMap(
          (file) => file.match(/backends\/(?!core)\w+(?=\/)|shaders\/wgsl(?=\/)/) ?? [],
        ),
      ),
    ].toSorted();
  assert.equal(folders('browser/index.ts'), []);
  assert.equal(folders('webgl/index.ts'), ['backends/webgl']);
  assert.equal(folders('webgpu/index.ts'), ['backends/webgpu', 'shaders/wgsl']);
});

test.run();
