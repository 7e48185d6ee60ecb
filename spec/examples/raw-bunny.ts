/** The bunny by hand-written WebGL 2 calls. Only its shader text, meshes and camera come from the scene. */
import type { Geometry } from 'drawlist/geometry';
import { copper, meshes, polish, view } from '../../examples/scenes/bunny.js';
import { SIZE, TIME } from './stills.js';

type Gl = WebGL2RenderingContext;

function use(gl: Gl, { vertex, fragment }: typeof copper, mesh: Geometry<string>) {
  const program = gl.createProgram();
  for (const [stage, source] of [
    [gl.VERTEX_SHADER, vertex],
    [gl.FRAGMENT_SHADER, fragment],
  ] as const) {
    const compiled = gl.createShader(stage)!;
    gl.shaderSource(compiled, source);
    gl.compileShader(compiled);
    gl.attachShader(program, compiled);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS))
    throw new Error(gl.getProgramInfoLog(program)!);
  gl.useProgram(program);

  gl.bindVertexArray(gl.createVertexArray());
  for (const name of ['position', 'normal']) {
    const location = gl.getAttribLocation(program, name);
    if (location < 0) continue;
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, mesh.attributes[name].data, gl.STATIC_DRAW);
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, 3, gl.FLOAT, false, 0, 0);
  }
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, mesh.indices!, gl.STATIC_DRAW);

  const { camera, eye } = view(TIME, SIZE.width / SIZE.height);
  gl.uniformMatrix4fv(gl.getUniformLocation(program, 'camera'), false, camera as Float32Array);
  gl.uniform3fv(gl.getUniformLocation(program, 'eye'), eye as number[]);
  return (side: number) => {
    gl.uniform1f(gl.getUniformLocation(program, 'side'), side);
    gl.frontFace(side > 0 ? gl.CCW : gl.CW);
    gl.drawElements(gl.TRIANGLES, mesh.indices!.length, gl.UNSIGNED_SHORT, 0);
  };
}

export function rawBunny() {
  const { width, height } = SIZE;
  const gl = Object.assign(document.createElement('canvas'), SIZE).getContext('webgl2', {
    antialias: false,
  })!;
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  for (const [point, format] of [
    [gl.COLOR_ATTACHMENT0, gl.RGBA8],
    [gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT24],
  ]) {
    const storage = gl.createRenderbuffer();
    gl.bindRenderbuffer(gl.RENDERBUFFER, storage);
    gl.renderbufferStorage(gl.RENDERBUFFER, format, 2 * width, 2 * height);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, point, gl.RENDERBUFFER, storage);
  }
  gl.viewport(0, 0, 2 * width, 2 * height);
  gl.clearColor(0.05, 0.06, 0.1, 1);
  gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  use(gl, polish, meshes.floor)(1);

  for (const feature of [gl.DEPTH_TEST, gl.CULL_FACE, gl.BLEND]) gl.enable(feature);
  gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
  [-1, 1].forEach(use(gl, copper, meshes.bunny));

  gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, null);
  gl.blitFramebuffer(
    0,
    0,
    2 * width,
    2 * height,
    0,
    0,
    width,
    height,
    gl.COLOR_BUFFER_BIT,
    gl.LINEAR,
  );
  gl.bindFramebuffer(gl.READ_FRAMEBUFFER, null);
  const data = new Uint8Array(4 * width * height);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, data);
  if (gl.getError() !== gl.NO_ERROR) throw new Error('a raw GL call failed');
  return data;
}
