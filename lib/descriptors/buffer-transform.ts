import * as z from 'zod/mini';
import { at, DrawlistError } from '../errors.js';
import { byName, options, parse, whole } from '../schema.js';
import type {
  DeclaredByShader,
  Reading,
  MayDeclare,
  TextOptions,
  TypedIfSure,
} from '../shaders/inference/index.js';
import type { Signature } from '../shaders/program.js';
import { wordCount, type NumericType } from '../shaders/types.js';
import { show, suggest } from '../wording.js';
import {
  attributesSchema,
  checkAttributeNames,
  inputFor,
  toAttributes,
  type Attributes,
  type BufferAttribute,
} from './attributes.js';
import { bindFrom, shortest, type Binding } from './binding.js';
import { buffer, bufferSchema, type Buffer } from './buffer.js';
import type { AttributesOption, Taking, UniformsOption } from './inference/index.js';
import { assemblyShape, codeOf, shaderFrom, type Shader } from './shader.js';
import { packOrThrow } from './uniforms/pack.js';
import { copyUniforms, uniformsSchema, type Uniforms } from './uniforms/values.js';
import { kindOf, labelSchema, markInline, placeOf, seal } from './value.js';
import { joinFormat, SCALAR_COMPONENTS } from './vertex-formats.js';

const rangeSchema = options({
  /** The buffer to write to. */
  buffer: bufferSchema,
  /** The first byte to write, a multiple of 4. Default 0. */
  byteOffset: z.optional(whole(0)),
  /** How many bytes may be written. Default: the rest of the buffer. */
  byteLength: z.optional(whole(0)),
});

type GivenOutput = Buffer | z.input<typeof rangeSchema> | null;

const schema = options({
  /** Names the transform in errors and traces, and its own buffers in the memory register. */
  label: labelSchema,
  /** A vertex shader in GLSL. It runs once for each element, whose number is `gl_VertexID`. */
  vertex: z.string(),
  /** The shader's inputs, given as a model's attributes are. */
  inputs: attributesSchema,
  /** The outputs to keep: their names, or for each a buffer, a range of one, or `null` for a new buffer. Default: all. */
  outputs: z.optional(z.union([z.readonly(z.array(z.string())), byName<GivenOutput>()])),
  /** They win over those of scopes, and those of the `transform` command win over them. */
  uniforms: uniformsSchema,
  /** How many elements. Default: as many as the inputs hold. */
  count: z.optional(whole(0)),
  /** For each input that `swap` exchanges with an output, the name of that output. */
  feedback: z.optional(byName<string>()),
  ...assemblyShape,
});

/** What `bufferTransform` takes. */
export type BufferTransformOptions = z.input<typeof schema>;

/** A vertex shader that reads buffers and writes buffers. */
export interface BufferTransform extends MayDeclare {
  readonly kind: 'buffer-transform';
  readonly label?: string;
  readonly shader: Shader;
  readonly inputs: Attributes;
  /** The buffer that each output is written to. */
  readonly outputs: Readonly<Record<string, Buffer>>;
  /** The byte of its buffer at which each output starts. */
  readonly byteOffsets: Readonly<Record<string, number>>;
  readonly uniforms: Uniforms;
  readonly count: number;
  readonly feedback: Readonly<Record<string, string>>;
}

export function outputType({ varyings }: Signature, name: string): NumericType {
  const type = varyings.find((varying) => varying.name === name)?.type;
  if (type?.kind === 'numeric') return type;
  const fix = type
    ? `it is ${type.name}; write scalars, vectors or matrices`
    : suggest(
        name,
        varyings.map((varying) => varying.name),
      );
  throw new DrawlistError(
    'attribute-unknown',
    `the shader has no output ${show(name)} to keep; ${fix}`,
  );
}

function toOutput(
  given: GivenOutput | undefined,
  type: NumericType,
  count: number,
  label?: string,
): [Buffer, number] {
  const needed = count * wordCount(type) * 4;
  if (!given)
    return [
      markInline(seal({ ...buffer({ label, byteLength: needed }), rowLength: wordCount(type) })),
      0,
    ];
  const range = parse(rangeSchema, kindOf(given) === 'buffer' ? { buffer: given } : given);
  const total = range.buffer.byteLength;
  const { byteOffset = 0, byteLength = total - byteOffset } = range;
  if (byteOffset % 4 !== 0)
    throw new DrawlistError(
      'invalid-value',
      `byteOffset must be a multiple of 4, got ${byteOffset}`,
    );
  if (byteOffset + byteLength > total || byteLength < needed) {
    const room = `${byteLength} from byte ${byteOffset} of a buffer of ${total}`;
    throw new DrawlistError(
      'out-of-range',
      `${count} of ${type.name} take ${needed} bytes, but the range is ${room}; enlarge it, or lower count`,
    );
  }
  return [range.buffer, byteOffset];
}

function countOf(bindings: readonly Binding[], given: number | undefined): number {
  if (shortest(bindings, true))
    throw new DrawlistError('attribute-type', 'a transform has no instances; remove the divisor');
  const held = shortest(bindings, false);
  const count = given ?? held?.count;
  if (count === undefined)
    throw new DrawlistError(
      'invalid-value',
      'no input tells how many elements there are; give count',
    );
  if (!held || count <= held.count) return count;
  throw new DrawlistError(
    'out-of-range',
    `count is ${count}, but input ${show(held.name)} holds ${held.count}; lower count`,
  );
}

/** The input with its format spelled out, since after a swap its buffer no longer tells it. */
function feedbackInput(built: BufferTransform, name: string, output: string): BufferAttribute {
  const { signature } = codeOf(built.shader);
  const input = inputFor(signature.attributes, name);
  if (!input || !Object.hasOwn(built.inputs, name) || !Object.hasOwn(built.outputs, output)) {
    const known = `the inputs are ${Object.keys(built.inputs)}, and the outputs ${Object.keys(built.outputs)}`;
    throw new DrawlistError(
      'attribute-unknown',
      `feedback maps ${show(name)} to ${show(output)}, but ${known}`,
    );
  }
  const type = outputType(signature, output);
  const binding = bindFrom(input, [built.inputs]);
  const component = SCALAR_COMPONENTS[type.scalar];
  const fits =
    binding.buffer && binding.component === component && binding.stride === wordCount(type) * 4;
  if (!fits || input.type !== type || binding.size !== type.rows) {
    const reason = `feedback swaps ${show(name)} with ${show(output)}, so both must be tightly packed ${type.name} of ${component}`;
    throw new DrawlistError('attribute-type', reason);
  }
  return Object.freeze({
    buffer: binding.buffer,
    offset: binding.offset,
    format: joinFormat(component, type.rows),
  });
}

function checkApart({ inputs, outputs }: BufferTransform): void {
  const roles = new Map(
    Object.entries(inputs).map(([name, input]) => [
      'buffer' in input && input.buffer.storage,
      `input ${show(name)}`,
    ]),
  );
  for (const [name, { storage }] of Object.entries(outputs)) {
    const other = roles.get(storage);
    if (other) {
      const reason = `output ${show(name)} has the same buffer as ${other}; give it one of its own, and use feedback and swap to iterate`;
      throw new DrawlistError('feedback-loop', reason);
    }
    roles.set(storage, `output ${show(name)}`);
  }
}

const frozenFrom = <T>(entries: readonly (readonly [string, T])[]): Readonly<Record<string, T>> =>
  Object.freeze(Object.fromEntries(entries));

function build(given: z.output<typeof schema>): BufferTransform {
  const { label, vertex, modules, defines, replace, feedback = {} } = given;
  const shader = shaderFrom({ vertex, modules, defines, replace });
  const { signature, table } = codeOf(shader);
  const inputs = toAttributes(given.inputs ?? {}, label, signature.attributes);
  checkAttributeNames(inputs, signature.attributes);
  const used = signature.attributes.filter((input) => input.used);
  const count = countOf(
    used.map((input) => bindFrom(input, [inputs])),
    given.count,
  );

  const wanted = given.outputs ?? signature.varyings.map(({ name }) => name);
  const asked: [string, GivenOutput][] = Array.isArray(wanted)
    ? wanted.map((name) => [name, null])
    : Object.entries(wanted);
  const targets = new Map([
    ...Object.values(feedback).map((name) => [name, null] as const),
    ...asked,
  ]);
  if (targets.size === 0)
    throw new DrawlistError('invalid-value', 'it has no output; declare one with "out"');
  const outputs = [...targets].map(([name, target]) => {
    const type = outputType(signature, name);
    return [
      name,
      ...at(`output ${show(name)}`, () => toOutput(target, type, count, label)),
    ] as const;
  });

  const uniforms = copyUniforms(given.uniforms ?? {});
  packOrThrow(table, uniforms);
  const built: BufferTransform = {
    kind: 'buffer-transform',
    label,
    shader,
    inputs,
    outputs: frozenFrom(outputs.map(([name, target]) => [name, target])),
    byteOffsets: frozenFrom(outputs.map(([name, , byteOffset]) => [name, byteOffset])),
    uniforms,
    count,
    feedback: frozenFrom(Object.entries(feedback)),
  };
  checkApart(built);
  if (new Set(Object.values(feedback)).size < Object.keys(feedback).length) {
    throw new DrawlistError(
      'feedback-loop',
      'feedback maps two inputs to one output; give each its own',
    );
  }
  const swapped = Object.entries(feedback).map(
    ([name, output]) => [name, feedbackInput(built, name, output)] as const,
  );
  return seal({ ...built, inputs: frozenFrom([...Object.entries(inputs), ...swapped]) });
}

type OptionsFor<Declared, Values, Inputs> = Taking<
  Declared,
  BufferTransformOptions,
  { uniforms: UniformsOption<Declared, Values>; inputs: AttributesOption<Declared, Inputs> }
>;

/** Describes a computation from buffers to buffers, which the command `transform` runs on any backend. */
export function bufferTransform<
  Stated extends string = never,
  Given extends TextOptions = {},
  Values = {},
  Inputs = {},
>(
  given: Reading<Given, OptionsFor<DeclaredByShader<Given, Stated>, Values, Inputs>>,
): TypedIfSure<BufferTransform, DeclaredByShader<Given, Stated>>;
export function bufferTransform(given: BufferTransformOptions): BufferTransform {
  return at(placeOf('buffer transform', given), () => build(parse(schema, given)));
}

export function swapBuffers(of: BufferTransform): BufferTransform {
  const inputs = Object.entries(of.inputs);
  const outputs = Object.entries(of.outputs);
  const byteOffsets = Object.entries(of.byteOffsets);
  for (const [name, output] of Object.entries(of.feedback)) {
    const input = of.inputs[name] as BufferAttribute;
    inputs.push([
      name,
      Object.freeze({ ...input, buffer: of.outputs[output], offset: of.byteOffsets[output] }),
    ]);
    outputs.push([output, input.buffer]);
    byteOffsets.push([output, input.offset ?? 0]);
  }
  const swapped = {
    ...of,
    inputs: frozenFrom(inputs),
    outputs: frozenFrom(outputs),
    byteOffsets: frozenFrom(byteOffsets),
  };
  at(placeOf('buffer transform', { label: of.label }), () => checkApart(swapped));
  return seal(swapped);
}
