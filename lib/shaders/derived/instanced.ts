/**
 * The variant that merges draws: each draw becomes one instance, and its uniforms come from one
 * row of 32-bit words. A row is cut into chunks of four words.
 */
import { DrawlistError } from '../../errors.js';
import { plural, show } from '../../wording.js';
import { times } from '../front/fold.js';
import { variablesOf } from '../front/link.js';
import { freeLocations } from '../front/locations.js';
import { measure } from '../front/measure.js';
import { element } from '../front/nodes.js';
import type { Program } from '../program.js';
import type { Expression, StageTree, Variable } from '../tree.js';
import { leavesOf, numeric, type NumericType, type Scalar, type ShaderType } from '../types.js';
import { byDrawId, fromAttributes, RowTexture, throughVaryings, type Chunks } from './chunks.js';
import { builtin, make } from './code.js';
import { Extension, relink, usedBuiltin } from './extend.js';

/** The word at which a uniform starts within a row. */
export interface RowEntry {
  readonly name: string;
  readonly offset: number;
}

export interface InstancedOptions {
  /**
   * `flat`: chunks are `uvec4` attributes of raw bits, and reach the fragment stage as flat
   * varyings. `texture`: rows hold floats; chunks are `vec4` attributes for the vertex stage, and
   * texels of the uniform `drawlist_rows` for the fragment stage. Chunk c of instance i is texel
   * number `x + i * y + c` of a texture `z` wide and `w` high, from the uniform `drawlist_rowsInfo`.
   * `draw-id`: as `flat`, but the vertex stage reads its chunks from such a texture, by `gl_DrawID`.
   */
  readonly transport: 'flat' | 'texture' | 'draw-id';
  /** With `texture`: the vertex stage takes its chunks from the texture too. */
  readonly fetchesAll?: boolean;
  readonly maxAttributes: number;
  readonly maxVaryings: number;
}

export interface DerivedForRows {
  readonly program: Program;
  /** The chunks that are attributes, named `drawlist_chunk0` and so on. */
  readonly chunks: readonly { readonly chunk: number; readonly location: number }[];
  /** Where the float attribute `drawlist_index` goes, which counts the instances. */
  readonly indexLocation?: number;
  /** Whether it has the uniforms `drawlist_rows` and `drawlist_rowsInfo`. */
  readonly readsTexture: boolean;
}

/** Beyond this, reading a row for each fragment costs more than the draws that it saves. */
const MAX_FETCHES = 32;

/** The uniforms of a row that a stage uses, with their first words. */
function membersOf(tree: StageTree, offsets: ReadonlyMap<string, number>): [Variable, number][] {
  return variablesOf(tree, 'uniform')
    .filter((variable) => offsets.has(variable.name) && tree.used.has(variable))
    .map((variable) => [variable, offsets.get(variable.name)!]);
}

function chunksOf(members: readonly [Variable, number][]): number[] {
  const words = members.flatMap(([{ type }, first]) =>
    times(measure(type).words, (i) => first + i),
  );
  return [...new Set(words.map((word) => word >> 2))].sort((a, b) => a - b);
}

/** At most how many vec4 slots the varyings take. WebGL counts two built-in variables too. */
function varyingSlots({ varyings, builtins }: Program): number {
  const leaves = varyings.filter(({ used }) => used).flatMap(({ type }) => leavesOf(type));
  const counted = ['gl_FragCoord', 'gl_PointCoord'].filter((name) => builtins.has(name)).length;
  return leaves.reduce((sum, { type }) => sum + (type as NumericType).columns, counted);
}

/** Ends a stage in which the row's uniforms have become globals that are read from chunks. */
function readingRow(
  stage: Extension,
  offsets: ReadonlyMap<string, number>,
  chunks: Chunks,
): StageTree {
  const read = (scalar: Scalar, word: number): Expression => {
    const part = element(chunks.get(word >> 2)!, stage.int(word & 3), stage.at);
    const isFloatBits = scalar === 'float' && part.type !== numeric('float');
    if (isFloatBits) return builtin('uintBitsToFloat', numeric('float'), part);
    return make(numeric(scalar), part);
  };
  let next = 0;
  const decode = (type: ShaderType): Expression => {
    let parts: Expression[] = [];
    if (type.kind === 'array') parts = times(type.length, () => decode(type.element));
    if (type.kind === 'struct') parts = type.fields.map((field) => decode(field.type));
    if (type.kind === 'numeric')
      parts = times(measure(type).words, () => read(type.scalar, next++));
    return make(type, ...parts);
  };
  const { tree } = stage;
  // Nothing reads the unused uniforms of the row, so they just go.
  for (const variable of variablesOf(tree, 'uniform')) {
    if (offsets.has(variable.name)) stage.swap(variable);
  }
  membersOf(tree, offsets).forEach(([variable, offset], index) => {
    next = offset;
    stage.swap(variable, stage.define(`drawlist_value${index}`, decode(variable.type)));
  });
  const instance = usedBuiltin(tree, 'gl_InstanceID');
  if (instance) stage.swap(instance, stage.define('drawlist_instance', stage.int(0)));
  stage.runFormerMain();
  return stage.finish();
}

function derive(
  program: Program,
  fragmentTree: StageTree,
  offsets: ReadonlyMap<string, number>,
  { transport, fetchesAll, maxAttributes, maxVaryings }: InstancedOptions,
): DerivedForRows | { reason: string } {
  const isBits = transport !== 'texture';
  const hasDrawId = transport === 'draw-id';
  const ofFragment = membersOf(fragmentTree, offsets);
  const passed = chunksOf(ofFragment);
  const needed = chunksOf([...membersOf(program.vertex, offsets), ...(isBits ? ofFragment : [])]);
  const [fed, fetched] = fetchesAll || hasDrawId ? [[], needed] : [needed, []];
  const hasIndex = !isBits && passed.length + fetched.length > 0;

  const tooMany = (count: number, what: string, most: number): { reason: string } => ({
    reason: `the uniforms that differ would take the shader to ${plural(count, what)}, and the limit is ${most}`,
  });
  if (fed.length > maxAttributes) return tooMany(fed.length, 'attribute', maxAttributes);
  const take = freeLocations(program.attributes);
  const chunks = fed.map((chunk) => ({ chunk, location: take() }));
  const indexLocation = hasIndex ? take() : undefined;
  // ES 1.00 takes one more attribute for gl_VertexID.
  const hidden = !isBits && program.builtins.has('gl_VertexID') ? take() : undefined;
  const attributes = (hidden ?? indexLocation ?? chunks.at(-1)?.location ?? -1) + 1;
  if (attributes > maxAttributes) return tooMany(attributes, 'attribute', maxAttributes);
  const varyings = varyingSlots(program) + (isBits ? passed.length : Number(hasIndex));
  if (passed.length > 0 && varyings > maxVaryings) return tooMany(varyings, 'varying', maxVaryings);
  if (passed.length > MAX_FETCHES) return tooMany(passed.length, 'texture read', MAX_FETCHES);
  if (hasDrawId && fetched.length > MAX_FETCHES)
    return tooMany(fetched.length, 'texture read', MAX_FETCHES);

  const [vertex, fragment] = [new Extension(program.vertex), new Extension(fragmentTree)];
  const fromInputs = fromAttributes(vertex, chunks, isBits);
  const texture = indexLocation === undefined ? undefined : new RowTexture(vertex, indexLocation);
  const fromTexels = hasDrawId ? byDrawId(vertex, fetched) : (texture?.inVertex(fetched) ?? []);
  const inVertex = new Map([...fromInputs, ...fromTexels]);
  const inFragment =
    texture?.inFragment(fragment, passed) ?? throughVaryings(vertex, fragment, inVertex, passed);
  return {
    program: relink(
      program,
      readingRow(vertex, offsets, inVertex),
      readingRow(fragment, offsets, inFragment),
    ),
    chunks,
    indexLocation,
    readsTexture: hasIndex || (hasDrawId && fetched.length > 0),
  };
}

/** The program that takes the uniforms in `row` from each instance, or why there is none. */
export function deriveInstanced(
  program: Program,
  row: readonly RowEntry[],
  options: InstancedOptions,
): DerivedForRows | { reason: string } {
  if (!program.fragment) return { reason: 'the shader has no fragment stage' };
  const types = new Map(program.uniforms.map(({ name, type }) => [name, type]));
  for (const { name } of row) {
    const type = types.get(name);
    if (!type) return { reason: `the shader has no uniform ${show(name)}` };
    if (measure(type).samplers > 0) return { reason: `the uniform ${show(name)} holds a texture` };
  }
  const offsets = new Map(row.map(({ name, offset }) => [name, offset]));
  try {
    return derive(program, program.fragment, offsets, options);
  } catch (error) {
    if (!(error instanceof DrawlistError)) throw error;
    return { reason: error.reason.split('\n')[0] };
  }
}
