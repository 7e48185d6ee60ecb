/** Draws emitted text with plain WebGL calls, in Node or in Chromium, and reads back floats. */

export interface Image {
  width: number;
  height: number;
  /** Each level's RGBA floats, or bytes if there are several: headless-gl has no float mipmaps. */
  levels: number[][];
}

export interface Feed {
  location: number;
  size: number;
  data: number[];
  divisor?: number;
  integer?: 'int' | 'uint';
}

export interface Job {
  vertex: string;
  fragment: string;
  bindings: readonly { glName: string; location: number }[];
  feeds: Feed[];
  uniforms: { glName: string; setter: string; values: number[] }[];
  images: { glName: string; image: Image }[];
  blocks: { glName: string; words: number[] }[];
  width: number;
  height: number;
  targets: number;
  points: boolean;
  count: number;
  instances: number;
  /** Varyings to capture by transform feedback, each one float for each vertex. */
  captured: string[];
}

type Gl = WebGL2RenderingContext;

const FEATURES = {
  derivatives: 'OES_standard_derivatives',
  'texture-lod': 'EXT_shader_texture_lod',
  'frag-depth': 'EXT_frag_depth',
  'draw-buffers': 'WEBGL_draw_buffers',
};
const FLOATS = ['OES_texture_float', 'WEBGL_color_buffer_float', 'EXT_color_buffer_float'];

const isNew = (gl: Gl) =>
  typeof WebGL2RenderingContext !== 'undefined' && gl instanceof WebGL2RenderingContext;

/** Turns the extensions on, and gives the features that they bring. */
export function prepare(gl: Gl) {
  const present = gl.getSupportedExtensions()!;
  for (const name of FLOATS) if (present.includes(name)) gl.getExtension(name);
  return Object.entries(FEATURES).flatMap(([feature, name]) =>
    gl.getExtension(name) ? [feature] : [],
  );
}

export function link(gl: Gl, job: Pick<Job, 'vertex' | 'fragment'> & Partial<Job>) {
  const program = gl.createProgram();
  const logs = [job.vertex, job.fragment].map((text, at) => {
    const shader = gl.createShader(at ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER)!;
    gl.shaderSource(shader, text);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    return () => `${gl.getShaderInfoLog(shader)}\n${text}`;
  });
  for (const { glName, location } of job.bindings ?? [])
    gl.bindAttribLocation(program, location, glName);
  if (job.captured?.length)
    gl.transformFeedbackVaryings(program, job.captured, gl.INTERLEAVED_ATTRIBS);
  gl.linkProgram(program);
  if (gl.getProgramParameter(program, gl.LINK_STATUS)) return program;
  throw new Error([gl.getProgramInfoLog(program), ...logs.map((log) => log())].join('\n'));
}

function upload(gl: Gl, { width, height, levels }: Image) {
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  levels.forEach((numbers, level) => {
    const [w, h] = [width, height].map((size) => Math.max(size >> level, 1));
    const isFloat = levels.length === 1;
    const format = isFloat && isNew(gl) ? gl.RGBA32F : gl.RGBA;
    const data = isFloat ? new Float32Array(numbers) : new Uint8Array(numbers);
    gl.texImage2D(
      gl.TEXTURE_2D,
      level,
      format,
      w,
      h,
      0,
      gl.RGBA,
      isFloat ? gl.FLOAT : gl.UNSIGNED_BYTE,
      data,
    );
  });
  const settings = [
    [gl.TEXTURE_MIN_FILTER, levels.length > 1 ? gl.NEAREST_MIPMAP_NEAREST : gl.NEAREST],
    [gl.TEXTURE_MAG_FILTER, gl.NEAREST],
    [gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE],
    [gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE],
  ];
  for (const [name, value] of settings) gl.texParameteri(gl.TEXTURE_2D, name, value);
  return texture;
}

export function bindBuffer(gl: Gl, target: number, data: ArrayBufferView) {
  const buffer = gl.createBuffer();
  gl.bindBuffer(target, buffer);
  gl.bufferData(target, data, gl.STATIC_DRAW);
  return buffer;
}

function setInputs(gl: Gl, program: WebGLProgram, job: Job) {
  const setters = gl as unknown as Record<string, (...args: unknown[]) => void>;
  for (const { glName, setter, values } of job.uniforms) {
    const location = gl.getUniformLocation(program, glName);
    if (location) setters[setter](location, ...(setter.includes('Matrix') ? [false] : []), values);
  }
  job.images.forEach(({ glName, image }, unit) => {
    gl.activeTexture(gl.TEXTURE0 + unit);
    upload(gl, image);
    gl.uniform1i(gl.getUniformLocation(program, glName), unit);
  });
  job.blocks.forEach(({ glName, words }, index) => {
    gl.uniformBlockBinding(program, gl.getUniformBlockIndex(program, glName), index);
    gl.bindBufferBase(
      gl.UNIFORM_BUFFER,
      index,
      bindBuffer(gl, gl.UNIFORM_BUFFER, new Float32Array(words)),
    );
  });
}

function drawFeeds(gl: Gl, { feeds, points, count, instances }: Job) {
  const angle = gl.getExtension('ANGLE_instanced_arrays');
  for (const { location, size, data, divisor = 0, integer } of feeds) {
    gl.enableVertexAttribArray(location);
    if (integer && isNew(gl)) {
      bindBuffer(gl, gl.ARRAY_BUFFER, new Uint32Array(data));
      gl.vertexAttribIPointer(location, size, integer === 'int' ? gl.INT : gl.UNSIGNED_INT, 0, 0);
    } else {
      bindBuffer(gl, gl.ARRAY_BUFFER, new Float32Array(data));
      gl.vertexAttribPointer(location, size, gl.FLOAT, false, 0, 0);
    }
    if (angle) angle.vertexAttribDivisorANGLE(location, divisor);
    else gl.vertexAttribDivisor(location, divisor);
  }
  const mode = points ? gl.POINTS : gl.TRIANGLES;
  if (angle) angle.drawArraysInstancedANGLE(mode, 0, count, instances);
  else gl.drawArraysInstanced(mode, 0, count, instances);
  for (const { location } of feeds) gl.disableVertexAttribArray(location);
}

function capture(gl: Gl, job: Job) {
  const numbers = new Float32Array(job.count * job.captured.length);
  gl.bindBufferBase(
    gl.TRANSFORM_FEEDBACK_BUFFER,
    0,
    bindBuffer(gl, gl.TRANSFORM_FEEDBACK_BUFFER, numbers),
  );
  gl.enable(gl.RASTERIZER_DISCARD);
  gl.beginTransformFeedback(gl.POINTS);
  drawFeeds(gl, job);
  gl.endTransformFeedback();
  gl.disable(gl.RASTERIZER_DISCARD);
  gl.getBufferSubData(gl.TRANSFORM_FEEDBACK_BUFFER, 0, numbers);
  return [...numbers];
}

function attach(gl: Gl, textures: WebGLTexture[]) {
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  return textures.map((texture, index) => {
    gl.framebufferTexture2D(
      gl.FRAMEBUFFER,
      gl.COLOR_ATTACHMENT0 + index,
      gl.TEXTURE_2D,
      texture,
      0,
    );
    return gl.COLOR_ATTACHMENT0 + index;
  });
}

/** The RGBA floats of each target in turn, bottom row first, or else the captured varyings. */
export function run(gl: Gl, job: Job) {
  const { width, height } = job;
  const program = link(gl, job);
  gl.useProgram(program);
  const blank = { width, height, levels: [Array(width * height * 4).fill(0)] };
  gl.activeTexture(gl.TEXTURE0 + 7);
  const targets = Array.from({ length: job.targets }, () => upload(gl, blank));
  const attachments = attach(gl, targets);
  if (job.targets > 1 && isNew(gl)) gl.drawBuffers(attachments);
  else if (job.targets > 1) gl.getExtension('WEBGL_draw_buffers')!.drawBuffersWEBGL(attachments);
  gl.viewport(0, 0, width, height);
  setInputs(gl, program, job);
  if (job.captured.length > 0) return capture(gl, job);
  drawFeeds(gl, job);
  const numbers = targets.flatMap((target) => {
    attach(gl, [target]);
    const pixels = new Float32Array(width * height * 4);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.FLOAT, pixels);
    return [...pixels];
  });
  const error = gl.getError();
  if (error) throw new Error(`GL error 0x${error.toString(16)}`);
  return numbers;
}
