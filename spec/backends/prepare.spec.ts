import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { dispatch, draw, pass, shader, buffer, type Backend, type BackendExtras } from 'drawlist';
import { createRecordingBackend } from 'drawlist/recording';
import { createWebGLBackend } from 'drawlist/webgl';
import { createHeadlessContext } from '../../lib/node/webgl-context.js';
import { RED, solid } from '../conformance/helpers.js';
import { openBrowser, type BrowserSession } from '../support/browser.js';
import { COMPILING, countLinks, prepareCases } from './prepare-cases.js';
import { withBackend } from './webgpu/support.js';

let browser: BrowserSession<typeof import('./prepare-cases.js')>;

test.before(async () => {
  browser = await openBrowser(new URL('prepare-cases.ts', import.meta.url));
});
test.after(() => browser?.close());

for (const [name, run] of Object.entries(prepareCases)) {
  test(`headless-gl: ${name}`, async () => {
    const { gl, destroy } = await createHeadlessContext({ width: 4, height: 4 });
    const backend = createWebGLBackend({ gl, shared: false, onDestroy: destroy });
    await run(backend, countLinks(gl)).finally(() => backend.destroy());
  });
  test(`Dawn: ${name}`, () =>
    withBackend((backend, calls) =>
      run(backend as Backend & BackendExtras, () =>
        COMPILING.reduce((sum, one) => sum + calls.of(one), 0),
      ),
    ));
  for (const context of ['webgl', 'webgl2'])
    test(`${context}: ${name}`, () => browser.call('runInPage', name, context));
  test(`Chromium's WebGPU: ${name}`, () => browser.call('runOnWebGPU', name));
}

test('Dawn makes the pipelines of draws and dispatches with its async calls', () =>
  withBackend(async (backend, calls) => {
    const kernel = shader({
      wgsl: 'var<storage, read_write> sum: u32; @compute @workgroup_size(1) fn main() { sum = 7u; }',
    });
    const sum = buffer({ data: new Uint32Array(1) });
    const commands = [
      dispatch(kernel, { workgroups: [1, 1, 1], uniforms: { sum } }),
      pass({}, draw(solid, { uniforms: { color: RED } })),
    ];
    await (backend as Backend & BackendExtras).prepare(commands);
    assert.is(calls.of('createBuffer') + calls.of('createTexture'), 0);
    backend.submit(commands);
    assert.is((await backend.readBuffer(sum))[0], 7);
    assert.equal(
      COMPILING.slice(1).map((name) => calls.of(name)),
      [0, 0, 1, 1],
    );
  }));

test('the recording backend records nothing of it', async () => {
  const backend = createRecordingBackend();
  await backend.prepare(pass({}, draw(solid, { uniforms: { color: RED } })));
  assert.equal(backend.trace(), createRecordingBackend().trace());
});

test('a loss rejects it, and it works again afterwards', () => browser.call('loseWhilePreparing'));

test("the first vertex provokes only where no flat varying is the user's", () =>
  browser.call('provokingVertices'));

test.run();
