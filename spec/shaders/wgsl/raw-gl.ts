/** Runs in Chromium: draws a scene with plain WebGL calls and the source as it is given. */
import { bindBuffer } from '../glsl/raw-draw.js';
import {
  ARRAYS,
  CRASHED,
  levelSize,
  withDefaults,
  type Scene,
  type SceneTexture,
} from './scene.js';

type Gl = WebGL2RenderingContext;
const GL = WebGL2RenderingContext;

const FORMATS = {
  rgba8unorm: [GL.RGBA8, GL.RGBA, GL.UNSIGNED_BYTE],
  rgba32float: [GL.RGBA32F, GL.RGBA, GL.FLOAT],
  rgba32uint: [GL.RGBA32UI, GL.RGBA_INTEGER, GL.UNSIGNED_INT],
  rgba32sint: [GL.RGBA32I, GL.RGBA_INTEGER, GL.INT],
  depth16unorm: [GL.DEPTH_COMPONENT16, GL.DEPTH_COMPONENT, GL.UNSIGNED_SHORT],
  depth32float: [GL.DEPTH_COMPONENT32F, GL.DEPTH_COMPONENT, GL.FLOAT],
};
const TARGETS = {
  '2d': GL.TEXTURE_2D,
  '3d': GL.TEXTURE_3D,
  '2d-array': GL.TEXTURE_2D_ARRAY,
  cube: GL.TEXTURE_CUBE_MAP,
};
const WRAPS = {
  'clamp-to-edge': GL.CLAMP_TO_EDGE,
  repeat: GL.REPEAT,
  'mirror-repeat': GL.MIRRORED_REPEAT,
};
const COMPONENTS = {
  float32: GL.FLOAT,
  float16: GL.HALF_FLOAT,
  uint8: GL.UNSIGNED_BYTE,
  sint8: GL.BYTE,
  unorm8: GL.UNSIGNED_BYTE,
  snorm8: GL.BYTE,
  uint16: GL.UNSIGNED_SHORT,
  sint16: GL.SHORT,
  unorm16: GL.UNSIGNED_SHORT,
  snorm16: GL.SHORT,
  uint32: GL.UNSIGNED_INT,
  sint32: GL.INT,
};

const contexts = new Map<string, Gl>();

function context(kind: 'webgl' | 'webgl2') {
  if (!contexts.has(kind)) {
    const gl = new OffscreenCanvas(64, 64).getContext(kind, { antialias: false }) as Gl;
    gl.getExtension('EXT_color_buffer_float');
    gl.pixelStorei(GL.UNPACK_ALIGNMENT, 1);
    gl.disable(GL.DITHER);
    contexts.set(kind, gl);
  }
  return contexts.get(kind)!;
}

function link(gl: Gl, { vertex, fragment }: Scene) {
  const program = gl.createProgram();
  const shaders = [vertex, fragment].map((source, at) => {
    const shader = gl.createShader(at ? GL.FRAGMENT_SHADER : GL.VERTEX_SHADER)!;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    return shader;
  });
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, GL.LINK_STATUS)) {
    const logs = shaders.map((shader) => gl.getShaderInfoLog(shader));
    throw new Error([...logs, gl.getProgramInfoLog(program)].join('\n').trim() || CRASHED);
  }
  for (const shader of shaders) gl.deleteShader(shader);
  gl.useProgram(program);
  return program;
}

/** GL's name for a uniform's type, such as `FLOAT_MAT2x3`, tells the setter. */
function setUniform(gl: Gl, location: WebGLUniformLocation, type: number, values: number[]) {
  const name = Object.keys(GL).find((key) => GL[key as never] === type)!;
  const [, shape, size = '1'] = /_(VEC|MAT)(.*)/.exec(name) ?? [];
  const suffix = name.startsWith('FLOAT') ? 'f' : name.startsWith('UNSIGNED') ? 'ui' : 'i';
  const setters = gl as unknown as Record<string, (...args: unknown[]) => void>;
  if (shape === 'MAT') setters[`uniformMatrix${size}fv`](location, false, values);
  else setters[`uniform${size}${suffix}v`](location, values);
}

function setUniforms(gl: Gl, program: WebGLProgram, uniforms: Record<string, number[]>) {
  const types = new Map<string, number>();
  const withoutIndex = (name: string) => name.replace(/\[\d+\]$/, '');
  for (let at = 0; at < gl.getProgramParameter(program, GL.ACTIVE_UNIFORMS); at++) {
    const { name, type } = gl.getActiveUniform(program, at)!;
    types.set(withoutIndex(name), type);
  }
  for (const [name, values] of Object.entries(uniforms)) {
    const location = gl.getUniformLocation(program, name);
    if (location) setUniform(gl, location, types.get(withoutIndex(name))!, values);
  }
}

function bindTexture(gl: Gl, texture: SceneTexture) {
  const { dimension, format, levels, filter = 'nearest', wrap = 'clamp-to-edge' } = texture;
  const target = TARGETS[dimension];
  const [internal, channels, type] = FORMATS[format];
  gl.bindTexture(target, gl.createTexture());
  levels.forEach((numbers, level) => {
    const [width, height, depth] = levelSize(texture, level);
    const data = new ARRAYS[format](numbers);
    if (dimension === '3d' || dimension === '2d-array') {
      return gl.texImage3D(target, level, internal, width, height, depth, 0, channels, type, data);
    }
    for (let face = 0; face < depth; face++) {
      const side = dimension === 'cube' ? GL.TEXTURE_CUBE_MAP_POSITIVE_X + face : target;
      gl.texImage2D(
        side,
        level,
        internal,
        width,
        height,
        0,
        channels,
        type,
        data,
        (face * data.length) / depth,
      );
    }
  });
  const linear = filter === 'linear';
  gl.texParameteri(target, GL.TEXTURE_MAX_LEVEL, levels.length - 1);
  gl.texParameteri(target, GL.TEXTURE_MAG_FILTER, linear ? GL.LINEAR : GL.NEAREST);
  gl.texParameteri(
    target,
    GL.TEXTURE_MIN_FILTER,
    linear ? GL.LINEAR_MIPMAP_LINEAR : GL.NEAREST_MIPMAP_NEAREST,
  );
  for (const axis of [GL.TEXTURE_WRAP_S, GL.TEXTURE_WRAP_T, GL.TEXTURE_WRAP_R])
    gl.texParameteri(target, axis, WRAPS[wrap]);
  if (texture.compare) gl.texParameteri(target, GL.TEXTURE_COMPARE_MODE, GL.COMPARE_REF_TO_TEXTURE);
}

function bindInputs(gl: Gl, program: WebGLProgram, scene: Scene) {
  const { uniforms, textures, blocks, attributes, buffers } = withDefaults(scene);
  setUniforms(gl, program, uniforms);
  Object.entries<SceneTexture>(textures).forEach(([name, texture], unit) => {
    gl.activeTexture(GL.TEXTURE0 + unit);
    bindTexture(gl, texture);
    gl.uniform1i(gl.getUniformLocation(program, name), unit);
  });
  Object.entries<Uint8Array>(blocks).forEach(([name, bytes], at) => {
    gl.uniformBlockBinding(program, gl.getUniformBlockIndex(program, name), at);
    gl.bindBufferBase(GL.UNIFORM_BUFFER, at, bindBuffer(gl, GL.UNIFORM_BUFFER, bytes));
  });
  gl.bindVertexArray(gl.createVertexArray());
  for (const {
    location,
    buffer,
    component,
    size,
    stride,
    offset = 0,
    divisor = 0,
    integer,
  } of attributes) {
    bindBuffer(gl, GL.ARRAY_BUFFER, buffers[buffer]);
    gl.enableVertexAttribArray(location);
    // To GL, a stride of 0 means tight packing. A divisor that is never reached keeps one value.
    gl.vertexAttribDivisor(location, stride === 0 ? 1000 : divisor);
    const type = COMPONENTS[component];
    if (integer) gl.vertexAttribIPointer(location, size, type, stride, offset);
    else gl.vertexAttribPointer(location, size, type, component.includes('norm'), stride, offset);
  }
}

function bindTargets(gl: Gl, scene: Scene) {
  const { targets, width, height, depthTest, depthRange } = withDefaults(scene);
  const attach = (attachment: number, format: number) => {
    const storage = gl.createRenderbuffer();
    gl.bindRenderbuffer(GL.RENDERBUFFER, storage);
    gl.renderbufferStorage(GL.RENDERBUFFER, format, width, height);
    gl.framebufferRenderbuffer(GL.FRAMEBUFFER, attachment, GL.RENDERBUFFER, storage);
    return attachment;
  };
  gl.bindFramebuffer(GL.FRAMEBUFFER, gl.createFramebuffer());
  gl.drawBuffers(
    targets.map((format, at) => attach(GL.COLOR_ATTACHMENT0 + at, FORMATS[format][0])),
  );
  if (depthTest) attach(GL.DEPTH_ATTACHMENT, GL.DEPTH_COMPONENT32F);
  gl.enable(GL.DEPTH_TEST);
  gl.clearDepth(0.5);
  gl.clear(GL.DEPTH_BUFFER_BIT);
  gl.depthRange(...depthRange);
  gl.viewport(0, 0, width, height);
}

function read(gl: Gl, scene: Scene, at: number) {
  const { targets, width, height } = withDefaults(scene);
  const [, channels, type] = FORMATS[targets[at]];
  const pixels = new ARRAYS[targets[at]](width * height * 4);
  gl.readPixels(0, 0, width, height, channels, type, pixels);
  const error = gl.getError();
  // The page hears of a crash later, but a question to the GPU process goes unanswered at once.
  if (gl.checkFramebufferStatus(GL.FRAMEBUFFER) !== GL.FRAMEBUFFER_COMPLETE)
    throw new Error(CRASHED);
  if (error) throw new Error(`GL error 0x${error.toString(16)}`);
  return pixels;
}

/** The numbers of each target, bottom row first. */
export function drawWebgl2(scene: Scene) {
  const gl = context('webgl2');
  const { points, indices, first, count, instances, targets } = withDefaults(scene);
  const program = link(gl, scene);
  bindInputs(gl, program, scene);
  bindTargets(gl, scene);
  const mode = points ? GL.POINTS : GL.TRIANGLES;
  if (indices) {
    bindBuffer(gl, GL.ELEMENT_ARRAY_BUFFER, indices);
    const type = indices.BYTES_PER_ELEMENT === 2 ? GL.UNSIGNED_SHORT : GL.UNSIGNED_INT;
    gl.drawElementsInstanced(mode, count, type, first * indices.BYTES_PER_ELEMENT, instances);
  } else gl.drawArraysInstanced(mode, first, count, instances);
  gl.deleteProgram(program);
  return targets.map((_, at) => {
    gl.readBuffer(GL.COLOR_ATTACHMENT0 + at);
    return read(gl, scene, at);
  });
}

/** For scenes with one float attribute, plain uniforms and one 8-bit target. */
export function drawWebgl1(scene: Scene) {
  const gl = context('webgl');
  const { uniforms, buffers, attributes, width, height, count } = withDefaults(scene);
  const program = link(gl, scene);
  setUniforms(gl, program, uniforms);
  bindBuffer(gl, GL.ARRAY_BUFFER, buffers[0]);
  gl.enableVertexAttribArray(0);
  gl.vertexAttribPointer(0, attributes[0].size, GL.FLOAT, false, 0, 0);
  gl.viewport(0, 0, width, height);
  gl.clear(GL.COLOR_BUFFER_BIT);
  gl.drawArrays(GL.TRIANGLES, 0, count);
  gl.deleteProgram(program);
  return [read(gl, scene, 0)];
}
