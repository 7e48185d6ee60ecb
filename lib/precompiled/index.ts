/**
 * What `drawlist/plugin` puts in the place of a `shader` call that it has compiled. Nothing here may
 * reach the GLSL parser, and only `precompiledShaderWithWgsl` may reach the WGSL reader.
 */
import { compileWgsl, shaderBy, type Shader, type ShaderOptions } from '../descriptors/shader.js';
import { loadProgram, type PrecompiledProgram } from '../shaders/precompiled.js';

/** For the plugin's output only: a shader whose GLSL was compiled at build time. */
export function precompiledShader(program: PrecompiledProgram, given: ShaderOptions): Shader {
  return shaderBy({ glsl: (sources) => loadProgram(sources, program) }, given);
}

/** For the plugin's output only: the same, for a shader with hand-written WGSL, which is read now. */
export function precompiledShaderWithWgsl(
  program: PrecompiledProgram | undefined,
  given: ShaderOptions,
): Shader {
  return shaderBy({ glsl: (sources) => loadProgram(sources, program), wgsl: compileWgsl }, given);
}
