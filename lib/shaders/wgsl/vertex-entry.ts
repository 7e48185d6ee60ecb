/** The vertex stage's entry point, which also turns GL's clip space into WebGPU's. */
import { readInputs } from './attributes.js';
import type { PointOptions, WgslOptions } from './interface.js';
import { builtinName, builtinVariable, type Stage } from './stage.js';
import { passedStruct, type Varyings } from './varyings.js';

/** Statements that find the vertex of the point that corner `cornerIndex` belongs to. */
function pointVertex({ module, resources }: Stage, { indices }: PointOptions): string[] {
  if (!indices) return ['let vertexIndex = cornerIndex / 6u;'];
  const array = resources.storageArray(module, indices.slot, 'u32', false);
  const [index, restart] =
    indices.format === 'uint32'
      ? [`${array}[point]`, '0xffffffffu']
      : [`(${array}[point >> 1u] >> ((point & 1u) * 16u)) & 0xffffu`, '0xffffu'];
  return [
    'let point = cornerIndex / 6u;',
    `let vertexIndex = ${index};`,
    `if vertexIndex == ${restart} {`,
    'passed.position = vec4f(0f, 0f, -1f, 1f);',
    'return passed;',
    '}',
  ];
}

/** Statements that move `clip` to its corner. `gl_PointCoord` starts at the top left. */
function pointCorner(stage: Stage): string[] {
  const { module, resources } = stage;
  const position = resources.drawValue('viewportSize', 2);
  const viewport = [0, 1].map((word) => resources.drawFloat(module, position + word));
  const size = builtinName(stage, 'gl_PointSize') ?? '1f';
  return [
    // Bit n of each mask tells on which side corner n of the two triangles lies.
    'let side = vec2f((vec2u(0x32u, 0x2cu) >> vec2u(cornerIndex % 6u)) & vec2u(1u));',
    'let pointCoord = vec2f(side.x, 1f - side.y);',
    `let reach = max(${size}, 1f) / vec2f(${viewport.join(', ')});`,
    'clip += vec4f((side * 2f - 1f) * reach * clip.w, 0f, 0f);',
  ];
}

/** Gives the native locations. */
export function writeVertexEntry(
  stage: Stage,
  varyings: Varyings,
  options: WgslOptions,
): readonly number[] {
  const { attributes = [], points } = options;
  const inputs = readInputs(
    stage,
    attributes,
    points && 'a point with a size',
    points?.indices?.slot,
  );
  const parameters = [
    `@builtin(vertex_index) ${points ? 'cornerIndex' : 'vertexIndex'}: u32`,
    '@builtin(instance_index) instanceIndex: u32',
    ...inputs.parameters,
  ];
  stage.module.add([
    ...passedStruct(varyings, builtinVariable(stage.tree, 'gl_Position')?.invariant ?? false),
    `@vertex fn main(${parameters.join(', ')}) -> Passed {`,
    'var passed: Passed;',
    ...(points ? pointVertex(stage, points) : []),
    ...inputs.lines,
    ...stage.run,
    `var clip = ${builtinName(stage, 'gl_Position') ?? 'vec4f()'};`,
    ...(points ? pointCorner(stage) : []),
    'passed.position = vec4f(clip.x, -clip.y, (clip.z + clip.w) * 0.5, clip.w);',
    ...varyings.writes,
    'return passed;',
    '}',
  ]);
  return inputs.nativeLocations;
}
