/**
 * A probe is a WebGL program that asserts nothing. It runs on Chromium's own context and on ours, and
 * the two must give the same errors, the same results and the same pixels.
 */

/** Enums and calls go by name, so there are no types. */
export type Gl = WebGL2RenderingContext & Record<string, never>;

export interface Tools {
  /** Records a value. Its numbers may differ by `tolerance`. */
  note(label: string, value: unknown, tolerance?: number): void;
  /** Names what follows, for the report. */
  section(title: string): void;
}

export type Probes = Record<string, (gl: Gl, tools: Tools) => void | Promise<void>>;

export const SIDE = 8;

export const words = (text: string) => text.trim().split(/\s+/);

const HEAD = `#version 300 es
precision highp float; precision highp int;
`;

export function program(
  gl: Gl,
  vertex: string,
  fragment: string,
  before?: (made: WebGLProgram) => void,
) {
  const made = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, vertex],
    [gl.FRAGMENT_SHADER, fragment],
  ] as const) {
    const shader = gl.createShader(type)!;
    gl.shaderSource(shader, HEAD + source);
    gl.compileShader(shader);
    gl.attachShader(made, shader);
  }
  before?.(made);
  gl.linkProgram(made);
  if (gl.getProgramParameter(made, gl.LINK_STATUS)) gl.useProgram(made);
  return made;
}

/** Three vertices cover the target, at the depth `z`. */
export const COVER = `uniform float z; out vec2 uv;
  void main() { uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0; gl_Position = vec4(uv * 2.0 - 1.0, z, 1); }`;

export const cover = (gl: Gl) => gl.drawArrays(gl.TRIANGLES, 0, 3);

export function buffer(gl: Gl, target: number, data: ArrayBufferView | number) {
  const made = gl.createBuffer();
  gl.bindBuffer(target, made);
  gl.bufferData(target, data as number, gl.STATIC_DRAW);
  return made;
}

export function texture(gl: Gl, target: number = gl.TEXTURE_2D, minFilter: number = gl.NEAREST) {
  const made = gl.createTexture();
  gl.bindTexture(target, made);
  gl.texParameteri(target, gl.TEXTURE_MIN_FILTER, minFilter);
  gl.texParameteri(target, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
  return made;
}

/** Binds a new framebuffer, with a renderbuffer for each entry such as `COLOR_ATTACHMENT0: 'RGBA8'`. */
export function framebuffer(
  gl: Gl,
  formats: Record<string, string> = {},
  samples = 0,
  side = SIDE,
) {
  const made = gl.createFramebuffer();
  gl.bindFramebuffer(gl.FRAMEBUFFER, made);
  for (const [point, format] of Object.entries(formats)) {
    const renderbuffer = gl.createRenderbuffer();
    gl.bindRenderbuffer(gl.RENDERBUFFER, renderbuffer);
    gl.renderbufferStorageMultisample(gl.RENDERBUFFER, samples, gl[format], side, side);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl[point], gl.RENDERBUFFER, renderbuffer);
  }
  return made;
}

export function pixels(gl: Gl, format = 'RGBA8', side = SIDE) {
  const [Class, type] = format.endsWith('UI')
    ? [Uint32Array, gl.UNSIGNED_INT]
    : format.endsWith('I')
      ? [Int32Array, gl.INT]
      : format.endsWith('F')
        ? [Float32Array, gl.FLOAT]
        : [Uint8Array, gl.UNSIGNED_BYTE];
  const data = new Class(side * side * 4);
  gl.readPixels(0, 0, side, side, format.endsWith('I') ? gl.RGBA_INTEGER : gl.RGBA, type, data);
  return data;
}

/** Bytes with no pattern that a wrong offset could keep. */
export const noise = (length: number) =>
  new Uint8Array(length).map((_, at) => (at * at * 7 + at * 37 + 11) % 251);
