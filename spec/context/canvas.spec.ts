/** What the context adds to WebGL: canvases, submits, errors and traces. */
import { JSDOM } from 'jsdom';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createCanvas, interceptCanvases } from 'drawlist/context';
import { createBackend } from 'drawlist/node';
import {
  createRecordingBackend,
  diffTraces,
  parseTrace,
  replay,
  stringifyTrace,
} from 'drawlist/recording';
import { drawScene } from '../package/fixtures/context/scene.js';
import { refusal } from '../support/refusal.js';
import { buffer, cover, COVER, framebuffer, program, texture, type Gl } from './oracle/probe.js';

const SOLID = 'uniform vec4 tint; out vec4 color; void main() { color = tint; }';
const nextTask = () => new Promise((resolve) => setTimeout(resolve, 1));
const contextOn = (backend, options = {}, attributes = {}) =>
  createCanvas(backend, options).getContext('webgl2', { antialias: false, ...attributes }) as Gl;
const kindsIn = (backend, kind: string) =>
  stringifyTrace(backend.trace()).split(`{"kind":"${kind}"`).length - 1;

function record(color: string) {
  const backend = createRecordingBackend();
  drawScene(color, createCanvas(backend, { strict: true }));
  return backend.trace();
}

async function onDawn(work, size = { width: 2, height: 1 }) {
  const backend = await createBackend({ type: 'webgpu', ...size });
  try {
    return await work(backend);
  } finally {
    backend.destroy();
  }
}

const shown = async (backend) => [...(await backend.readPixels()).data];

test('a three.js trace is the same each time, and a changed colour is one line', () => {
  const [red, blue] = [record('red'), record('blue')];
  assert.is(stringifyTrace(record('red')), stringifyTrace(red));
  assert.equal(
    diffTraces(red, blue, { group: true }).map(({ text }) => text),
    ['pass "canvas" > draw 3 "MeshStandardMaterial": uniform diffuse: [1, 0, 0] -> [0, 0, 1]'],
  );
});

test('its text replays to the picture that drawing gives', async () => {
  const size = { width: 64, height: 48 };
  const trace = parseTrace(stringifyTrace(record('red')));
  const drawn = await onDawn(
    (backend) => (drawScene('red', createCanvas(backend)), shown(backend)),
  );
  assert.ok(new Set(drawn).size > 50);
  assert.equal(await onDawn((backend) => (replay(trace, backend), shown(backend)), size), drawn);
});

test('calls are submitted together, on flush or when the script ends', async () => {
  const backend = createRecordingBackend();
  const gl = contextOn(backend);
  program(gl, `\n#define SHADER_NAME my sheet\n${COVER}`, SOLID);
  cover(gl);
  cover(gl);
  assert.is(kindsIn(backend, 'submit'), 0);
  gl.flush();
  gl.flush();
  cover(gl);
  await nextTask();
  assert.equal([kindsIn(backend, 'submit'), kindsIn(backend, 'draw')], [2, 3]);
  assert.match(stringifyTrace(backend.trace()), '{"kind":"draw","label":"my sheet"');
});

test('a write to what a pass has not used leaves the pass whole', () => {
  const backend = createRecordingBackend();
  const gl = contextOn(backend);
  program(gl, 'in vec4 at; void main() { gl_Position = at; }', SOLID);
  gl.enableVertexAttribArray(0);
  const buffers = [0, 1].map(() => buffer(gl, gl.ARRAY_BUFFER, 48));
  for (const one of [...buffers, null, ...buffers]) {
    if (!one) gl.flush();
    gl.bindBuffer(gl.ARRAY_BUFFER, one ?? buffers[0]);
    gl.bufferSubData(gl.ARRAY_BUFFER, 0, Float32Array.of(1));
    gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 0, 0);
    cover(gl);
  }
  gl.flush();
  // The second submit is split once, where it writes to the first buffer again.
  assert.equal([kindsIn(backend, 'submit'), kindsIn(backend, 'pass')], [2, 3]);
});

test('programs that take turns keep their own values of one name', () =>
  onDawn(async (backend) => {
    const gl = contextOn(backend);
    const source = (value: string) =>
      `struct S { float x; }; uniform S s; ${SOLID.replace('= tint', `= ${value}`)}`;
    const programs = [
      source('tint * s.x'),
      source('tint.yxzw * s.x'),
      'uniform float tint; out vec4 color; void main() { color = vec4(0, 0, tint, 0); }',
    ].map((fragment, index) => {
      const made = program(gl, COVER, fragment);
      const tint = gl.getUniformLocation(made, 'tint');
      if (index === 2) gl.uniform1f(tint, 4 / 255);
      else gl.uniform4f(tint, (index + 1) / 255, 0, 0, 0);
      gl.uniform1f(gl.getUniformLocation(made, 's.x'), 10);
      return made;
    });
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE);
    for (const round of [0, 1, 2]) {
      for (const made of programs) {
        gl.useProgram(made);
        if (round === 2 && made === programs[1])
          gl.uniform1f(gl.getUniformLocation(made, 's.x'), 1);
        cover(gl);
      }
    }
    gl.flush();
    assert.equal((await shown(backend)).slice(0, 4), [30, 42, 12, 0]);
  }));

test('strict throws each GL error at its call, with the reason', async () => {
  const gl = contextOn(createRecordingBackend(), { strict: true });
  await refusal(() => gl.enable(gl.FLOAT), 'invalid-value', 'gl.enable: INVALID_ENUM');
  const broken = program(gl, COVER, 'out vec4 color; void main() { color = 1; }');
  await refusal(
    () => gl.useProgram(broken),
    'invalid-value',
    /INVALID_OPERATION.*ERROR: 0:3:.*must be vec4/,
  );
  framebuffer(gl);
  await refusal(
    () => gl.clear(gl.COLOR_BUFFER_BIT),
    'incomplete-framebuffer',
    'MISSING_ATTACHMENT',
  );
  assert.is(gl.getError(), gl.NO_ERROR);
});

test('where a backend cannot read at once, readPixels throws, and a buffer with a fence works', () =>
  onDawn(async (backend) => {
    const data = new Uint8Array(4).fill(7);
    for (const gl of [contextOn(backend), contextOn(createRecordingBackend())]) {
      const read = () => gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, data);
      await refusal(read, 'unsupported', 'await backend.readPixels()');
    }
    const gl = contextOn(backend, { strict: true });
    gl.clearColor(0.2, 0.4, 0.6, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    buffer(gl, gl.PIXEL_PACK_BUFFER, 4);
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, 0);
    await refusal(
      () => gl.getBufferSubData(gl.PIXEL_PACK_BUFFER, 0, data),
      'unsupported',
      'fenceSync',
    );
    assert.equal([...data], [7, 7, 7, 7]);
    const sync = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)!;
    while (gl.clientWaitSync(sync, 0, 0) === gl.TIMEOUT_EXPIRED) await nextTask();
    gl.getBufferSubData(gl.PIXEL_PACK_BUFFER, 0, data);
    assert.equal([...data], [51, 102, 153, 255]);
  }));

test('what transform feedback wrote feeds a later draw on WebGPU', () =>
  onDawn(async (backend) => {
    const gl = contextOn(backend, { strict: true });
    const vertex = `out vec2 at; out vec3 tint;
      void main() { at = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0; tint = vec3(0.2, 0.4, 0.6); }`;
    program(gl, vertex, SOLID, (made) =>
      gl.transformFeedbackVaryings(made, ['at', 'tint'], gl.INTERLEAVED_ATTRIBS),
    );
    const kept = gl.createBuffer();
    gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, kept);
    gl.bufferData(gl.TRANSFORM_FEEDBACK_BUFFER, 60, gl.STREAM_COPY);
    gl.beginTransformFeedback(gl.TRIANGLES);
    cover(gl);
    gl.endTransformFeedback();
    gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, null);
    program(
      gl,
      'in vec4 at; in vec4 given; out vec4 tint; void main() { gl_Position = at; tint = given; }',
      SOLID.replace('uniform', 'in'),
    );
    gl.bindBuffer(gl.ARRAY_BUFFER, kept);
    for (const location of [0, 1]) {
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, 2 + location, gl.FLOAT, false, 20, location * 8);
    }
    cover(gl);
    gl.flush();
    assert.equal((await shown(backend)).slice(4), [51, 102, 153, 255]);
    await refusal(
      () => gl.getBufferSubData(gl.ARRAY_BUFFER, 0, new Uint8Array(4)),
      'unsupported',
      'at once',
    );
  }));

test("the backend's canvas shows the alpha that the attributes ask for", () =>
  onDawn(async (backend) => {
    const cases = [
      [{}, [255, 0, 0, 102]],
      [{ alpha: false }, [255, 0, 0, 255]],
      [{ premultipliedAlpha: false }, [102, 0, 0, 102]],
    ] as const;
    for (const [attributes, expected] of cases) {
      const gl = contextOn(backend, {}, attributes);
      gl.clearColor(1, 0, 0, 0.4);
      gl.clear(gl.COLOR_BUFFER_BIT);
      gl.flush();
      assert.equal((await shown(backend)).slice(4), expected);
    }
  }));

test('resizing the canvas resizes and clears the backend, and memory follows', async () => {
  const backend = createRecordingBackend({ width: 4, height: 4 });
  const gl = contextOn(backend, {}, { depth: false });
  for (const width of [8, 16, 2]) {
    gl.canvas.width = width;
    gl.clear(gl.COLOR_BUFFER_BIT);
    const made = texture(gl);
    gl.copyTexImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 0, 0, 2, 2, 0);
    gl.deleteTexture(made);
    gl.flush();
    assert.equal([gl.drawingBufferWidth, backend.size], [width, { width, height: 4 }]);
    // Beside the drawing buffer, there are the three vertices of the blit that shows it.
    assert.is(backend.memory.bytes, width * 4 * 4 + 3 * 8);
  }
});

test('limits, extensions and the version follow the capabilities', () => {
  const phone = createCanvas(createRecordingBackend({ capabilities: 'webgl1' }));
  assert.is(phone.getContext('webgl2'), null);
  const gl = phone.getContext('webgl')!;
  assert.equal(
    [gl.getParameter(gl.MAX_TEXTURE_SIZE), gl.getContextAttributes()!.antialias],
    [4096, false],
  );
  assert.equal(
    [Boolean(gl.getExtension('ANGLE_instanced_arrays')), gl.getExtension('WEBGL_draw_buffers')],
    [true, null],
  );
  assert.equal([phone.getContext('webgl') === gl, phone.getContext('2d')], [true, null]);
});

test('a refused pass is left out, and the uploads of its submit still run', async () => {
  const backend = createRecordingBackend({ capabilities: 'webgpu' });
  const gl = contextOn(backend, {}, { antialias: true });
  program(gl, COVER, SOLID);
  gl.enable(gl.SAMPLE_COVERAGE);
  cover(gl);
  framebuffer(gl, { COLOR_ATTACHMENT0: 'RGBA8' });
  cover(gl);
  await refusal(() => gl.flush(), 'unsupported', 'sampleCoverage');
  assert.is(kindsIn(backend, 'draw'), 1);
});

test('WEBGL_lose_context frees the context, and restores a fresh one', async () => {
  const backend = createRecordingBackend();
  const gl = contextOn(backend);
  const [old, loss] = [texture(gl), gl.getExtension('WEBGL_lose_context')!];
  gl.clear(gl.COLOR_BUFFER_BIT);
  gl.canvas.addEventListener('webglcontextlost', (event) => event.preventDefault());
  loss.loseContext();
  assert.equal([gl.getError(), gl.getError(), gl.createBuffer()], [gl.CONTEXT_LOST_WEBGL, 0, null]);
  await nextTask();
  assert.is(backend.memory.bytes, 0);
  loss.restoreContext();
  await new Promise((resolve) => gl.canvas.addEventListener('webglcontextrestored', resolve));
  gl.bindTexture(gl.TEXTURE_2D, old);
  assert.equal([gl.isContextLost(), gl.getError()], [false, gl.INVALID_OPERATION]);
});

test("interceptCanvases gives jsdom's canvases contexts, until it is undone", () => {
  const { window } = new JSDOM();
  const { prototype } = window.HTMLCanvasElement;
  const original = (prototype.getContext = () => 'original');
  const backend = createRecordingBackend();
  const seen = [];
  const undo = interceptCanvases(
    (canvas, attributes) => (
      seen.push(canvas.getContext('webgl2'), attributes),
      canvas.id ? null : backend
    ),
    { window },
  );
  const [canvas, other] = [0, 1].map(() => window.document.createElement('canvas'));
  other.id = 'left alone';
  const gl = canvas.getContext('webgl2', { stencil: true });
  assert.equal(seen, ['original', { stencil: true }]);
  assert.ok(gl instanceof window.WebGL2RenderingContext && gl.canvas === canvas);
  assert.equal(
    [canvas.getContext('webgl2') === gl, canvas.getContext('webgl'), other.getContext('webgl')],
    [true, null, 'original'],
  );
  undo();
  assert.equal(
    [prototype.getContext === original, window.WebGL2RenderingContext],
    [true, undefined],
  );
  canvas.width = 20;
  gl.clear(gl.COLOR_BUFFER_BIT);
  gl.flush();
  assert.equal(backend.size, { width: 20, height: 150 });
});

test('what is not supported throws by name', async () => {
  const gl = contextOn(createRecordingBackend());
  program(gl, COVER, SOLID);
  texture(gl);
  const attempts = {
    'write-stencil': () =>
      gl.texImage2D(
        gl.TEXTURE_2D,
        0,
        gl.DEPTH24_STENCIL8,
        1,
        1,
        0,
        gl.DEPTH_STENCIL,
        gl.UNSIGNED_INT_24_8,
        Uint32Array.of(1),
      ),
    'blend-saturate': () => (
      gl.enable(gl.BLEND),
      gl.blendFunc(gl.ONE, gl.SRC_ALPHA_SATURATE),
      cover(gl)
    ),
    drawingBufferColorSpace: () => (gl.drawingBufferColorSpace = 'display-p3'),
    toDataURL: () => (gl.canvas as HTMLCanvasElement).toDataURL(),
  };
  for (const [feature, attempt] of Object.entries(attempts))
    assert.is((await refusal(attempt, 'unsupported')).feature, feature);
});

test('bad arguments say the fix', async () => {
  await refusal(() => createCanvas(Promise.resolve() as never), 'invalid-value', 'await it');
  await refusal(
    () => createCanvas(createRecordingBackend(), { strikt: true } as never),
    'unknown-key',
    'strict',
  );
  await refusal(() => interceptCanvases(() => null), 'unsupported', 'createCanvas');
});

test.run();
