/** 125 shaders by other people give the picture of their untouched source, on all five targets. */
import { createRequire } from 'node:module';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createBackend } from 'drawlist/node';
import { createHeadlessContext } from '../../lib/node/webgl-context.js';
import { openBrowser, type BrowserSession } from '../support/browser.js';
import { drawOurs, drawRaw, type Transition } from './drawing.js';

const transitions: Transition[] = createRequire(import.meta.url)('gl-transitions');

type Picture = ArrayLike<number> | undefined;

/**
 * On these, raw headless-gl (Mesa) itself differs from raw Chromium (SwiftShader), so there they are
 * held to the raw context on the same driver alone.
 */
const DRIVER_DEPENDENT: Record<string, string> = {
  'noise from fract() of sin() of large numbers': `BlockDissolve FilmBurn GridFlip Mosaic PuzzleRight StaticFade
    StripDatamoshGlitch TVStatic burn0 crosshatch fragment luminance_melt perlin randomNoisex randomsquares
    static_wipe tangentMotionBlur wind`,
  'noise from fract() of large products': 'Drop_Zone_Flicker',
  'sin() of large numbers, magnified into a texture coordinate': 'CrazyParametricFun',
};

function shareWithin2(a: Picture, b: Picture) {
  if (!a || !b) return 0;
  let close = 0;
  for (let at = 0; at < a.length; at += 4) {
    if ([0, 1, 2, 3].every((channel) => Math.abs(a[at + channel] - b[at + channel]) <= 2)) close++;
  }
  return close / (a.length / 4);
}

/** Those whose pictures agree on less than `share` of their pixels. */
function disagreeing(actual: Picture[], expected: Picture[], share: number) {
  return transitions
    .filter((_, index) => shareWithin2(actual[index], expected[index]) < share)
    .map(({ name }) => name);
}

async function oursInNode(type: 'webgl' | 'webgpu') {
  const backend = await createBackend({ type });
  const pictures = [];
  for (const transition of transitions) pictures.push(await drawOurs(backend, transition));
  backend.destroy();
  return pictures;
}

const fromText = (texts: (string | undefined)[]) =>
  texts.map((text) => (text ? Buffer.from(text, 'base64') : undefined));

let browser: BrowserSession<typeof import('./drawing.js')>;
let reference: Picture[];

test.before(async () => {
  browser = await openBrowser(new URL('drawing.ts', import.meta.url));
  reference = fromText(await browser.call('rawInPage', transitions));
});
test.after(() => browser?.close());

test("Chromium's raw WebGL 2 draws all 125, and they differ from each other", () => {
  assert.is(reference.filter(Boolean).length, 125);
  assert.ok(new Set(reference.map(String)).size > 115);
});

test('headless-gl gives every pixel of raw headless-gl, and agrees with Chromium where Mesa does', async () => {
  const { gl, destroy } = await createHeadlessContext({ width: 1, height: 1 });
  const raw = transitions.map((transition) => drawRaw(gl, transition));
  destroy();
  const ours = await oursInNode('webgl');
  assert.equal(disagreeing(ours, raw, 1), []);
  const excepted = Object.values(DRIVER_DEPENDENT).flatMap((names) => names.split(/\s+/));
  assert.equal(
    disagreeing(ours, reference, 0.99).filter((name) => !excepted.includes(name)),
    [],
  );
});

test("Dawn agrees with Chromium's raw WebGL 2", async () => {
  assert.equal(disagreeing(await oursInNode('webgpu'), reference, 0.99), []);
});

for (const target of ['webgl1', 'webgl2', 'webgpu'] as const) {
  test(`Chromium's ${target} agrees with its raw WebGL 2`, async () => {
    assert.equal(
      disagreeing(fromText(await browser.call('oursInPage', target, transitions)), reference, 0.99),
      [],
    );
  });
}

test.run();
