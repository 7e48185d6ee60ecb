/** Draws a shader of gl-transitions (MIT, by its many authors) by hand-written GL calls, and through drawlist. */
import { draw, framebuffer, model, pass, shader, texture, type Backend } from 'drawlist';
import { createBackend } from 'drawlist/browser';

export interface Transition {
  name: string;
  glsl: string;
  paramsTypes: Record<string, string>;
  defaultParams: Record<string, number | boolean | number[]>;
}

const SIDE = 64;
const IMAGE = 16;
/** Off every round number, so that no edge falls exactly on the centre of a pixel. */
const PROGRESS = [0.313, 0.677];
const CORNERS = Float32Array.of(-1, -1, 3, -1, -1, 3);

const imageOf = (texel: (x: number, y: number) => number[]) =>
  Uint8Array.from(
    Array.from({ length: IMAGE * IMAGE }, (_, at) =>
      texel(at % IMAGE, Math.floor(at / IMAGE)),
    ).flat(),
  );
const FROM = imageOf((x, y) => [255 - x * 8, y * 16, 30, 255]);
const TO = imageOf((x, y) => [20, x * 12, 90 + y * 10, 255]);

const VERTEX = `attribute vec2 corner; varying vec2 _uv;
void main() { _uv = corner * 0.5 + 0.5; gl_Position = vec4(corner, 0.0, 1.0); }`;

export const fragmentOf = ({ glsl }: Transition) => `precision highp float;
varying vec2 _uv; uniform sampler2D from, to; uniform float progress, ratio;
vec4 getFromColor(vec2 uv) { return texture2D(from, uv); }
vec4 getToColor(vec2 uv) { return texture2D(to, uv); }
${glsl}
void main() { gl_FragColor = transition(_uv); }`;

function linked(gl: WebGLRenderingContext, transition: Transition) {
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, fragmentOf(transition)],
  ] as const) {
    const stage = gl.createShader(type)!;
    gl.shaderSource(stage, source);
    gl.compileShader(stage);
    gl.attachShader(program, stage);
  }
  gl.bindAttribLocation(program, 0, 'corner');
  gl.linkProgram(program);
  return gl.getProgramParameter(program, gl.LINK_STATUS) ? program : undefined;
}

function bindImage(gl: WebGLRenderingContext, unit: number, side: number, data: Uint8Array | null) {
  const image = gl.createTexture();
  gl.activeTexture(gl.TEXTURE0 + unit);
  gl.bindTexture(gl.TEXTURE_2D, image);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, side, side, 0, gl.RGBA, gl.UNSIGNED_BYTE, data);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
  return image;
}

const SUFFIXES: Record<string, string> = {
  float: '1f',
  vec2: '2f',
  vec3: '3f',
  vec4: '4f',
  bool: '1i',
  int: '1i',
  ivec2: '2i',
};

/** The pictures at each progress, one after the other. Undefined if the context refuses the untouched source. */
export function drawRaw(gl: WebGLRenderingContext, transition: Transition) {
  const program = linked(gl, transition);
  if (!program) return undefined;
  gl.useProgram(program);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, CORNERS, gl.STATIC_DRAW);
  gl.enableVertexAttribArray(0);
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  [FROM, TO].forEach((data, unit) => bindImage(gl, unit, IMAGE, data));
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferTexture2D(
    gl.FRAMEBUFFER,
    gl.COLOR_ATTACHMENT0,
    gl.TEXTURE_2D,
    bindImage(gl, 2, SIDE, null),
    0,
  );
  gl.viewport(0, 0, SIDE, SIDE);
  const set = (name: string, type: string, value: unknown) => {
    const location = gl.getUniformLocation(program, name);
    if (location)
      Reflect.apply(Reflect.get(gl, `uniform${SUFFIXES[type]}`), gl, [
        location,
        ...[value].flat().map(Number),
      ]);
  };
  for (const [name, type] of Object.entries(transition.paramsTypes))
    set(name, type, transition.defaultParams[name]);
  set('to', 'int', 1);
  set('ratio', 'float', 1);
  return PROGRESS.flatMap((progress) => {
    const pixels = new Uint8Array(SIDE * SIDE * 4);
    set('progress', 'float', progress);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.readPixels(0, 0, SIDE, SIDE, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return [...pixels];
  });
}

const [from, to] = [FROM, TO].map((data) => texture({ width: IMAGE, height: IMAGE, data }));
const target = framebuffer({ width: SIDE, height: SIDE, depthStencil: null });

export async function drawOurs(backend: Backend, transition: Transition) {
  const checked = shader({
    label: transition.name,
    vertex: VERTEX,
    fragment: fragmentOf(transition),
  });
  // The package has no default for a few uniforms. GL leaves those at 0 (unit 0 for a sampler), and drawlist asks for a value.
  const zeros = checked.reflection.uniforms.map(({ name, type }) => [
    name,
    type === 'sampler2D' ? from : Array(Number(type.match(/vec(\d)/)?.[1] ?? 1)).fill(0),
  ]);
  const fading = model({
    label: transition.name,
    shader: checked,
    attributes: { corner: CORNERS },
    uniforms: { ...Object.fromEntries(zeros), ...transition.defaultParams, from, to, ratio: 1 },
  });
  const reads = PROGRESS.map((progress) => {
    backend.submit(pass({ target }, draw(fading, { uniforms: { progress } })));
    return backend.readPixels(target);
  });
  return (await Promise.all(reads)).flatMap(({ data }) => [...data]);
}

/** Pictures leave the page as text, which is quick to pass. */
const asText = (bytes: number[] | undefined) =>
  bytes && btoa(bytes.map((byte) => String.fromCharCode(byte)).join(''));

export function rawInPage(transitions: Transition[]) {
  const gl = new OffscreenCanvas(1, 1).getContext('webgl2')!;
  return transitions.map((transition) => asText(drawRaw(gl, transition)));
}

export async function oursInPage(name: 'webgl1' | 'webgl2' | 'webgpu', transitions: Transition[]) {
  const options = {
    webgl1: { type: 'webgl', version: 1 },
    webgl2: { type: 'webgl', version: 2 },
    webgpu: { type: 'webgpu' },
  } as const;
  const backend = await createBackend({ ...options[name], canvas: new OffscreenCanvas(1, 1) });
  const pictures = [];
  for (const transition of transitions) pictures.push(asText(await drawOurs(backend, transition)));
  backend.destroy();
  return pictures;
}
