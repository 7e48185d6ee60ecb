import {
  buffer,
  cover,
  COVER,
  framebuffer,
  program,
  texture,
  words,
  type Gl,
  type Probes,
} from '../probe.js';

/** What an implementation chooses for itself, and the buffer mode, which Chromium starts at 0 against the specification. */
const OWN =
  /^(MAX_|MIN_|ALIASED|VENDOR|RENDERER|VERSION|SHADING|SUBPIXEL|TRANSFORM_FEEDBACK_BUFFER_MODE|IMPLEMENTATION|UNIFORM_BUFFER_OFFSET|STENCIL.*MASK|DRAW_BUFFER([4-9]|1\d))/;

function enumsOf(gl: Gl) {
  const names = Object.keys(WebGL2RenderingContext.prototype).filter((name) => /^[A-Z]/.test(name));
  return names
    .filter((name) => !OWN.test(name) && !/^(TEXTURE|COLOR_ATTACHMENT)\d\d/.test(name))
    .map((name) => [name, gl[name]] as const);
}

/** Each takes any enum in one place, and arguments that are right in the others. */
const TAKERS: Record<string, (gl: Gl, value: number) => unknown> = {
  getParameter: (gl, value) => gl.getParameter(value),
  isEnabled: (gl, value) => gl.isEnabled(value),
  getTexParameter: (gl, value) => gl.getTexParameter(gl.TEXTURE_2D, value),
  getVertexAttrib: (gl, value) => gl.getVertexAttrib(1, value),
  getRenderbufferParameter: (gl, value) => gl.getRenderbufferParameter(gl.RENDERBUFFER, value),
  getProgramParameter: (gl, value) =>
    gl.getProgramParameter(gl.unlogged['getParameter' as never](gl.CURRENT_PROGRAM), value),
  getIndexedParameter: (gl, value) => gl.getIndexedParameter(value, 0),
  'the pname of an attachment': (gl, value) =>
    gl.getFramebufferAttachmentParameter(gl.DRAW_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, value),
  'the pname of the canvas': (gl, value) =>
    gl.getFramebufferAttachmentParameter(gl.READ_FRAMEBUFFER, gl.BACK, value),
  bufferData: (gl, value) => gl.bufferData(gl.ARRAY_BUFFER, 4, value),
  blendFunc: (gl, value) => gl.blendFunc(gl.ONE, value),
  readBuffer: (gl, value) => gl.readBuffer(value),
  invalidateFramebuffer: (gl, value) => gl.invalidateFramebuffer(gl.DRAW_FRAMEBUFFER, [value]),
  'the format of a read': (gl, value) =>
    gl.readPixels(0, 0, 1, 1, value, gl.UNSIGNED_BYTE, new Uint8Array(16)),
  'the format of an upload': (gl, value) =>
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, 1, 1, 0, value, gl.UNSIGNED_BYTE, null),
  'the internal format': (gl, value) =>
    gl.texImage2D(gl.TEXTURE_2D, 0, value, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, null),
};

/** One fault in each call. Names are enums, and `bytes` is an array of 64. */
const FAULTS = `
  bufferData ARRAY_BUFFER -1 STATIC_DRAW; bufferData COPY_READ_BUFFER 4 STATIC_DRAW; bufferData ARRAY_BUFFER null STATIC_DRAW;
  bufferData ARRAY_BUFFER bytes STATIC_DRAW 65; bufferData ARRAY_BUFFER bytes STATIC_DRAW 64; bufferData ARRAY_BUFFER bytes STATIC_DRAW 0 64;
  bufferSubData ARRAY_BUFFER 1 bytes; bufferSubData ARRAY_BUFFER -1 bytes 0 1; bufferSubData ARRAY_BUFFER 0 null; bufferSubData ARRAY_BUFFER 0 7;
  getBufferSubData ARRAY_BUFFER 1 bytes; getBufferSubData ARRAY_BUFFER 0 bytes 60 5; getBufferSubData ARRAY_BUFFER 0 null;
  copyBufferSubData ARRAY_BUFFER ARRAY_BUFFER 0 4 8; copyBufferSubData ARRAY_BUFFER ARRAY_BUFFER 0 8 8; copyBufferSubData ARRAY_BUFFER ELEMENT_ARRAY_BUFFER 0 0 1;
  bindBufferBase ARRAY_BUFFER 0 null; bindBufferBase UNIFORM_BUFFER 9999 null; bindBufferRange UNIFORM_BUFFER 0 null 0 0;
  vertexAttribPointer 0 5 FLOAT 0 0 0; vertexAttribPointer 0 1 FLOAT 0 256 0; vertexAttribPointer 0 1 FLOAT 0 0 2; vertexAttribPointer 99 1 FLOAT 0 0 0;
  vertexAttribIPointer 0 1 FLOAT 0 0; vertexAttribDivisor 99 1; vertexAttrib4fv 99 bytes; getVertexAttribOffset 0 FLOAT;
  drawArrays 7 0 3; drawArrays POINTS -1 1; drawArrays POINTS 0 -1; drawArraysInstanced POINTS 0 1 -1;
  drawElements POINTS 1 FLOAT 0; drawElements POINTS 1 UNSIGNED_SHORT 1; drawElements POINTS 1 UNSIGNED_SHORT -2; drawElements POINTS 0 UNSIGNED_SHORT 64;
  drawElements POINTS 99 UNSIGNED_INT 0; drawRangeElements POINTS 2 1 1 UNSIGNED_BYTE 0;
  texImage2D TEXTURE_2D -1 RGBA 1 1 0 RGBA UNSIGNED_BYTE null; texImage2D TEXTURE_2D 0 RGBA 1 1 1 RGBA UNSIGNED_BYTE null;
  texImage2D TEXTURE_2D 0 RGBA 99999 1 0 RGBA UNSIGNED_BYTE null; texImage2D TEXTURE_3D 0 RGBA 1 1 0 RGBA UNSIGNED_BYTE null;
  texImage2D TEXTURE_2D 0 RGBA 1 1 0 RGBA FLOAT null; texImage2D TEXTURE_2D 0 RGBA32F 1 1 0 RGBA FLOAT bytes; texImage2D TEXTURE_2D 0 RGBA 1 1 0 RGBA UNSIGNED_BYTE 0;
  texImage2D TEXTURE_2D 0 RGBA 1 1 0 RGBA UNSIGNED_BYTE bytes 65; texImage2D TEXTURE_2D 0 RGBA 1 1 0 RGBA UNSIGNED_BYTE bytes 61;
  texImage2D TEXTURE_2D 0 RGBA RGBA UNSIGNED_BYTE null; texImage2D TEXTURE_2D 0 RGBA 1 1 0 RGBA; texImage2D TEXTURE_CUBE_MAP_POSITIVE_X 0 RGBA 1 1 0 RGBA UNSIGNED_BYTE null;
  texImage2D TEXTURE_2D 0 RGBA 0 0 0 RGBA UNSIGNED_BYTE null; generateMipmap TEXTURE_2D; texImage2D TEXTURE_2D 0 RGBA 2 2 0 RGBA UNSIGNED_BYTE null;
  texSubImage2D TEXTURE_2D 0 1 0 2 2 RGBA UNSIGNED_BYTE bytes; texSubImage2D TEXTURE_2D 1 0 0 1 1 RGBA UNSIGNED_BYTE bytes;
  texSubImage2D TEXTURE_2D 0 0 0 1 1 RGB UNSIGNED_BYTE bytes; texSubImage2D TEXTURE_2D 0 0 0 1 1 RGBA UNSIGNED_BYTE null;
  texImage3D TEXTURE_3D 0 DEPTH_COMPONENT16 1 1 1 0 DEPTH_COMPONENT UNSIGNED_SHORT null; texImage3D TEXTURE_3D 0 RGBA 1 1 99999 0 RGBA UNSIGNED_BYTE null;
  texSubImage3D TEXTURE_3D 0 0 0 0 1 1 1 RGBA UNSIGNED_BYTE bytes; texStorage3D TEXTURE_3D 3 RGBA8 2 2 2; texStorage3D TEXTURE_3D 1 RGBA8 2 2 0;
  texStorage2D TEXTURE_2D 0 RGBA8 2 2; texStorage2D TEXTURE_2D 1 RGBA8 2 2; texStorage2D TEXTURE_2D 1 RGBA8 2 2; copyTexImage2D TEXTURE_2D 0 RGBA 0 0 1 1 0;
  copyTexSubImage2D TEXTURE_2D 0 2 0 0 0 1 1; compressedTexImage2D TEXTURE_2D 0 37492 4 4 0 bytes; texParameteri TEXTURE_2D TEXTURE_BASE_LEVEL -1;
  texParameteri TEXTURE_2D TEXTURE_IMMUTABLE_LEVELS 1; texParameterf TEXTURE_2D TEXTURE_MAX_LEVEL 2.6; getTexParameter TEXTURE_2D TEXTURE_MAX_LEVEL;
  activeTexture 0; bindSampler 999 null; pixelStorei PACK_ALIGNMENT 3; pixelStorei UNPACK_ROW_LENGTH -1; pixelStorei UNPACK_COLORSPACE_CONVERSION_WEBGL 1;
  renderbufferStorage RENDERBUFFER RGBA8 -1 1; renderbufferStorageMultisample RENDERBUFFER 99 RGBA8 1 1; renderbufferStorageMultisample RENDERBUFFER 1 RGBA8UI 1 1;
  renderbufferStorageMultisample RENDERBUFFER 1 DEPTH_STENCIL 1 1; getInternalformatParameter RENDERBUFFER RGBA8UI SAMPLES; getInternalformatParameter RENDERBUFFER RGB32F SAMPLES;
  framebufferTexture2D READ_FRAMEBUFFER COLOR_ATTACHMENT0 TEXTURE_2D null 0; framebufferTextureLayer FRAMEBUFFER BACK null 0 0;
  invalidateSubFramebuffer FRAMEBUFFER none 0 0 -1 1; drawBuffers none; clear 1; clearBufferfv COLOR 99 bytes; clearBufferiv DEPTH 0 bytes; clearBufferfv COLOR 0 bytes 61;
  clearBufferfi DEPTH_STENCIL 1 0 0; blitFramebuffer 0 0 1 1 0 0 1 1 1 NEAREST; blitFramebuffer 0 0 1 1 0 0 1 1 DEPTH_BUFFER_BIT LINEAR;
  blitFramebuffer -1 0 2147483647 1 0 0 1 1 COLOR_BUFFER_BIT NEAREST; readPixels 0 0 -1 1 RGBA UNSIGNED_BYTE bytes; readPixels 0 0 1 1 RGBA UNSIGNED_BYTE null;
  readPixels 0 0 9 9 RGBA UNSIGNED_BYTE bytes; readPixels 0 0 1 1 RGBA UNSIGNED_BYTE bytes 65; readPixels 0 0 1 1 RGBA FLOAT bytes;
  depthRange 1 0; lineWidth 0; viewport 0 0 -1 0; blendFunc CONSTANT_COLOR CONSTANT_ALPHA; hint FLOAT NICEST; endQuery ANY_SAMPLES_PASSED; getQuery FLOAT CURRENT_QUERY;
  fenceSync 0 0; fenceSync SYNC_GPU_COMMANDS_COMPLETE 1; beginTransformFeedback POINTS; endTransformFeedback; pauseTransformFeedback; bindTransformFeedback FLOAT null;
  createShader FLOAT; compileShader null; bindBuffer ARRAY_BUFFER bytes; deleteBuffer null; isBuffer null; uniform1f null 1; enable`;

function bindOneOfEach(gl: Gl) {
  program(gl, COVER, 'out vec4 color; void main() { color = vec4(1); }');
  buffer(gl, gl.ARRAY_BUFFER, 64);
  buffer(gl, gl.ELEMENT_ARRAY_BUFFER, 64);
  texture(gl);
  texture(gl, gl.TEXTURE_3D);
  framebuffer(gl, { COLOR_ATTACHMENT0: 'RGBA8' });
  gl.bindFramebuffer(gl.READ_FRAMEBUFFER, null);
  cover(gl);
}

export const probes: Probes = {
  'every enum in the places that take one'(gl, { section }) {
    bindOneOfEach(gl);
    for (const [place, take] of Object.entries(TAKERS)) {
      for (const [name, value] of enumsOf(gl)) {
        section(`${name} as ${place}`);
        take(gl, value);
      }
      gl.readBuffer(gl.BACK);
    }
  },

  'calls with one fault each'(gl, { section }) {
    bindOneOfEach(gl);
    const values: Record<string, unknown> = { null: null, bytes: new Uint8Array(64), none: [] };
    for (const [name, ...args] of FAULTS.split(';').map(words)) {
      section([name, ...args].join(' '));
      Reflect.apply(
        gl[name],
        gl,
        args.map((word) => (word in values ? values[word] : (gl[word] ?? Number(word)))),
      );
    }
  },

  'the context has the members and the classes of the browser'(gl, { note }) {
    const raw = gl.unlogged as Gl;
    const own = Object.getPrototypeOf(raw);
    note(
      'missing',
      Object.keys(WebGL2RenderingContext.prototype).filter((name) => !Object.hasOwn(own, name)),
    );
    const shader = gl.createShader(gl.VERTEX_SHADER);
    const checks = [
      raw instanceof WebGL2RenderingContext,
      raw instanceof WebGLRenderingContext,
      shader instanceof WebGLShader,
    ];
    note('instanceof', [
      ...checks,
      gl.createVertexArray() instanceof WebGLVertexArrayObject,
      Object.keys(shader!),
      String(raw),
    ]);
    gl.getContextAttributes();
  },
};
