/** Cases that need the context itself. They run on headless-gl, and on Chromium's WebGL 1 and 2. */
import createREGL from 'regl';
import * as assert from 'uvu/assert';
import {
  buffer,
  draw,
  framebuffer,
  getParameters as pureParameters,
  list,
  model,
  pass,
  shader,
  texture,
  withUniforms,
  writeBuffer,
  writeTexture,
  type Backend,
} from 'drawlist';
import {
  createWebGLBackend,
  getParameter,
  getParameters,
  resetParameters,
  setParameters,
  trackParameters,
  withParameters,
} from 'drawlist/webgl';
import { FIELD_NAMES, FIELDS } from '../../../lib/descriptors/parameters/fields.js';
import {
  assertRefused,
  BLUE,
  GREEN,
  LEFT,
  picture,
  quad,
  RECT_VERTEX,
  RED,
  RIGHT,
  solid,
  textured,
  UNIT_SQUARE,
  WHOLE,
} from '../../conformance/helpers.js';

type GL = WebGL2RenderingContext;

/** The side of each context's canvas. */
export const SIDE = 4;

const isModern = (gl: GL) =>
  typeof WebGL2RenderingContext !== 'undefined' && gl instanceof WebGL2RenderingContext;

/** Counts the calls that reach the real context, by name. */
function spy(gl: GL) {
  const counts: Record<string, number> = {};
  const methods = gl as unknown as Record<string, (...args: unknown[]) => unknown>;
  for (const name in methods) {
    const original = methods[name];
    if (typeof original !== 'function' || name.startsWith('_')) continue;
    methods[name] = (...args) => {
      counts[name] = (counts[name] ?? 0) + 1;
      return original.apply(gl, args);
    };
  }
  const during = (work: () => unknown) => {
    const before = { ...counts };
    work();
    const changes = Object.entries(counts).map(
      ([name, count]) => [name, count - (before[name] ?? 0)] as const,
    );
    return Object.fromEntries(
      changes.filter(([name, count]) => count > 0 && name !== 'isContextLost'),
    );
  };
  const alive = () =>
    [
      'Buffer',
      'Texture',
      'Program',
      'Shader',
      'Framebuffer',
      'Renderbuffer',
      'VertexArray',
      'Sampler',
    ].map((kind) => (counts[`create${kind}`] ?? 0) - (counts[`delete${kind}`] ?? 0));
  return { during, alive };
}

/** What the context itself says, past any cache. */
function truth(gl: GL) {
  const modernOnly = /rasterizerDiscard|RowLength|Skip|ImageHeight|derivativeHint/;
  const ask = (name: keyof typeof FIELDS) =>
    gl[/sampleAlphaToCoverage|sampleCoverageTest/.test(name) ? 'isEnabled' : 'getParameter'](
      FIELDS[name].gl,
    );
  // headless-gl gives some booleans as numbers, and full masks as -1.
  const plain = (value: unknown, like: unknown) => {
    if (typeof value === 'object') return Array.from(value as number[]);
    if (typeof like === 'boolean') return Boolean(value);
    return like === 0xffffffff ? (value as number) >>> 0 : value;
  };
  return Object.fromEntries(
    FIELD_NAMES.filter((name) => isModern(gl) || !modernOnly.test(name)).map((name) => [
      name,
      plain(ask(name), FIELDS[name].initial),
    ]),
  );
}

const OF_EVERYTHING = {
  blendColor: [0.25, 0.5, 0.75, 1],
  blendEquation: ['subtract', 'reverse-subtract'],
  blendFuncSeparate: ['src', 'dst', 'zero', 'src-alpha'],
  colorMask: [false, true, false, true],
  depthFunc: 'never',
  depthMask: false,
  depthRange: [0.25, 0.5],
  cullFace: 'front-and-back',
  frontFace: 'cw',
  polygonOffset: [2, 3],
  stencilFuncSeparate: ['never', 1, 7, 'equal', 1, 7],
  stencilOpSeparate: [
    'zero',
    'invert',
    'replace',
    'increment-wrap',
    'decrement-wrap',
    'increment-clamp',
  ],
  stencilMask: 3,
  scissor: [1, 1, 1, 1],
  viewport: [1, 0, 2, 3],
  dither: false,
  mipmapHint: 'nicest',
  sampleCoverage: [0.5, true],
  clearColor: [1, 0, 1, 0.5],
  clearDepth: 0.5,
  clearStencil: 9,
  packAlignment: 8,
  unpackAlignment: 8,
  unpackFlipY: true,
  unpackPremultiplyAlpha: true,
} as const;

/** Red under blue on the left, from a texture that it uploads; green on the right. */
async function ourFrame(backend: Backend) {
  const image = texture({ width: 1, height: 2, sampler: { magFilter: 'nearest' } });
  const target = framebuffer({ width: 2, height: 2 });
  const constant = model({
    shader: shader({
      vertex:
        'in vec2 p; in vec4 c; out vec4 v; void main() { v = c; gl_Position = vec4(p.x, p.y * 2.0 - 1.0, 0, 1); }',
      fragment: 'in vec4 v; out vec4 o; void main() { o = v; }',
    }),
    attributes: { p: UNIT_SQUARE, c: { constant: GREEN } },
    indices: [0, 1, 2, 3, 4, 5],
  });
  const merged = [0, 1].map(() => draw(textured, { uniforms: { image, rect: LEFT } }));
  backend.submit([
    writeTexture(image, [255, 0, 0, 255, 0, 0, 255, 255]),
    pass({ target }, [merged, draw(constant)]),
  ]);
  return picture(await backend.readPixels(target));
}

function bindingsOf(gl: GL) {
  const points = [
    gl.CURRENT_PROGRAM,
    gl.ARRAY_BUFFER_BINDING,
    gl.ELEMENT_ARRAY_BUFFER_BINDING,
    gl.FRAMEBUFFER_BINDING,
    gl.RENDERBUFFER_BINDING,
    gl.ACTIVE_TEXTURE,
    gl.TEXTURE_BINDING_2D,
  ];
  const attribute = [
    gl.VERTEX_ATTRIB_ARRAY_ENABLED,
    gl.VERTEX_ATTRIB_ARRAY_BUFFER_BINDING,
    gl.VERTEX_ATTRIB_ARRAY_STRIDE,
  ].map((name) => gl.getVertexAttrib(0, name));
  return [
    ...points.map((name) => gl.getParameter(name)),
    ...attribute,
    String(gl.getVertexAttrib(1, gl.CURRENT_VERTEX_ATTRIB)),
  ];
}

function dirtyBindings(gl: GL) {
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, 64, gl.STATIC_DRAW);
  gl.vertexAttribPointer(0, 1, gl.FLOAT, false, 12, 0);
  gl.enableVertexAttribArray(0);
  gl.vertexAttrib4f(1, 1, 2, 3, 4);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.bindRenderbuffer(gl.RENDERBUFFER, gl.createRenderbuffer());
  gl.activeTexture(gl.TEXTURE1);
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  if (isModern(gl)) gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, gl.createBuffer());
}

const sharing = (tracked: boolean, vertexArrayObjects: boolean) => async (gl: GL) => {
  if (tracked) trackParameters(gl);
  const backend = createWebGLBackend({ gl, vertexArrayObjects });
  assert.is(await ourFrame(backend), 'BG RG');
  gl.colorMask(false, false, false, true);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.ZERO, gl.ONE);
  gl.enable(gl.SCISSOR_TEST);
  gl.scissor(0, 0, 0, 0);
  gl.stencilOp(gl.ZERO, gl.INVERT, gl.KEEP);
  gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, 1);
  gl.pixelStorei(gl.UNPACK_ALIGNMENT, 8);
  dirtyBindings(gl);
  const [state, bindings] = [truth(gl), bindingsOf(gl)];
  assert.is(await ourFrame(backend), 'BG RG');
  assert.equal(truth(gl), state);
  assert.equal(
    bindingsOf(gl).map((bound, index) => bound === bindings[index]),
    bindings.map(() => true),
  );
  assert.is(gl.getError(), gl.NO_ERROR);
};

export const rawCases: Record<string, (gl: GL) => Promise<void> | void> = {
  async 'single attachments are set, tracked and put back'(gl) {
    const [all, none] = [true, false].map((on) => [on, on, on, on]);
    setParameters(gl, { colorMask: [none, none] });
    assert.equal(getParameter(gl, 'colorMask'), none);
    resetParameters(gl);
    const indexed = gl.getExtension('OES_draw_buffers_indexed');
    assert.is(Boolean(indexed), isModern(gl));
    if (!indexed) {
      await assertRefused(() => setParameters(gl, { blend: [true, false] }), 'unsupported');
      return;
    }
    const masks = () => [0, 1].map((index) => gl.getIndexedParameter(gl.COLOR_WRITEMASK, index));
    withParameters(gl, { colorMask: [all, none] }, () => {
      assert.equal([masks(), getParameter(gl, 'colorMask')], [[all, none], all]);
    });
    assert.equal(masks(), [all, all]);

    const backend = createWebGLBackend({ gl });
    const second = () => {
      const target = framebuffer({ width: 1, height: 1, color: ['rgba8unorm', 'rgba8unorm'] });
      backend.submit(pass({ target, clearColor: RED }, []));
      return backend.readPixels(target, { attachment: 1 }).then(picture);
    };
    indexed.colorMaskiOES(1, false, false, false, false);
    assert.is(await second(), 'R');
    trackParameters(gl);
    indexed.colorMaskiOES(1, false, false, false, false);
    assert.is(await second(), 'R');
    assert.equal(masks(), [all, none]);
  },

  'a new context has the defaults of the table'(gl) {
    const ignored = {
      viewport: 0,
      scissor: 0,
      stencilValueMask: 0,
      stencilWriteMask: 0,
      stencilBackValueMask: 0,
      stencilBackWriteMask: 0,
    };
    assert.equal({ ...getParameters(gl), ...ignored }, { ...pureParameters({}), ...ignored });
    assert.equal(getParameter(gl, 'viewport'), [0, 0, SIDE, SIDE]);
    assert.is((getParameter(gl, 'stencilWriteMask') as number) & 0xff, 0xff);
  },

  'every setting reaches the context, is answered from the cache, and is reset'(gl) {
    const { during } = spy(gl);
    const fresh = truth(gl);
    setParameters(gl, OF_EVERYTHING);
    const keys = Object.keys(fresh).map((name) => FIELDS[name as 'blend'].gl);
    assert.equal(
      Object.values(truth(gl)),
      keys.map((key) => getParameter(gl, key) as unknown),
    );
    assert.equal(
      [
        gl.getParameter(gl.DEPTH_FUNC),
        gl.isEnabled(gl.STENCIL_TEST),
        gl.getParameter(gl.BLEND_DST_RGB),
      ],
      [gl.NEVER, true, gl.DST_COLOR],
    );
    assert.equal(
      during(() => [getParameters(gl, keys), setParameters(gl, OF_EVERYTHING)]),
      {},
    );
    resetParameters(gl);
    const masks = (state: typeof fresh) =>
      Object.entries(state).map(([name, value]) =>
        name.match(/stencil.*Mask/) ? (value as number) & 0xff : value,
      );
    assert.equal(masks(truth(gl)), masks(fresh));
    assert.is(gl.getError(), gl.NO_ERROR);
  },

  async 'withParameters gives the result, nests, and restores after an exception'(gl) {
    const before = truth(gl);
    const result = withParameters(gl, { depthFunc: 'greater' }, () => {
      const inner = withParameters(gl, { [gl.DEPTH_FUNC]: gl.EQUAL, lineWidth: 0 }, () =>
        gl.getParameter(gl.DEPTH_FUNC),
      );
      return [inner, gl.getParameter(gl.DEPTH_FUNC), gl.isEnabled(gl.DEPTH_TEST)];
    });
    assert.equal(result, [gl.EQUAL, gl.GREATER, true]);
    assert.throws(
      () =>
        withParameters(gl, { colorMask: [false, false, false, false], scissor: [1, 1, 1, 1] }, () =>
          JSON.parse('{'),
        ),
      /JSON/,
    );
    assert.equal(truth(gl), before);
    if (!isModern(gl))
      await assertRefused(
        () => setParameters(gl, { rasterizerDiscard: true }),
        'unsupported',
        /WebGL 2 has it/,
      );
  },

  "tracking follows other code's calls without asking the context, and ends"(gl) {
    const { during } = spy(gl);
    const untrack = trackParameters(gl);
    const keys = ['blend', 'blendFunc', 'stencilFuncSeparate', 'viewport', 'unpackFlipY'];
    getParameters(gl, keys);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE);
    gl.stencilFunc(gl.LESS, 2, 3);
    gl.stencilFuncSeparate(gl.BACK, gl.NEVER, 2, 3);
    gl.viewport(1, 2, 3, 4);
    gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, 1);
    const expected = {
      blend: true,
      blendFunc: ['src-alpha', 'one', 'src-alpha', 'one'],
      stencilFuncSeparate: ['less', 2, 3, 'never', 2, 3],
      viewport: [1, 2, 3, 4],
      unpackFlipY: true,
    };
    assert.equal(
      during(() => assert.equal(getParameters(gl, keys), expected)),
      {},
    );
    untrack();
    gl.disable(gl.BLEND);
    assert.is(getParameter(gl, 'blend'), true);
  },

  "other code's state neither changes our frame nor is changed by it": sharing(false, true),
  'the same with tracking': sharing(true, true),
  'the same without vertex array objects': sharing(false, false),

  async 'two backends that each take the context for their own can take turns'(gl) {
    for (const vertexArrayObjects of [true, false]) {
      const [first, second] = [vertexArrayObjects, true].map((uses) =>
        createWebGLBackend({ gl, shared: false, vertexArrayObjects: uses }),
      );
      const paint = async (backend: Backend, color: number[]) => {
        backend.submit(pass({}, draw(solid, { uniforms: { color } })));
        return picture(await backend.readPixels(null, { width: 1, height: 1 }));
      };
      assert.equal(
        [await paint(first, RED), await paint(second, GREEN), await paint(first, RED)],
        ['R', 'G', 'R'],
      );
      first.destroy();
      assert.is(await paint(second, GREEN), 'G');
      second.destroy();
    }
  },

  async 'what the driver or its limits refuse changes nothing'(gl) {
    const backend = createWebGLBackend({ gl });
    const numbers = buffer({ data: Uint8Array.of(1) });
    const write = writeBuffer(numbers, [2]);
    const { checkFramebufferStatus } = gl;
    gl.checkFramebufferStatus = () => gl.FRAMEBUFFER_UNSUPPORTED;
    await assertRefused(
      () =>
        backend.submit([write, pass({ target: framebuffer({ width: 1, height: 1, color: [] }) })]),
      'incomplete-framebuffer',
      /^pass 0: /,
    );
    gl.checkFramebufferStatus = checkFramebufferStatus;
    if (!isModern(gl)) {
      const names = Array.from(
        { length: backend.capabilities.limits.maxVertexAttributes },
        (_, index) => `a${index}`,
      );
      const vertex = `in float ${names}; void main() { gl_Position = vec4(${names.join('+')}, gl_VertexID, 0, 1); }`;
      const crowded = model({
        shader: shader({ vertex, fragment: 'void main() {}' }),
        attributes: Object.fromEntries(names.map((name) => [name, [0]])),
      });
      await assertRefused(
        () => backend.submit([write, pass({}, draw(crowded))]),
        'limit',
        /attribute locations/,
      );
    }
    assert.equal([...(await backend.readBuffer(numbers))], [1]);
  },

  async 'draws whose merged shader the driver refuses are drawn plainly'(gl) {
    const backend = createWebGLBackend({ gl });
    // On WebGL 1, merging needs one more uniform in the vertex stage.
    const most = gl.getParameter(gl.MAX_VERTEX_UNIFORM_VECTORS);
    const halves = (length: number) => {
      const full = model({
        shader: shader({
          vertex: `in vec2 position; uniform float x; uniform vec4 filler[${length}];
            void main() { gl_Position = vec4(position.x + x, position.y * 2.0 - 1.0, 0, 1) + filler[int(position.y) * ${length - 1}]; }`,
          fragment: solid.shader.fragment,
        }),
        attributes: { position: UNIT_SQUARE },
        uniforms: { x: -1, filler: new Float32Array(4 * length) },
      });
      return pass(
        {},
        [RED, GREEN].map((color) => draw(full, { uniforms: { color } })),
      );
    };
    const calls: number[] = [];
    for (let length = most - 8; length <= most; length++) {
      const frame = halves(length);
      try {
        calls.push(backend.submit(frame).drawCalls);
      } catch {
        const plain = createWebGLBackend({ gl, optimize: false });
        await assertRefused(() => plain.submit(frame), 'shader-driver');
        continue;
      }
      assert.is(picture(await backend.readPixels(null, { height: 1 })), 'GG..');
      if (calls.at(-1) === 2) assert.match(backend.explain(frame)[0].reason!, 'driver refused');
    }
    assert.equal([...new Set(calls)], isModern(gl) ? [1] : [1, 2]);
  },

  'textures stay bound while shaders take turns'(gl) {
    const { during } = spy(gl);
    const backend = createWebGLBackend({ gl, shared: false });
    const models = [1, 2, 3].map((factor) =>
      quad(textured.shader.fragment!.replace('uv)', `uv) * ${factor}.0`), {
        uniforms: { image: texture({ width: 1, height: 1 }) },
      }),
    );
    const frame = pass(
      {},
      [...models, ...models].map((one) => draw(one)),
    );
    backend.submit(frame);
    const { useProgram, bindTexture } = during(() => backend.submit(frame));
    assert.equal([useProgram, bindTexture], [6, undefined]);
  },

  async 'regl and a backend take turns on one canvas, and share its depth'(gl) {
    const regl = createREGL({ gl });
    const theirs = regl({
      vert: 'attribute vec2 p; uniform float y; void main() { gl_Position = vec4(p.x * 2.0 - 1.0, y + p.y * 0.5, 0, 1); }',
      frag: 'precision mediump float; uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0)); }',
      attributes: { p: UNIT_SQUARE },
      uniforms: {
        y: regl.prop<{ y: number }, 'y'>('y'),
        image: regl.texture({ width: 1, height: 1, data: [255, 255, 0, 255] }),
      },
      count: 6,
    });
    const backend = createWebGLBackend({ gl });
    const keep = { clearColor: false, clearDepth: false, clearStencil: false } as const;
    const ours = (color: number[], rect: number[], z: number) =>
      pass(keep, draw(solid, { uniforms: { color, rect, z }, parameters: { depthTest: true } }));
    regl.clear({ color: [0, 0, 0, 1], depth: 1 });
    theirs({ y: -1 });
    backend.submit([ours(RED, LEFT, -0.5), ours(BLUE, RIGHT, 0.5)]);
    assert.is(await ourFrame(backend), 'BG RG');
    theirs({ y: 0.5 });
    assert.is(picture(await backend.readPixels()), 'RRYY RRBB RRBB RRYY');
    regl.destroy();
  },

  '1,000 frames of fresh, equal descriptors keep the GL objects flat, and destroy frees all'(gl) {
    const { alive } = spy(gl);
    const backend = createWebGLBackend({ gl, shared: false });
    const target = framebuffer({ width: 1, height: 1 });
    const counts = Array.from({ length: 1000 }, () => {
      const fresh = model({
        shader: shader({ vertex: RECT_VERTEX, fragment: textured.shader.fragment }),
        attributes: { position: UNIT_SQUARE },
        indices: [0, 1, 2],
        uniforms: { rect: WHOLE, image: texture({ width: 1, height: 1 }) },
      });
      backend.submit(
        pass(
          { target },
          list(Array.from({ length: 8 }, (_, z) => draw(fresh, { uniforms: { z } }))),
        ),
      );
      return alive().join();
    });
    assert.equal([...new Set(counts.slice(10))], [counts[10]]);
    backend.destroy();
    assert.equal(
      alive().filter((count) => count > 0),
      [],
    );
  },

  'a frame sends only what changes, never asks the context, and uploads no list again'(gl) {
    const { during } = spy(gl);
    const callsOf = (
      backend: Backend,
      frame: (round: number) => Parameters<Backend['submit']>[0],
    ) => {
      backend.submit(frame(0));
      return during(() => backend.submit(frame(1)));
    };
    const keep = { clearColor: false, clearDepth: false, clearStencil: false } as const;
    const other = quad(solid.shader.fragment!);
    const plain = createWebGLBackend({ gl, shared: false, optimize: false });
    const draws = [RED, RED, GREEN, GREEN].map((color) =>
      draw(other, { uniforms: { color }, parameters: { depthTest: true } }),
    );
    assert.equal(
      callsOf(plain, () => pass(keep, draws)),
      { drawArrays: 4, uniform4f: 2 },
    );
    plain.destroy();

    const scene = list(
      Array.from({ length: 100 }, (_, index) =>
        draw(model({ shader: solid.shader, attributes: solid.attributes }), {
          uniforms: { color: [index, 0, 0, 1], z: 0 },
        }),
      ),
    );
    const sent = callsOf(createWebGLBackend({ gl, shared: false }), (round) =>
      withUniforms({ rect: [round, 0, 1, 1] }, pass(keep, scene)),
    );
    assert.equal(sent, { uniform4f: 1, [isModern(gl) ? 'drawArraysInstanced' : 'drawArrays']: 1 });
  },

  async 'debugShaders and logDraws write to the log'(gl) {
    const logged = (options: object) => {
      const entries: string[] = [];
      const backend = createWebGLBackend({ gl, log: (entry) => entries.push(entry), ...options });
      backend.submit(pass({ label: 'main' }, draw(solid, { uniforms: { color: [0.1, 0, 0, 1] } })));
      backend.destroy();
      return entries;
    };
    assert.equal([logged({}), logged({ debugShaders: 'warnings' })], [[], []]);
    assert.match(
      logged({ debugShaders: 'always' })[0],
      /generated vertex:\n +1 \| [^]*generated fragment:/,
    );
    assert.equal(logged({ logDraws: true }), [
      'pass "main" > draw 0 "solid": triangle-list, first 0, count 6, instances 1, uniforms {"rect":[-1,-1,2,2],"z":0,"color":[0.1,0,0,1]}',
    ]);

    const greedy = quad(
      'uniform vec4 many[8000]; out vec4 result; void main() { for (int i = 0; i < 8000; i++) result += many[i]; }',
    );
    const refused = (debugShaders: 'error' | 'never') =>
      assertRefused(
        () =>
          createWebGLBackend({ gl, debugShaders }).submit(
            pass({}, draw(greedy, { uniforms: { many: new Float32Array(32000) } })),
          ),
        'shader-driver',
        /^pass 0 > draw 0: the driver refused/,
      );
    assert.match((await refused('error')).message, /generated fragment/);
    assert.not.match((await refused('never')).message, /generated fragment/);
  },
};

export async function runInPage(name: string, version: 1 | 2) {
  const attributes = { stencil: true, antialias: false, preserveDrawingBuffer: true };
  const gl = new OffscreenCanvas(SIDE, SIDE).getContext(
    (version === 1 ? 'webgl' : 'webgl2') as 'webgl2',
    attributes,
  )!;
  try {
    await rawCases[name](gl);
  } catch (error) {
    const { message, actual, expects } = error as Record<string, unknown>;
    throw new Error(`${message}\n${JSON.stringify(actual)}\n${JSON.stringify(expects)}`, {
      cause: error,
    });
  } finally {
    gl.getExtension('WEBGL_lose_context')?.loseContext();
  }
}
