/** One face for WebGL 1 with its extensions and for WebGL 2. */
import { tagOf } from '../../../descriptors/data.js';
import { custom } from '../../../schema.js';

/** Either version of context. */
export type AnyContext = WebGLRenderingContext | WebGL2RenderingContext;

/** Typed as WebGL 2. What WebGL 1 lacks is used only behind `isWebGL2`. */
export type GL = WebGL2RenderingContext;

export function isWebGL2(gl: AnyContext): boolean {
  // headless-gl's WebGL 1 has the methods of WebGL 2, and they do not work.
  return tagOf(gl) === 'WebGL2RenderingContext';
}

export function isContext(value: unknown): value is AnyContext {
  return typeof (value as AnyContext | undefined)?.drawArrays === 'function';
}

export const contextSchema = custom<AnyContext>('a WebGL context', isContext);

type Calls = Pick<
  GL,
  | 'drawArraysInstanced'
  | 'drawElementsInstanced'
  | 'vertexAttribDivisor'
  | 'drawBuffers'
  | 'createVertexArray'
  | 'bindVertexArray'
  | 'deleteVertexArray'
>;

/** The WebGL 1 extension that has each call, under its name with the extension's vendor added. */
const EXTENSIONS: Readonly<Record<keyof Calls, string>> = {
  drawArraysInstanced: 'ANGLE_instanced_arrays',
  drawElementsInstanced: 'ANGLE_instanced_arrays',
  vertexAttribDivisor: 'ANGLE_instanced_arrays',
  drawBuffers: 'WEBGL_draw_buffers',
  createVertexArray: 'OES_vertex_array_object',
  bindVertexArray: 'OES_vertex_array_object',
  deleteVertexArray: 'OES_vertex_array_object',
};

/** The calls that WebGL 1 has only through extensions. Capabilities keep a missing one from being needed. */
export type OptionalCalls = Partial<Calls>;

export function optionalCalls(gl: GL): OptionalCalls {
  if (isWebGL2(gl)) return gl;
  const entries = Object.entries(EXTENSIONS).map(([name, extension]) => {
    const [owner, method] = [gl.getExtension(extension), name + extension.split('_')[0]];
    // Looked up at each call, so that wrappers which are put on later see it.
    return [
      name,
      owner
        ? (a: unknown, b: unknown, c: unknown, d: unknown, e: unknown) =>
            owner[method](a, b, c, d, e)
        : undefined,
    ];
  });
  return Object.fromEntries(entries);
}
