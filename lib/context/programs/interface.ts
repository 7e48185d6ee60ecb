/** What a linked program takes and gives, as GL lists it. */
import type { StageReflection } from '../../index.js';
import { GL } from '../constants.js';
import type { Outputs } from '../drawing/target.js';
import type { Scalar } from '../formats/table.js';
import type { Limits } from '../limits.js';
import { Block, type BlockMember } from './blocks.js';
import { DRAW_ID } from './compile.js';
import type { ProgramObject } from './objects.js';
import { splitIndex, typeNamed, wordsOf, type GlslType } from './types.js';
import { Uniform, type Leaf } from './uniforms.js';
import { UniformValues } from './values.js';

export class LinkError {
  constructor(readonly reason: string) {}
}

export function failLink(reason: string): never {
  throw new LinkError(reason);
}

export interface Attribute {
  readonly name: string;
  readonly type: GlslType;
  readonly location: number;
}

/** Locations from `layout` come first, then those of `bindAttribLocation`, and then the lowest free ones. */
export function attributesOf(
  { inputs, version }: StageReflection,
  bound: ProgramObject['boundLocations'],
  count: number,
): Attribute[] {
  const owners: (string | undefined)[] = [];
  const span = (from: number, type: GlslType): number[] =>
    Array.from({ length: type.columns }, (_, column) => from + column);
  const place = (name: string, type: GlslType, given: number | undefined): Attribute => {
    let location = given ?? 0;
    while (given === undefined && span(location, type).some((one) => owners[one])) location++;
    for (const one of span(location, type)) {
      if (one >= count) failLink(`the attribute "${name}" does not fit in ${count} locations`);
      if (owners[one]) failLink(`"${owners[one]}" and "${name}" both have the location ${one}`);
      owners[one] = name;
    }
    return { name, type, location };
  };
  const all = inputs.map((input) => ({ ...input, given: input.location ?? bound.get(input.name) }));
  // GLSL ES 3.00 forbids aliasing also among inputs that nothing reads.
  const placed = [
    ...all.filter(({ given, used }) => given !== undefined && (used || version === 300)),
    ...all.filter(({ given, used }) => given === undefined && used),
  ].map(({ name, type, given }) => place(name, typeNamed(type), given));
  return all.flatMap(({ name, used }) => placed.filter((one) => used && one.name === name));
}

export interface ActiveUniform {
  /** As `getActiveUniform` gives it. */
  readonly name: string;
  readonly leaf: Leaf;
  /** -1 outside a block. */
  readonly blockIndex: number;
  readonly member?: BlockMember;
}

export interface UniformInterface {
  readonly values: UniformValues;
  readonly uniforms: readonly ActiveUniform[];
  readonly blocks: readonly Block[];
  readonly samplers: readonly Leaf[];
  readonly drawId: Uniform | undefined;
}

const withSuffix = ({ name, isArray }: Leaf): string => (isArray ? `${name}[0]` : name);

/** The blocks of an array share one list of members, under the name without an index. */
function membersOf(block: Block, blockIndex: number): ActiveUniform[] {
  const [base, element] = splitIndex(block.name);
  if (element) return [];
  return block.members.flatMap((member) =>
    member.uniform.leaves.map((leaf) => {
      const name = element === 0 ? withSuffix(leaf).replace(block.name, base) : withSuffix(leaf);
      return { name, leaf, blockIndex, member };
    }),
  );
}

export function uniformsOf(vertex: StageReflection, fragment: StageReflection): UniformInterface {
  const values = new UniformValues();
  const declared = [...vertex.uniforms, ...fragment.uniforms];
  const used = new Set(declared.filter((one) => one.used).map(({ name }) => name));
  const byName = new Map(declared.map((one) => [one.name, one]));
  const take = (name: string): Uniform => {
    const uniform = new Uniform(byName.get(name) as (typeof declared)[number], values);
    byName.delete(name);
    return uniform;
  };
  const stages = Object.entries({ vertex, fragment }) as ['vertex', StageReflection][];
  const declarations = new Map(
    [...vertex.blocks, ...fragment.blocks].map((one) => [one.name, one]),
  );
  const blocks = [...declarations.values()].map((block) => {
    const members = block.members.map(({ name, ...layout }) => {
      return { ...layout, uniform: take(name), isUsed: used.has(name) };
    });
    const users = stages.filter(([, stage]) =>
      stage.blocks.some(({ name }) => name === block.name),
    );
    return new Block(
      block,
      members,
      users.map(([stage]) => stage),
      values,
    );
  });
  const loose = [...byName.keys()].filter((name) => used.has(name)).map(take);
  for (const uniform of loose) values.sources.add(uniform);
  const leaves = loose.filter(({ name }) => name !== DRAW_ID).flatMap((one) => one.leaves);
  return {
    values,
    uniforms: [
      ...leaves.map((leaf) => ({ name: withSuffix(leaf), leaf, blockIndex: -1 })),
      ...blocks.flatMap(membersOf),
    ],
    blocks,
    samplers: leaves.filter(({ type }) => type.sampler),
    drawId: loose.find(({ name }) => name === DRAW_ID),
  };
}

export function outputsOf({ outputs, version }: StageReflection, most: number): Outputs {
  const scalars: (Scalar | undefined)[] = [];
  const own = outputs.filter(({ name }) => !name.startsWith('gl_'));
  if (version === 300 && own.length > 1 && own.some(({ location }) => location === undefined))
    failLink('with several fragment outputs, each needs layout(location)');
  for (const { name, type, location = 0 } of outputs) {
    const [element, length = 1] = splitIndex(type);
    if (location + length > most) failLink(`the output "${name}" passes ${most} draw buffers`);
    for (let index = 0; index < length; index++)
      scalars[location + index] = typeNamed(element).scalar as Scalar;
  }
  return scalars;
}

/** A vertex output that transform feedback keeps. */
export interface Captured {
  readonly name: string;
  readonly type: GlslType;
  readonly size: number;
  /** In GLSL, each of its elements. */
  readonly elements: readonly string[];
}

const BUILT_IN_OUTPUTS = [
  { name: 'gl_Position', type: 'vec4' },
  { name: 'gl_PointSize', type: 'float' },
];

function capturedOf(name: string, { outputs }: StageReflection): Captured {
  const [base, index] = splitIndex(name);
  const fields = outputs.flatMap((output) =>
    (output.members ?? []).map((field) => ({ ...field, name: `${output.name}.${field.name}` })),
  );
  const all = [...outputs.filter(({ members }) => !members), ...fields, ...BUILT_IN_OUTPUTS];
  const output = all.find((one) => one.name === base);
  const [element, length] = splitIndex(output?.type ?? '');
  if (!output || (index !== undefined && index >= (length ?? 0)))
    failLink(`transform feedback names "${name}", which the vertex shader does not give`);
  const isWholeArray = length !== undefined && index === undefined;
  const elements = isWholeArray ? Array.from({ length }, (_, at) => `${base}[${at}]`) : [name];
  return { name, type: typeNamed(element), size: elements.length, elements };
}

export function capturesOf(
  vertex: StageReflection,
  { names, mode }: ProgramObject['feedback'],
  limits: Limits,
): Captured[] {
  const captured = names.map((name) => capturedOf(name, vertex));
  const elements = captured.flatMap((one) => one.elements);
  if (new Set(elements).size < elements.length)
    failLink('transform feedback names an output twice');
  const words = captured.map(({ type, size }) => wordsOf(type) * size);
  const [needed, most] =
    mode === GL.SEPARATE_ATTRIBS
      ? [Math.max(...words), limits.MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS]
      : [words.reduce((a, b) => a + b, 0), limits.MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS];
  if (needed > most)
    failLink(`transform feedback takes ${most} components a buffer, got ${needed}`);
  return captured;
}
