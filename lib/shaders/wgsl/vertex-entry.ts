/** The vertex stage's entry point, which also turns GL's clip space into WebGPU's. */
import { readInputs } from './attributes.js';
import type { PointOptions, PulledIndices, UnrollOptions, WgslOptions } from './interface.js';
import { builtinName, builtinVariable, type Stage } from './stage.js';
import { passedStruct, type Varyings } from './varyings.js';

/** The text of the vertex at `place`, a variable that counts indices, or vertices if there are none. */
function vertexAt({ module, resources }: Stage, place: string, indices?: PulledIndices): string {
  if (!indices) return place;
  const array = resources.storageArray(module, indices.slot, 'u32', false);
  return indices.format === 'uint32'
    ? `${array}[${place}]`
    : `(${array}[${place} >> 1u] >> ((${place} & 1u) * 16u)) & 0xffffu`;
}

/** Statements that find the vertex of the point that corner `cornerIndex` belongs to. */
function pointVertex(stage: Stage, { indices }: PointOptions): string[] {
  const found = [
    'let point = cornerIndex / 6u;',
    `let vertexIndex = ${vertexAt(stage, 'point', indices)};`,
  ];
  if (!indices) return found;
  return [
    ...found,
    `if vertexIndex == ${indices.format === 'uint32' ? '0xffffffffu' : '0xffffu'} {`,
    'passed.position = vec4f(0f, 0f, -1f, 1f);',
    'return passed;',
    '}',
  ];
}

/** Two triangles take vertices 0, 1, 2 and 1, 3, 2. That is the driver's order, so rounding is the same. */
const PLACE_IN_STRIP = 'corner / 6u * 2u + ((0x231210u >> (corner % 6u * 4u)) & 3u)';

/** Statements that find the instance and the vertex that corner `cornerIndex` belongs to. */
function unrolledVertex(stage: Stage, { indices, strip }: UnrollOptions): string[] {
  const { module, resources } = stage;
  const position = resources.drawValue('range', 2);
  const [first, count] = [0, 1].map((word) => resources.drawUint(module, position + word));
  return [
    `let instanceIndex = cornerIndex / ${count};`,
    `let corner = cornerIndex - instanceIndex * ${count};`,
    `let place = ${first} + ${strip ? PLACE_IN_STRIP : 'corner'};`,
    `let vertexIndex = ${vertexAt(stage, 'place', indices)};`,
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
  const { attributes = [], points, unroll } = options;
  const inputs = readInputs(
    stage,
    attributes,
    points ? 'a point with a size' : unroll && 'an unrolled instance',
    (points ?? unroll)?.indices?.slot,
  );
  const parameters = [
    `@builtin(vertex_index) ${points || unroll ? 'cornerIndex' : 'vertexIndex'}: u32`,
    ...(unroll ? [] : ['@builtin(instance_index) instanceIndex: u32']),
    ...inputs.parameters,
  ];
  stage.module.add([
    ...passedStruct(varyings, builtinVariable(stage.tree, 'gl_Position')?.invariant ?? false),
    `@vertex fn main(${parameters.join(', ')}) -> Passed {`,
    'var passed: Passed;',
    ...(points ? pointVertex(stage, points) : []),
    ...(unroll ? unrolledVertex(stage, unroll) : []),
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
