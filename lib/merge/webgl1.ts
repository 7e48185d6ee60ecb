/** The rules that only WebGL 1 has. It lacks flat varyings and integer attributes, so rows travel as floats. */
import { canDo, LARGEST_EXACT_FLOAT, type Capabilities } from '../plan/capabilities.js';
import { glslFor } from '../plan/glsl.js';
import type { Run } from '../plan/plan.js';
import { hasEqualVertices } from '../plan/checks/vertex-input.js';
import type { Rows } from '../plan/rows.js';
import { DrawlistError } from '../errors.js';
import type { DerivedForRows } from '../shaders/derived/instanced.js';

export function obstacleInVertices({ setup, input, count }: Run): string | undefined {
  return count > 1 && hasEqualVertices(setup.code, input)
    ? 'WebGL 1 instances need an attribute that steps with each vertex'
    : undefined;
}

export function obstacleInShader(
  { program, readsTexture }: DerivedForRows,
  capabilities: Capabilities,
): string | undefined {
  if (readsTexture && !canDo(capabilities, 'rgba32float', 'sample')) {
    return 'only a float texture brings values exactly to a WebGL 1 fragment shader, and this context has none';
  }
  try {
    glslFor(program, capabilities);
    return undefined;
  } catch (error) {
    if (error instanceof DrawlistError)
      return `WebGL 1 cannot run the merged shader: ${error.reason}`;
    throw error;
  }
}

export function obstacleInValues({ setup, offset, length }: Run, rows: Rows): string | undefined {
  const { scalars, stride, allFloats } = setup.own;
  if (allFloats) return undefined;
  for (let at = 0; at < length * stride; at++) {
    if (scalars[at % stride] === 'int' && Math.abs(rows.words[offset + at]) > LARGEST_EXACT_FLOAT) {
      return 'an integer is too large to pass exactly as a float, as WebGL 1 would need';
    }
  }
  return undefined;
}
