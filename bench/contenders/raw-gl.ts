/** Hand-written WebGL. State that does not change is set once, before the first frame. */
import { CLEAR_COLOR, INDICES, POSITIONS, projection, shadersOf, SURFACE } from './scene.js';
import { texels, TEXTURE_SIZE, type Contender, type Scene, type Sources } from './scene.js';

type GL = WebGLRenderingContext | WebGL2RenderingContext;

/** Prepares a scene on a context, and gives the function that draws a frame. */
export type GlDrawer = (gl: GL, scene: Scene) => (() => void) | Promise<() => void>;

/** An instance's attributes and their sizes. */
const INSTANCE = { offset: 2, scale: 1, tone: 4 };
const INSTANCE_FLOATS = 7;

export function onContext(gl: GL, submit: () => void, destroy = (): void => {}): Contender {
  const read = async (width: number, height: number): Promise<Uint8Array> => {
    const pixels = new Uint8Array(width * height * 4);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return pixels;
  };
  const output = (): Promise<Uint8Array> => read(SURFACE.width, SURFACE.height);
  return { submit, drain: () => read(1, 1), output, destroy };
}

/** Links a program whose attribute `position` is number 0. */
export function link(gl: GL, sources: Sources, program = gl.createProgram()): WebGLProgram {
  const stages = [
    [gl.VERTEX_SHADER, sources.vertex],
    [gl.FRAGMENT_SHADER, sources.fragment],
  ] as const;
  for (const [type, source] of stages) {
    const stage = gl.createShader(type)!;
    gl.shaderSource(stage, source);
    gl.compileShader(stage);
    gl.attachShader(program, stage);
  }
  gl.bindAttribLocation(program, 0, 'position');
  gl.linkProgram(program);
  if (gl.getProgramParameter(program, gl.LINK_STATUS)) return program;
  throw new Error(`A shader does not link: ${gl.getProgramInfoLog(program)}`);
}

/** Clears all that a pass of drawlist clears. */
export function clear(gl: GL): void {
  gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
}

export function bindMesh(gl: GL, positions: BufferSource, indices: BufferSource): void {
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STATIC_DRAW);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, positions, gl.STATIC_DRAW);
  gl.enableVertexAttribArray(0);
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
}

function bindQuad(gl: GL): void {
  gl.clearColor(...CLEAR_COLOR);
  bindMesh(gl, POSITIONS, INDICES);
}

export function createTexture(gl: GL, material: number): WebGLTexture {
  const { TEXTURE_2D, RGBA } = gl;
  const texture = gl.createTexture();
  const data = texels(material);
  gl.bindTexture(TEXTURE_2D, texture);
  gl.texImage2D(TEXTURE_2D, 0, RGBA, TEXTURE_SIZE, TEXTURE_SIZE, 0, RGBA, gl.UNSIGNED_BYTE, data);
  gl.texParameteri(TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
  gl.texParameteri(TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
  gl.texParameteri(TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
  return texture;
}

/** One call for each uniform and draw, and a change of program and texture only where needed. */
export function rawLoop(gl: GL, scene: Scene): () => void {
  bindQuad(gl);
  const switches = scene.name === 'unmerged';
  const materials = shadersOf(scene).map((sources, material) => {
    const program = link(gl, sources);
    return {
      program,
      texture: switches ? createTexture(gl, material) : null,
      offset: gl.getUniformLocation(program, 'offset'),
      scale: gl.getUniformLocation(program, 'scale'),
      color: gl.getUniformLocation(program, 'color'),
    };
  });
  gl.useProgram(materials[0].program);
  return () => {
    const { objects } = scene;
    clear(gl);
    for (let index = 0; index < objects.length; index++) {
      const { offset, scale, color } = objects[index];
      const material = materials[index % materials.length];
      if (switches) {
        gl.useProgram(material.program);
        gl.bindTexture(gl.TEXTURE_2D, material.texture);
      }
      gl.uniform2f(material.offset, offset[0], offset[1]);
      gl.uniform1f(material.scale, scale);
      gl.uniform4f(material.color, color[0], color[1], color[2], color[3]);
      gl.drawElements(gl.TRIANGLES, INDICES.length, gl.UNSIGNED_SHORT, 0);
    }
  };
}

/** Writes the objects' offset, scale and colour, `stride` floats apart, the colour from `colorAt`. */
export function fillRows(rows: Float32Array, scene: Scene, stride: number, colorAt: number): void {
  const { objects } = scene;
  for (let index = 0, at = 0; index < objects.length; index++, at += stride) {
    const { offset, scale, color } = objects[index];
    rows[at] = offset[0];
    rows[at + 1] = offset[1];
    rows[at + 2] = scale;
    rows[at + colorAt] = color[0];
    rows[at + colorAt + 1] = color[1];
    rows[at + colorAt + 2] = color[2];
    rows[at + colorAt + 3] = color[3];
  }
}

function instancing(
  gl: GL,
): Pick<WebGL2RenderingContext, 'vertexAttribDivisor' | 'drawElementsInstanced'> {
  const extension = gl.getExtension('ANGLE_instanced_arrays');
  if (!extension) return gl as WebGL2RenderingContext;
  return {
    vertexAttribDivisor: extension.vertexAttribDivisorANGLE.bind(extension),
    drawElementsInstanced: extension.drawElementsInstancedANGLE.bind(extension),
  };
}

/** One instanced draw. Its buffer is filled and uploaded in every frame in which objects move. */
export function handInstanced(gl: GL, scene: Scene): () => void {
  const calls = instancing(gl);
  const [declaration, project] = projection(scene);
  const program = link(gl, {
    vertex: `attribute vec2 position, offset; attribute float scale; attribute vec4 tone;
      varying vec4 color; ${declaration} void main() { color = tone; ${project} }`,
    fragment: 'precision highp float; varying vec4 color; void main() { gl_FragColor = color; }',
  });
  const camera = gl.getUniformLocation(program, 'camera');
  const isStatic = scene.name === 'list';
  const rows = new Float32Array(scene.count * INSTANCE_FLOATS);
  const fill = (): void => fillRows(rows, scene, INSTANCE_FLOATS, INSTANCE.offset + INSTANCE.scale);
  fill();
  gl.useProgram(program);
  bindQuad(gl);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, rows, isStatic ? gl.STATIC_DRAW : gl.DYNAMIC_DRAW);
  let floats = 0;
  for (const [name, size] of Object.entries(INSTANCE)) {
    const location = gl.getAttribLocation(program, name);
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, size, gl.FLOAT, false, INSTANCE_FLOATS * 4, floats * 4);
    calls.vertexAttribDivisor(location, 1);
    floats += size;
  }
  return () => {
    if (isStatic) gl.uniformMatrix4fv(camera, false, scene.camera);
    else {
      fill();
      gl.bufferSubData(gl.ARRAY_BUFFER, 0, rows);
    }
    clear(gl);
    calls.drawElementsInstanced(gl.TRIANGLES, INDICES.length, gl.UNSIGNED_SHORT, 0, scene.count);
  };
}
