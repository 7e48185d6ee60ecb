/** Compiles and links in two halves, so that the driver can work between them. */
import { DrawlistError } from '../../../errors.js';
import type { GlslProgram } from '../../../shaders/glsl/index.js';
import { named } from '../../../wording.js';
import type { GlContext } from '../context/gl-context.js';

/** A program that the driver has been given, and has not been asked about. */
export interface Link {
  readonly object: WebGLProgram;
  readonly shaders: readonly WebGLShader[];
  readonly glsl: GlslProgram;
}

export function startLink(
  { gl }: GlContext,
  glsl: GlslProgram,
  captured?: readonly string[],
): Link {
  const object = gl.createProgram();
  const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((type) => {
    const shader = gl.createShader(type) as WebGLShader;
    gl.shaderSource(shader, type === gl.VERTEX_SHADER ? glsl.vertex : glsl.fragment);
    gl.compileShader(shader);
    gl.attachShader(object, shader);
    return shader;
  });
  for (const { glName, location } of glsl.attributes)
    gl.bindAttribLocation(object, location, glName);
  if (captured) {
    const mode = captured.length === 1 ? gl.INTERLEAVED_ATTRIBS : gl.SEPARATE_ATTRIBS;
    gl.transformFeedbackVaryings(
      object,
      captured.map((name) => glsl.varyingName(name)),
      mode,
    );
  }
  gl.linkProgram(object);
  return { object, shaders, glsl };
}

export function deleteLink({ gl }: GlContext, { object, shaders }: Link): void {
  for (const shader of shaders) gl.deleteShader(shader);
  gl.deleteProgram(object);
}

/** Blocks until the driver is done, and throws if it has refused the program. */
export function finishLink(
  { gl, host }: GlContext,
  { object, shaders, glsl }: Link,
  label: string | undefined,
  warnings: readonly string[],
): void {
  const sources = { vertex: glsl.vertex, fragment: glsl.fragment };
  const isLinked = gl.getProgramParameter(object, gl.LINK_STATUS);
  const logs = [
    ...shaders.map((shader) => gl.getShaderInfoLog(shader)),
    gl.getProgramInfoLog(object),
  ];
  const messages = logs.map((log) => log?.replaceAll('\0', '').trim() ?? '').filter(Boolean);
  for (const shader of shaders) gl.deleteShader(shader);
  if (isLinked || gl.isContextLost())
    return host.compiled(label, sources, [...warnings, ...messages]);
  gl.deleteProgram(object);
  const reason =
    `the driver refused ${named('shader', label)}, most likely for exceeding a limit: ` +
    `${messages.join('\n')}${host.listing(sources)}`;
  throw new DrawlistError('shader-driver', reason);
}
