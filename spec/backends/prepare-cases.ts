/** Cases for `prepare`, which count the calls that compile on a real context or device. */
import * as assert from 'uvu/assert';
import {
  blit,
  bufferTransform,
  draw,
  dynamicTexture,
  framebuffer,
  list,
  model,
  pass,
  shader,
  texture,
  transform,
  type Backend,
  type BackendExtras,
} from 'drawlist';
import { tap } from 'drawlist/recording';
import { createWebGLBackend } from 'drawlist/webgl';
import { createWebGPUBackend } from 'drawlist/webgpu';
import {
  assertRefused,
  GREEN,
  LEFT,
  picture,
  RED,
  render,
  RIGHT,
  solid,
  textured,
} from '../conformance/helpers.js';

type Case = (backend: Backend & BackendExtras, compiles: () => number) => Promise<void>;

const BLOCKING = ['createRenderPipeline', 'createComputePipeline'];
export const COMPILING = [
  'createShaderModule',
  ...BLOCKING,
  ...BLOCKING.map((name) => `${name}Async`),
];

const halves = [
  draw(solid, { uniforms: { rect: LEFT, color: RED } }),
  draw(solid, { uniforms: { rect: RIGHT, color: GREEN } }),
];
const HALVES = 'RRGG RRGG RRGG RRGG';
const target = framebuffer({ width: 4, height: 4 });
const redTexel = {
  width: 1,
  height: 1,
  format: 'rgba8unorm' as const,
  data: new Uint8Array([255, 0, 0, 255]),
};

export const prepareCases: Record<string, Case> = {
  async 'a later submit compiles nothing, and prepare leaves no mark'(real, compiles) {
    const backend = tap(real);
    const doubling = bufferTransform({
      vertex: 'in float value; out float doubled; void main() { doubled = value * 2.0; }',
      inputs: { value: [1, 2, 3] },
      feedback: { value: 'doubled' },
    });
    const commands = [
      blit(texture(redTexel), target),
      transform(doubling),
      pass({ target }, list(halves)),
    ];
    const before = JSON.stringify([backend.trace(), backend.memory]);
    await backend.prepare(commands);
    assert.is(JSON.stringify([backend.trace(), backend.memory]), before);
    const prepared = compiles();
    assert.ok(prepared >= 3);
    for (let frame = 0; frame < 300; frame++) real.submit([]);
    backend.submit(commands);
    backend.submit(commands);
    assert.is(picture(await backend.readPixels(target)), HALVES);
    assert.is(compiles(), prepared);
  },
  async 'it rejects as submit throws'(backend) {
    const wrong = pass({ target }, draw(solid));
    const thrown = await Promise.resolve()
      .then(() => backend.submit(wrong))
      .catch((error) => error);
    assert.is(
      (await assertRefused(() => backend.prepare(wrong), thrown.code)).message,
      thrown.message,
    );
  },
  async 'it waits for textures, and rejects for one that fails'(backend, compiles) {
    const showing = (data: Promise<typeof redTexel>) =>
      pass({ target }, draw(textured, { uniforms: { image: dynamicTexture({ data }) } }));
    const commands = showing(new Promise((resolve) => setTimeout(resolve, 30, redTexel)));
    await backend.prepare(commands);
    const prepared = compiles();
    assert.is(backend.submit(commands).draws, 1);
    assert.is(compiles(), prepared);
    await assertRefused(
      () => backend.prepare(showing(Promise.reject(new Error('404')))),
      'texture-load',
    );
  },
  async 'submits and other prepares may come while it is under way'(backend) {
    const commands = pass({ target }, halves);
    const both = [backend.prepare(commands), backend.prepare(commands)];
    backend.submit(commands);
    await Promise.all(both);
    assert.is(picture(await backend.readPixels(target)), HALVES);
  },
  async 'destroy rejects it'(backend) {
    const preparing = backend.prepare(pass({ target }, halves));
    backend.destroy();
    await assertRefused(() => preparing, 'destroyed');
  },
};

export function countLinks(gl: WebGLRenderingContext) {
  let links = 0;
  const link = gl.linkProgram.bind(gl);
  gl.linkProgram = (program) => {
    links++;
    link(program);
  };
  return () => links;
}

const contextOf = (name: string) =>
  document.createElement('canvas').getContext(name) as WebGL2RenderingContext;

export async function runInPage(name: string, context: string) {
  const gl = contextOf(context);
  const backend = createWebGLBackend({ gl });
  await prepareCases[name](backend, countLinks(gl));
  assert.is(gl.getParameter(gl.CURRENT_PROGRAM), null);
  backend.destroy();
}

export async function runOnWebGPU(name: string) {
  const device = await (await navigator.gpu.requestAdapter())!.requestDevice();
  let compiles = 0;
  for (const method of COMPILING) {
    const real = device[method].bind(device);
    device[method] = (descriptor) => {
      compiles++;
      return real(descriptor);
    };
  }
  const backend = await createWebGPUBackend({ device });
  await prepareCases[name](backend, () => compiles);
  backend.destroy();
  device.destroy();
}

export async function loseWhilePreparing() {
  const gl = contextOf('webgl2');
  const backend = createWebGLBackend({ gl });
  const commands = pass({ target }, halves);
  const preparing = backend.prepare(commands);
  gl.getExtension('WEBGL_lose_context')?.loseContext();
  await assertRefused(() => preparing, 'context-lost');
  await backend.prepare(commands);
  assert.is(picture(await render(backend, halves)), HALVES);
  backend.destroy();
}

/** Software drivers lack the extension, so a stand-in on a real context notes the convention of each draw. */
export async function provokingVertices() {
  const [FIRST, LAST, QUERY] = [0x8e4d, 0x8e4e, 0x8e4f];
  const gl = contextOf('webgl2');
  let convention = LAST;
  const drawnWith: number[] = [];
  const extension = {
    FIRST_VERTEX_CONVENTION_WEBGL: FIRST,
    LAST_VERTEX_CONVENTION_WEBGL: LAST,
    PROVOKING_VERTEX_WEBGL: QUERY,
    provokingVertexWEBGL: (chosen: number) => (convention = chosen),
  };
  const real = WebGL2RenderingContext.prototype;
  const noting =
    (name: 'drawArrays' | 'drawArraysInstanced') =>
    (...args: number[]) => {
      drawnWith.push(convention);
      Reflect.apply(real[name], gl, args);
    };
  Object.assign(gl, {
    getExtension: (name: string) =>
      name === 'WEBGL_provoking_vertex' ? extension : real.getExtension.call(gl, name),
    getParameter: (name: number) =>
      name === QUERY ? convention : real.getParameter.call(gl, name),
    drawArrays: noting('drawArrays'),
    drawArraysInstanced: noting('drawArraysInstanced'),
  });
  const flat = model({
    shader: shader({
      vertex:
        'in vec2 position; flat out float x; void main() { x = position.x; gl_Position = vec4(position, 0.0, 1.0); }',
      fragment:
        'flat in float x; uniform vec4 color; out vec4 result; void main() { result = color * x; }',
    }),
    attributes: {
      position: [
        [0, 0],
        [1, 0],
        [1, 1],
      ],
    },
  });
  const flats = [RED, GREEN].map((color) => draw(flat, { uniforms: { color } }));
  const backend = createWebGLBackend({ gl });
  for (const theirs of [LAST, FIRST]) {
    convention = theirs;
    await render(backend, [halves, flats, halves, flats[0]]);
    assert.equal(drawnWith.splice(0), [FIRST, LAST, FIRST, LAST]);
    assert.is(convention, theirs);
    await render(backend, halves);
    assert.equal(drawnWith.splice(0), [FIRST]);
    assert.is(convention, theirs);
  }
  backend.destroy();
}
