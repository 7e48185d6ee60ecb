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
import type { Program } from '../program.js';
import type { StageTree, Variable } from '../tree.js';
import { leavesOf, numeric, type NumericType, type Scalar, type ShaderType } from '../types.js';
import { extendStage, relink, typeText, usedBuiltin, type Extension } from './extend.js';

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

const FROM_BITS = { float: 'uintBitsToFloat', int: 'int', uint: 'uint', bool: 'bool' } as const;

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
  const builtin = ['gl_FragCoord', 'gl_PointCoord'].filter((name) => builtins.has(name)).length;
  return leaves.reduce((sum, { type }) => sum + (type as NumericType).columns, builtin);
}

/** Turns the row's uniforms into globals that are read from the vectors `${prefix}0` and so on. */
function readingRow(
  tree: StageTree,
  offsets: ReadonlyMap<string, number>,
  from: {
    prefix: string;
    isBits: boolean;
    declarations: string;
    statements?: string;
    names?: Extension['names'];
  },
): StageTree {
  const read = (scalar: Scalar, word: number): string =>
    `${from.isBits ? FROM_BITS[scalar] : scalar}(${from.prefix}${word >> 2}[${word & 3}])`;
  let next = 0;
  const decode = (type: ShaderType): string => {
    let parts: string[] = [];
    if (type.kind === 'array') parts = times(type.length, () => decode(type.element));
    if (type.kind === 'struct') parts = type.fields.map((field) => decode(field.type));
    if (type.kind === 'numeric')
      parts = times(measure(type).words, () => read(type.scalar, next++));
    return `${typeText(tree, type)}(${parts.join(', ')})`;
  };
  // Nothing reads the unused uniforms of the row, so they just go.
  const leaving = variablesOf(tree, 'uniform').filter(({ name }) => offsets.has(name));
  const swaps = new Map(leaving.map((variable) => [variable, '']));
  const values = membersOf(tree, offsets).map(([variable, offset], index) => {
    swaps.set(variable, `drawlist_value${index}`);
    next = offset;
    return `${typeText(tree, variable.type)} drawlist_value${index} = ${decode(variable.type)};`;
  });
  const instance = usedBuiltin(tree, 'gl_InstanceID');
  if (instance) swaps.set(instance, 'drawlist_instance');
  const code = `${from.declarations} ${values.join(' ')} int drawlist_instance = 0;
    void main() { ${from.statements ?? ''} inner(); }`;
  return extendStage(tree, { code, swaps, names: from.names });
}

/** How the chunks that the fragment stage needs get there. */
interface Passage {
  readonly vertex: string;
  readonly statements: string;
  readonly fragment: string;
}

const each = (chunks: readonly number[], code: (chunk: number) => string): string =>
  chunks.map(code).join(' ');

function flatPassage(chunks: readonly number[]): Passage {
  return {
    vertex: each(chunks, (c) => `flat out uvec4 drawlist_passed${c};`),
    statements: each(chunks, (c) => `drawlist_passed${c} = drawlist_chunk${c};`),
    fragment: each(chunks, (c) => `flat in uvec4 drawlist_passed${c};`),
  };
}

const WRAP = `uniform vec4 drawlist_rowsInfo;
  vec2 wrap(float column, float row) {
    float rows = floor((column + 0.5) / drawlist_rowsInfo.z);
    return vec2(column - rows * drawlist_rowsInfo.z, row + rows);
  }`;
const FIRST_TEXEL = 'drawlist_rowsInfo.x + drawlist_index * drawlist_rowsInfo.y';

function centre(column: string, row: string): string {
  return `(wrap(${column}, ${row}) + 0.5) / drawlist_rowsInfo.zw`;
}

const centreOf = (chunk: number): string => centre(`${FIRST_TEXEL} + ${chunk}.0`, '0.0');

/** What the vertex stage needs to find its row in the texture, and to read these chunks itself. */
function vertexFetches(chunks: readonly number[], indexLocation: number): string {
  const fetch = (c: number): string =>
    `vec4 drawlist_chunk${c} = texture(drawlist_rows, ${centreOf(c)});`;
  return `layout(location = ${indexLocation}) in float drawlist_index; ${WRAP}
    ${chunks.length > 0 ? 'uniform sampler2D drawlist_rows;' : ''} ${each(chunks, fetch)}`;
}

/** The same for `draw-id`, where the texture holds the rows' bits. */
function drawIdFetches(chunks: readonly number[]): string {
  return `uniform highp usampler2D drawlist_rows; uniform vec4 drawlist_rowsInfo;
    uvec4 drawlist_fetch(int chunk) {
      ivec4 info = ivec4(drawlist_rowsInfo);
      int texel = info.x + drawlist_drawId * info.y + chunk;
      return texelFetch(drawlist_rows, ivec2(texel % info.z, texel / info.z), 0);
    }
    ${each(chunks, (c) => `uvec4 drawlist_chunk${c} = drawlist_fetch(${c});`)}`;
}

/** Users cannot name it, since only WebGL has it, and only by an extension. */
function drawIdVariable({ functions }: StageTree): Variable {
  const { at } = functions[functions.length - 1];
  return { name: 'gl_DrawID', type: numeric('int'), storage: 'builtin', precision: 'highp', at };
}

/**
 * One varying tells the fragment stage where to read. For up to two chunks it holds the centres of
 * their texels, far from any other. For more it holds a column and a row, which rounding makes exact.
 */
function texturePassage(chunks: readonly number[]): Passage {
  const fetches = (placeOf: (chunk: number) => string): string =>
    each(chunks, (c) => `vec4 drawlist_passed${c} = texture(drawlist_rows, ${placeOf(c)});`);
  if (chunks.length <= 2) {
    const type = `vec${chunks.length * 2}`;
    const centres = chunks.map(centreOf);
    return {
      vertex: `out ${type} drawlist_place;`,
      statements: `drawlist_place = ${type}(${centres.join(', ')});`,
      fragment: `uniform sampler2D drawlist_rows; in ${type} drawlist_place;
        ${fetches((c) => `drawlist_place.${c === chunks[0] ? 'xy' : 'zw'}`)}`,
    };
  }
  return {
    vertex: `out vec2 drawlist_place;`,
    statements: `drawlist_place = wrap(${FIRST_TEXEL}, 0.0);`,
    fragment: `uniform sampler2D drawlist_rows; in vec2 drawlist_place; ${WRAP}
      vec2 first = floor(drawlist_place + 0.5); ${fetches((c) => centre(`first.x + ${c}.0`, 'first.y'))}`,
  };
}

function derive(
  program: Program,
  fragment: StageTree,
  offsets: ReadonlyMap<string, number>,
  { transport, fetchesAll, maxAttributes, maxVaryings }: InstancedOptions,
): DerivedForRows | { reason: string } {
  const isBits = transport !== 'texture';
  const byDrawId = transport === 'draw-id';
  const ofFragment = membersOf(fragment, offsets);
  const passed = chunksOf(ofFragment);
  const needed = chunksOf([...membersOf(program.vertex, offsets), ...(isBits ? ofFragment : [])]);
  const [fed, fetched] = fetchesAll || byDrawId ? [[], needed] : [needed, []];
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

  const passage = isBits || passed.length === 0 ? flatPassage(passed) : texturePassage(passed);
  const inputs = chunks.map(({ chunk, location }) => {
    return `layout(location = ${location}) in ${isBits ? 'uvec4' : 'vec4'} drawlist_chunk${chunk};`;
  });
  if (indexLocation !== undefined) inputs.push(vertexFetches(fetched, indexLocation));
  if (byDrawId && fetched.length > MAX_FETCHES)
    return tooMany(fetched.length, 'texture read', MAX_FETCHES);
  if (byDrawId) inputs.push(drawIdFetches(fetched));
  const derived = relink(
    program,
    readingRow(program.vertex, offsets, {
      prefix: 'drawlist_chunk',
      isBits,
      declarations: inputs.join(' ') + passage.vertex,
      statements: passage.statements,
      names: byDrawId ? new Map([['drawlist_drawId', drawIdVariable(program.vertex)]]) : undefined,
    }),
    readingRow(fragment, offsets, {
      prefix: 'drawlist_passed',
      isBits,
      declarations: passage.fragment,
    }),
  );
  return {
    program: derived,
    chunks,
    indexLocation,
    readsTexture: hasIndex || (byDrawId && fetched.length > 0),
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
