/** How processes that use backends start, live and end. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createBackend } from 'drawlist/node';
import { cleanExit, hidePackage, printedJson, startModule } from '../support/child.js';
import { refusal } from '../support/refusal.js';

const PRELUDE = `
  const { buffer, draw, framebuffer, model, pass, shader, texture, writeTexture } = await import('./lib/index.ts');
  const { createBackend } = await import('./lib/node/index.ts');
  const cover = model({
    shader: shader({
      vertex: 'in vec2 p; void main() { gl_Position = vec4(p, 0, 1); }',
      fragment: 'uniform float red; out vec4 o; void main() { o = vec4(red / 255.0, 0, 0, 1); }',
    }),
    attributes: { p: [-1, -1, 3, -1, -1, 3] },
  });
  const redOf = async (backend, red, target = null) => {
    backend.submit(pass({ target }, draw(cover, { uniforms: { red } })));
    return (await backend.readPixels(target, { width: 1, height: 1 })).data[0];
  };
  const settle = async () => {
    for (let round = 0; round < 3; round++) { gc(); await new Promise((resolve) => setTimeout(resolve, 20)); }
  };`;

const run = (body: string, before = '', env = {}) =>
  startModule(`${before}${PRELUDE}${body}`, env).ended;

for (const type of ['webgl', 'webgpu']) {
  test(`${type}: several backends draw at once, in silence, and Node exits by itself after destroy`, async () => {
    const body = `
      const all = await Promise.all([1, 2, 3].map(() => createBackend({ type: '${type}' })));
      const target = framebuffer({ width: 2, height: 2 });
      console.log(String(await Promise.all(all.map((backend, index) => redOf(backend, index + 1, target)))));
      all[0].destroy();
      console.log(String(await redOf(all[1], 9)));
      all.forEach((backend) => backend.destroy());`;
    assert.equal(await run(body), cleanExit('1,2,3', '9'));
  });

  test(`${type}: written storage goes when its descriptor is collected, and not before`, async () => {
    const body = `
      const backend = await createBackend({ type: '${type}' });
      const kept = texture({ label: 'kept', width: 1, height: 1 });
      backend.submit(writeTexture(kept, [7, 0, 0, 0]));
      for (let frame = 0; frame < 50; frame++) await redOf(backend, 1, framebuffer({ width: 8, height: 8 }));
      for (let frame = 0; frame < 250; frame++) backend.submit([]);
      await settle();
      console.log(String(backend.memory), (await backend.readPixels(kept)).data[0].toString());
      backend.destroy();`;
    assert.equal(await run(body), cleanExit('kept: 4B 7'));
  });

  test(`${type}: making and destroying 200 backends leaves memory flat`, async () => {
    const body = `
      const sizes = [];
      for (let count = 1; count <= 200; count++) {
        const backend = await createBackend({ type: '${type}', width: 512, height: 512 });
        if ((await redOf(backend, count)) !== count) throw new Error('wrong pixel');
        backend.destroy();
        if (count % 50 === 0) { await settle(); sizes.push(process.memoryUsage()); }
      }
      console.log(JSON.stringify(['rss', 'heapUsed'].map((key) => (sizes[3][key] - sizes[1][key]) / 2 ** 20)));`;
    const outcome = await run(body, '', { MALLOC_MMAP_THRESHOLD_: '131072' });
    const [rss, heap] = printedJson(outcome);
    // One backend's surface alone is 2 MiB, so keeping the last 100 would show as 200.
    assert.ok(
      rss < 30 && heap < 3,
      `the last 100 backends added ${rss} MiB, ${heap} of it on the heap`,
    );
  });
}

test("'best' takes WebGPU, else WebGL, and tells why it passed one over", async () => {
  const body = `
    const backend = await createBackend();
    console.log(backend.type, JSON.stringify(backend.passedOver), await redOf(backend, 5) + '');
    backend.destroy();`;
  assert.equal(await run(body), cleanExit('webgpu [] 5'));
  assert.match(
    (await run(body, hidePackage('webgpu'))).stdout,
    /^webgl \[\{"type":"webgpu","reason":".*npm install webgpu.*"\}\] 5\n$/,
  );
});

test('with neither gl nor webgpu, recording works in silence, and the error names both cures', async () => {
  const body = `
    const recording = await createBackend({ type: 'recording' });
    console.log(JSON.stringify(recording.submit(pass({}, draw(cover, { uniforms: { red: 1 } })))));
    await createBackend().catch(({ code, message }) => console.log(code, String(/npm install webgpu[^]*npm install gl/.test(message))));`;
  assert.equal(
    await run(body, hidePackage('gl') + hidePackage('webgpu')),
    cleanExit('{"draws":1,"drawCalls":1,"pending":0}', 'backend-unavailable true'),
  );
});

test('bad options are refused', async () => {
  await refusal(
    () => createBackend({ type: 'webgl2' as never }),
    'invalid-value',
    /"best", "webgpu", "webgl" or "recording", got "webgl2"/,
  );
  await refusal(
    () => createBackend({ optimise: false } as never),
    'unknown-key',
    /did you mean "optimize"/,
  );
  await refusal(
    () => createBackend({ type: 'webgl', antialias: true }),
    'unsupported',
    /WebGPU has it/,
  );
});

test.run();
