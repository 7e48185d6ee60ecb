/** What the browser specs do inside the page. */
import * as assert from 'uvu/assert';
import {
  buffer,
  bufferTransform,
  draw,
  dynamicTexture,
  framebuffer,
  list,
  pass,
  texture,
  transform,
  writeBuffer,
  writeTexture,
  type Backend,
  type Loss,
} from 'drawlist';
import { animationLoop, createBackend, fitCanvas, loadImage } from 'drawlist/browser';
import {
  assertClose,
  assertRefused,
  GREEN,
  picture,
  RED,
  render,
  solid,
  textured,
} from '../conformance/helpers.js';
import { KINDS, scene, type Kind } from './scene.js';

export * from './contexts-page.js';
export * from './images-page.js';

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
const nextFrame = () => new Promise(requestAnimationFrame);

async function until(holds: () => boolean) {
  for (let tries = 0; !holds(); tries++) {
    assert.ok(tries < 12_000, `never came true: ${holds}`);
    await sleep(10);
  }
}

let shown: Backend | undefined;

/** Replaces the page's canvas. */
async function start(kind: Kind, options = {}) {
  shown?.destroy();
  const canvas = Object.assign(document.createElement('canvas'), { width: 32, height: 32 });
  canvas.style.display = 'block';
  document.body.replaceChildren(canvas);
  const backend = await createBackend({ canvas, ...KINDS[kind], ...options });
  shown = backend;
  return { backend, canvas };
}

export async function show(kind: Kind, antialias = false) {
  const { backend } = await start(kind, { antialias });
  backend.submit(scene);
  await backend.finish();
  await nextFrame();
  return backend.capabilities.version;
}

/** The owner resizes the canvas, also to nothing and back. */
export async function showResized(kind: Kind) {
  const { backend, canvas } = await start(kind);
  for (const side of [7, 0, 32]) {
    Object.assign(canvas, { width: side, height: side });
    assert.equal(backend.size, { width: side, height: side });
    backend.submit(scene);
    await backend.finish();
    await nextFrame();
  }
}

export async function showFromWorker(kind: Kind) {
  shown?.destroy();
  const canvas = Object.assign(document.createElement('canvas'), { width: 32, height: 32 });
  canvas.style.display = 'block';
  document.body.replaceChildren(canvas);
  const offscreen = canvas.transferControlToOffscreen();
  const worker = new Worker('/worker.js', { type: 'module' });
  worker.postMessage({ kind, canvas: offscreen }, [offscreen]);
  assert.is(
    await new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data))),
    'drawn',
  );
  await nextFrame();
}

/** Calls an export of the context or image specs in a new worker. An error comes back as its message. */
export function inWorker(name: string, ...args: unknown[]) {
  const worker = new Worker('/calls.js', { type: 'module' });
  worker.postMessage({ name, args });
  return new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data))).finally(() =>
    worker.terminate(),
  );
}

export async function loop(kind: Kind) {
  const { backend, canvas } = await start(kind);
  canvas.style.cssText = 'width: 20px; height: 10px; padding: 3px';
  const calls: [number, object, number][] = [];
  const draws: number[] = [];
  const running = animationLoop(backend, (...args) => (calls.push(args), scene), {
    onSubmit: (result) => draws.push(result.draws),
  });
  await until(() => calls.length >= 3);
  assert.equal(calls[0], [0, { width: 40, height: 20 }, 0]);
  assert.ok(calls[2][0] > calls[1][0] && calls[2][2] === 2);
  canvas.style.width = '30px';
  await until(() => canvas.width === 60);
  running.stop();
  await running.done;
  const count = calls.length;
  await nextFrame().then(nextFrame);
  assert.equal([calls.length, draws], [count, Array(count).fill(4)]);
  await assertRefused(() => animationLoop(backend, () => draw(solid)).done, 'misplaced-command');
  const ending = animationLoop(backend, () => scene, { pixelRatio: false });
  backend.destroy();
  await ending.done;
}

export function fitWithoutStyle() {
  const canvas = Object.assign(document.createElement('canvas'), { width: 30, height: 10 });
  document.body.replaceChildren(canvas);
  for (let call = 0; call < 3; call++) fitCanvas(canvas);
  return [canvas.width, canvas.height, canvas.clientWidth, canvas.clientHeight];
}

export async function choose() {
  const best = await createBackend({ canvas: new OffscreenCanvas(1, 1) });
  const taken = new OffscreenCanvas(1, 1);
  taken.getContext('webgl2');
  const second = await createBackend({ canvas: taken });
  const flat = new OffscreenCanvas(1, 1);
  flat.getContext('2d');
  await assertRefused(
    () => createBackend({ canvas: flat }),
    'backend-unavailable',
    /webgpu: .*\n.*webgl: /,
  );
  for (const backend of [best, second]) backend.destroy();
  return [best.type, best.passedOver, second.type, second.passedOver.map(({ type }) => type)];
}

/** /half.png is red above a translucent colour. */
export async function images(kind: Kind) {
  const { backend } = await start(kind);
  const bytes = [200, 100, 50, 3, 255, 0, 0, 255];
  const element = Object.assign(new Image(), { src: '/half.png' });
  await assertRefused(() => texture({ data: new Image() }), 'image', /no pixels yet/);
  await element.decode();
  const bitmap = await createImageBitmap(element, { premultiplyAlpha: 'none' });
  const imageData = new ImageData(
    Uint8ClampedArray.from([...bytes.slice(4), ...bytes.slice(0, 4)]),
    1,
    2,
  );
  for (const data of [element, bitmap, imageData, await loadImage('/half.png')]) {
    assert.equal([...(await backend.readPixels(texture({ data }))).data], bytes, String(data));
  }
  assert.equal(
    [...(await backend.readPixels(dynamicTexture({ data: loadImage('/half.png') }))).data],
    bytes,
  );
  await assertRefused(() => loadImage(Uint8Array.of(1, 2, 3)), 'image');

  const flat = Object.assign(document.createElement('canvas'), { width: 16, height: 16 });
  const context = flat.getContext('2d')!;
  const paint = () =>
    ['#f00', '#00f'].forEach((color, index) =>
      Object.assign(context, { fillStyle: color }).fillRect(0, index * 8, 16, 8),
    );
  paint();
  const snapshot = texture({ data: flat });
  context.clearRect(0, 0, 16, 16);
  assert.is(
    picture(
      await render(backend, draw(textured, { uniforms: { image: snapshot } }), {
        width: 1,
        height: 2,
      }),
    ),
    'R B',
  );

  const video = Object.assign(document.createElement('video'), {
    muted: true,
    srcObject: flat.captureStream(),
  });
  const painter = setInterval(paint, 10);
  await video.play();
  await new Promise((resolve) =>
    video.requestVideoFrameCallback(() => video.requestVideoFrameCallback(resolve)),
  );
  clearInterval(painter);
  backend.submit([
    pass({ target: framebuffer({ color: [snapshot] }) }),
    writeTexture(snapshot, video),
  ]);
  const column = await backend.readPixels(snapshot, { x: 8, width: 1 });
  assertClose(
    [...column.data.subarray(0, 4), ...column.data.subarray(-4)],
    [0, 0, 255, 255, 255, 0, 0, 255],
    8,
    'video',
  );
}

/** Catches the devices that the backend asks for, so that one can be destroyed behind its back. */
const devices: GPUDevice[] = [];
const { requestDevice } = GPUAdapter.prototype;
GPUAdapter.prototype.requestDevice = async function (descriptor) {
  devices.push(await requestDevice.call(this, descriptor));
  return devices.at(-1)!;
};

export async function lose(kind: Kind) {
  const losses: Loss[] = [];
  const { backend, canvas } = await start(kind, { onLoss: (loss: Loss) => losses.push(loss) });
  const gl =
    kind === 'webgpu'
      ? null
      : canvas.getContext((kind === 'webgl1' ? 'webgl' : 'webgl2') as 'webgl');
  const simulator = gl?.getExtension('WEBGL_lose_context');
  const [target, kept] = ['target', 'kept'].map((label) =>
    framebuffer({ label, width: 2, height: 1, depthStencil: null }),
  );
  const numbers = buffer({ label: 'numbers', byteLength: 2 });
  const image = texture({ width: 1, height: 1, data: GREEN.map((value) => value * 255) });
  const frame = pass(
    { target },
    list(Array.from({ length: 8 }, () => draw(textured, { uniforms: { image } }))),
  );
  for (let round = 1; round <= 2; round++) {
    backend.submit([
      frame,
      pass({ target: kept, clearColor: RED }),
      writeBuffer(numbers, Uint8Array.of(round), 1),
    ]);
    await backend.finish();
    const underWay = assertRefused(() => backend.readPixels(target), 'context-lost');
    if (simulator) simulator.loseContext();
    else devices.at(-1)!.destroy();
    await underWay;
    assert.equal(backend.submit(frame), { draws: 8, drawCalls: 1, pending: 0 });
    assert.is(picture(await backend.readPixels(target)), 'GG');
    assert.is(picture(await backend.readPixels(kept)), '..');
    assert.equal([...(await backend.readBuffer(numbers))], [0, round]);
    assert.equal(
      [
        losses.length,
        backend.isLost,
        losses
          .at(-1)!
          .lost.map(({ label }) => label)
          .toSorted(),
      ],
      [round, false, ['kept', 'target']],
    );
  }
  backend.submit(scene);
  await backend.finish();
  await nextFrame();
}

/** The context goes while a transform runs, so what is read back is not its result. */
export async function loseInTransform(kind: 'webgl1' | 'webgl2') {
  const losses: Loss[] = [];
  const { backend, canvas } = await start(kind, { onLoss: (loss: Loss) => losses.push(loss) });
  const gl = canvas.getContext((kind === 'webgl1' ? 'webgl' : 'webgl2') as 'webgl')!;
  const step = bufferTransform({
    label: 'result',
    vertex: 'in float a; out float b; void main() { b = a; }',
    inputs: { a: [8] },
  });
  const simulator = gl.getExtension('WEBGL_lose_context')!;
  gl.drawArrays = () => simulator.loseContext();
  backend.submit(transform(step));
  await until(() => losses.length > 0);
  return losses[0].lost.map(({ label }) => label);
}

/** A hidden tab's timers are slow, so a read may look at its fence only after the context is back. */
export async function loseBetweenPolls() {
  const { backend, canvas } = await start('webgl2');
  const simulator = canvas.getContext('webgl2')!.getExtension('WEBGL_lose_context')!;
  const frame = pass({ clearColor: RED });
  backend.submit(frame);
  const { setTimeout } = window;
  const polls: (() => void)[] = [];
  Object.assign(window, { setTimeout: (poll: () => void) => polls.push(poll) });
  const underWay = [backend.readPixels(), backend.finish()];
  Object.assign(window, { setTimeout });
  simulator.loseContext();
  await Promise.all(underWay.map((one) => assertRefused(() => one, 'context-lost')));
  await backend.finish();
  polls.forEach((poll) => poll());
  backend.submit(frame);
  return [polls.length, picture(await backend.readPixels(null, { width: 1, height: 1 }))];
}

export async function exhaust(kind: Kind) {
  const { backend } = await start(kind);
  const side = backend.capabilities.limits.maxCubeTextureSize;
  const huge = texture({ dimension: 'cube', width: side, height: side, format: 'rgba32float' });
  const outcome = await backend.readPixels(huge, { width: 1, height: 1 }).then(
    () => 'read',
    ({ code }) => code,
  );
  assert.is(backend.memory.bytes, 0);
  return [
    outcome,
    picture(
      await render(backend, draw(solid, { uniforms: { color: RED } }), { width: 1, height: 1 }),
    ),
  ];
}
