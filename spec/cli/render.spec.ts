import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { blit, framebuffer, pass, withBox } from 'drawlist';
import { createRecordingBackend, stringifyTrace } from 'drawlist/recording';
import { BLUE, GREEN, RED, stripe } from './scenes/stripes.js';
import { answer, cannotRun, drawlist, letters, project, scene, traceText } from './support.js';

const fill = (color: number[]) => stripe('fill', 0, 1, color);

/** Each frame adds one column to what the earlier ones drew. */
const GROWING = scene(`export const size = { width: 4, height: 1 };
  export default async (time) =>
    lib.pass({ clearColor: false }, stripe('bar', time, time + 0.25, RED));`);

const textured = (data: string) =>
  scene(`const image = lib.dynamicTexture({ width: 1, height: 1, data: ${data} });
    const shader = lib.shader({
      vertex: 'in vec2 corner; void main() { gl_Position = vec4(corner * 4.0 - 1.0, 0.0, 1.0); }',
      fragment: 'uniform sampler2D image; out vec4 o; void main() { o = texture(image, vec2(0.5)); }',
    });
    export const size = { width: 1, height: 1 };
    export const frame = lib.pass({}, lib.draw(stripeModel('a', shader), { uniforms: { image } }));
    export default frame;`);

async function rendered(line: string) {
  await answer(`render ${line} -o out.png --backend webgl`);
  return letters('out.png');
}

for (const backend of ['webgl', 'webgpu']) {
  test(`${backend} draws a module and its trace alike, upright`, async () => {
    project({
      'a.js': scene(`export const size = { width: 2, height: 2 };
        export default lib.pass({ clearColor: BLUE },
          lib.withBox({ x: 0, y: 0, width: 2, height: 1 }, stripe('low', 0, 0.5, RED)));`),
    });
    await answer('record a.js -o a.jsonl');
    const files = [{ file: 'a.png', frame: 0, width: 2, height: 2 }];
    assert.equal(await answer(`render a.js -o a.png --backend ${backend}`), { backend, files });
    assert.is(letters('a.png'), 'BB/RB');
    const env = { DRAWLIST_BACKEND: backend };
    assert.is(letters((await drawlist('render a.jsonl -o -', { env })).bytes), 'BB/RB');
  });
}

test('the canvas is saved as premultiplied and a framebuffer as straight, unless --alpha says', async () => {
  const clearColor = [0.2, 0.2, 0.2, 0.4];
  const smooth = createRecordingBackend({ width: 1, height: 1, antialias: true });
  smooth.submit(pass({ clearColor }));
  project({
    canvas: traceText(pass({ clearColor })),
    smooth: stringifyTrace(smooth.trace()),
    target: traceText(pass({ target: framebuffer({ width: 1, height: 1 }), clearColor })),
  });
  const [divided, raw] = ['(128,128,128,102)', '(51,51,51,102)'];
  assert.is(await rendered('canvas'), divided.repeat(4));
  assert.is(await rendered('canvas --alpha straight'), raw.repeat(4));
  assert.is(await rendered('target'), raw);
  assert.is(await rendered('target --alpha premultiplied'), divided);

  // A multisampled canvas is replayed on a framebuffer that stands in for it.
  await answer('render smooth -o out.png --backend webgpu');
  assert.is(letters('out.png'), divided);
  await answer('inspect smooth -o out.html --backend webgpu');
  const [, picture] = readFileSync('out.html', 'utf8').match(/image\/png;base64,([\w+/=]+)/)!;
  assert.is(letters(Buffer.from(picture, 'base64')), divided);
});

test('the target is that of the last pass or blit to the canvas, unless another is named', async () => {
  const [shadow, other] = ['shadow map', undefined].map((label) =>
    framebuffer({ label, width: 2, height: 1 }),
  );
  project({
    a: traceText([
      pass({ label: 'sun', target: shadow }, fill(RED)),
      pass({ target: other }, fill(GREEN)),
      blit(shadow, null),
    ]),
    b: traceText([pass({ target: other }, fill(GREEN)), blit(other, shadow, { to: { width: 1 } })]),
  });
  assert.is(await rendered('a'), 'RRRR');
  assert.is(await rendered('b'), 'GG');
  assert.is(await rendered('a --target 1'), 'GG');
  assert.is(await rendered('a --target sun'), 'RR');
  assert.is(await rendered('a --target 0'), 'RR');
  assert.is(await rendered('a --target canvas'), 'RRRR');
  const byTarget = await drawlist(['render', 'a', '-o', '-', '-b', 'webgl', '-t', 'shadow map']);
  assert.is(letters(byTarget.bytes), 'RR');
  await cannotRun('render a -o x.png -b webgl -t son', 'usage', 'did you mean "sun"');
  await cannotRun('render a -o x.png -b webgl -t 2', 'usage', '2 passes count from 0');
  assert.not.ok(existsSync('x.png'));
});

test('an attachment is chosen by number, and depth is grey', async () => {
  const target = framebuffer({ width: 1, height: 1, color: ['rgba8unorm', 'rgba8unorm'] });
  project({ a: traceText(pass({ target, clearColor: [RED, GREEN], clearDepth: 0.2 })) });
  assert.is(await rendered('a --attachment 1'), 'G');
  await answer('render a -o depth.png -b webgpu --attachment depth');
  assert.is(letters('depth.png'), '(51,51,51,255)');
  await cannotRun('render a -o x.png -b webgl --attachment 2', 'out-of-range', 'no attachment 2');
});

test('a pattern saves each frame, and a plain name the last', async () => {
  project({ 'a.js': GROWING });
  await answer('render a.js -o frames/%02d.png -b webgl --frames 3 --from 1 --fps 4');
  assert.equal(readdirSync('frames'), ['01.png', '02.png']);
  assert.equal([letters('frames/01.png'), letters('frames/02.png')], ['RR..', 'RRR.']);
  assert.is(await rendered('a.js --time 0.5 --size 8x1'), '....RR..');
  await answer('record a.js -o a.jsonl --frames 4 --fps 4');
  assert.is(await rendered('a.jsonl'), 'RRRR');
  assert.is(await rendered('a.jsonl --frames 2'), 'RR..');
  await cannotRun('render a.jsonl -o %d.png --from 4', 'usage', 'runs 4 frames');
});

test('a target is read before the trace releases it', async () => {
  const [recorder, target] = [createRecordingBackend(), framebuffer({ width: 1, height: 1 })];
  recorder.submit(pass({ target }, fill(GREEN)));
  recorder.release(target);
  recorder.submit([]);
  project({ a: stringifyTrace(recorder.trace()), none: traceText([]) });
  assert.is(await rendered('a'), 'G');
  assert.match((await drawlist('render a -o %d.png -b webgl')).stderr, 'no file for 1 frame');
  await cannotRun('render none -o x.png -b webgl', 'usage', 'there is no pass');
});

test('frames follow a canvas that changes its size', async () => {
  const left = withBox({ x: 0, y: 0, width: 1, height: 1 }, fill(BLUE));
  const lines = traceText(pass({}, fill(RED)), pass({}, left)).split('\n');
  const second = lines.findLastIndex((line) => line.includes('"submit"'));
  lines.splice(second, 0, '{"kind":"surface","width":2,"height":2}');
  project({ a: lines.join('\n') });
  await answer('render a -o %d.png -b webgl');
  assert.equal([letters('0.png'), letters('1.png')], ['RRRR', '../B.']);
});

test('a texture that loads is waited for, and one that never comes is an error', async () => {
  project({
    'late.js': textured(
      'new Promise((done) => setTimeout(done, 400, new Uint8Array([0, 255, 0, 255])))',
    ),
    'never.js': textured('new Promise(() => {})'),
    'failed.js': textured('Promise.reject(new Error("gone"))'),
  });
  assert.is(await rendered('late.js'), 'G');
  const { frame } = await import(`${process.cwd()}/never.js`);
  await cannotRun('render never.js -o x.png -b webgl --timeout 0.3', 'timeout', 'loads for 1 draw');
  await cannotRun('render failed.js -o x.png -b webgl', 'texture-load', 'gone');
  writeFileSync('early', traceText(frame, pass({}, fill(RED))));
  await cannotRun('render early -o x%d.png -b webgl', 'texture-load', '--from 1');
  assert.is(await rendered('early'), 'RRRR');
  assert.equal(
    readdirSync('.').filter((name) => name.startsWith('x')),
    [],
  );
});

test('a backend that does not start is status 2, and "best" logs why it passed one over', async () => {
  project({ a: traceText(pass({}, fill(RED))) });
  const line = 'render a -o a.png -c webgpu.driver=none.json';
  await cannotRun(`${line} -b webgpu`, 'backend-unavailable', 'no Vulkan driver');
  assert.is((await answer(`${line} -c debug.file=log`)).backend, 'webgl');
  assert.match(readFileSync('log', 'utf8'), 'backend: passed over webgpu: there is no Vulkan');
});

test.run();
