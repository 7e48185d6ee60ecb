import * as z from 'zod/mini';
import { attributesSchema, type Attributes } from '../descriptors/attributes.js';
import { bufferSchema, type Buffer } from '../descriptors/buffer.js';
import type {
  AttributesOption,
  ParametersIn,
  Taking,
  UniformsOption,
} from '../descriptors/inference/index.js';
import { Model, modelSchema } from '../descriptors/model.js';
import { copyParameters } from '../descriptors/parameters/copies.js';
import {
  parametersSchema,
  type DrawParameters,
  type RenderParameters,
} from '../descriptors/parameters/settings.js';
import { toSharedAttributes } from '../descriptors/shared-attributes.js';
import { pack } from '../descriptors/uniforms/pack.js';
import type { Packed } from '../descriptors/uniforms/packed.js';
import { unpack } from '../descriptors/uniforms/unpack.js';
import { NO_UNIFORMS, uniformsSchema, type Uniforms } from '../descriptors/uniforms/values.js';
import { INSPECT, kindOf, Value } from '../descriptors/value.js';
import { vertexArraySchema, type VertexArray } from '../descriptors/vertex-array.js';
import { DrawlistError, within } from '../errors.js';
import { custom, isPlainObject, options, parse, whole } from '../schema.js';
import type { Typed } from '../shaders/inference/index.js';
import { named } from '../wording.js';

export const indirectSchema = options({
  /** Holds the counts, as 32-bit integers. */
  buffer: bufferSchema,
  /** The byte at which the counts start, a multiple of 4. Default 0. */
  offset: z.optional(
    custom<number>(
      'a multiple of 4',
      (value) => typeof value === 'number' && value >= 0 && value % 4 === 0,
    ),
  ),
});

/** Where the GPU finds the counts of a draw or a dispatch. */
export interface Indirect {
  readonly buffer: Buffer;
  readonly offset: number;
}

export function toIndirect(
  given: z.output<typeof indirectSchema> | undefined,
): Indirect | undefined {
  return given && Object.freeze({ buffer: given.buffer, offset: given.offset ?? 0 });
}

const schema = options({
  /** They win over those of the model and of scopes. */
  uniforms: uniformsSchema,
  /** They win over those of the model and of `vertexArray`. */
  attributes: attributesSchema,
  /** Its attributes and indices win over the model's. */
  vertexArray: z.optional(vertexArraySchema),
  parameters: z.optional(parametersSchema),
  /** How many vertices or indices to draw. Default: the model's count, or all from `first` on. */
  count: z.optional(whole(0)),
  /** The first vertex or index. Default 0. */
  first: z.optional(whole(0)),
  /** How many instances to draw. Default: the model's. */
  instances: z.optional(whole(0)),
  /** WebGPU only: takes the counts from a buffer, in the layout of `drawIndirect` or `drawIndexedIndirect`. */
  indirect: z.optional(indirectSchema),
});

export type DrawOptions<Given extends DrawParameters = RenderParameters> = Omit<
  z.input<typeof schema>,
  'parameters'
> & {
  /** Render state. It wins over that of the model and of scopes. */
  parameters?: Given | undefined;
};

/** A draw's options other than its uniforms. */
export interface Overrides {
  readonly attributes?: Attributes;
  readonly vertexArray?: VertexArray;
  readonly parameters?: RenderParameters;
  readonly count?: number;
  readonly first?: number;
  readonly instances?: number;
  readonly indirect?: Indirect;
}

/**
 * One draw of a model. Its uniforms are copied into one flat array, because freezing an array for
 * each would cost more than all the rest of a draw.
 */
export class Draw extends Value {
  declare readonly kind: 'draw';
  declare readonly model: Model;
  /** @internal These five are its `packed`. A second object for each draw would slow the collector. */
  declare readonly layout: Packed['layout'];
  /** @internal */
  declare readonly numbers: Packed['numbers'];
  /** @internal */
  declare readonly resources: Packed['resources'];
  /** @internal */
  declare readonly rejected: Packed['rejected'];
  /** @internal */
  declare readonly parts: Packed['parts'];
  /** Its options other than `uniforms`, if it has any. */
  declare readonly overrides: Overrides | undefined;

  /** @internal */
  constructor(model: Model, packed: Packed, overrides?: Overrides) {
    super();
    this.kind = 'draw';
    this.model = model;
    this.layout = packed.layout;
    this.numbers = packed.numbers;
    this.resources = packed.resources;
    this.rejected = packed.rejected;
    this.parts = packed.parts;
    this.overrides = overrides;
    Object.freeze(this);
  }

  /** @internal */
  get packed(): Packed {
    return this;
  }

  /** The uniforms that it gives, also those that do not fit its shader. */
  get uniforms(): Uniforms {
    return unpack(this.packed);
  }

  /** @internal What `JSON.stringify` and test runners show: the draw as it was written. */
  toJSON(): object {
    const { kind, model, uniforms, overrides } = this;
    return { kind, model, uniforms, ...(overrides && { overrides }) };
  }

  /** @internal */
  [INSPECT](): object {
    return this.toJSON();
  }
}

function toOverrides(model: Model, given: z.output<typeof schema>): Overrides | undefined {
  const { attributes, vertexArray, parameters, count, first, instances, indirect } = given;
  const hasRange = (count ?? first ?? instances ?? indirect) !== undefined;
  if (!hasRange && !attributes && !vertexArray && !parameters) return undefined;
  const overrides: { -readonly [Key in keyof Overrides]: Overrides[Key] } = {};
  const inputs = Model.codeOf(model).signature.attributes;
  if (attributes) overrides.attributes = toSharedAttributes(attributes, model.label, inputs);
  if (vertexArray) overrides.vertexArray = vertexArray;
  if (parameters) overrides.parameters = copyParameters(parameters);
  if (count !== undefined) overrides.count = count;
  if (first !== undefined) overrides.first = first;
  if (instances !== undefined) overrides.instances = instances;
  if (indirect) overrides.indirect = toIndirect(indirect);
  return Object.freeze(overrides);
}

const isCount = (value: unknown): boolean =>
  typeof value === 'number' && value >= 0 && (value | 0) === value;

/** Whether the schema is sure to pass an option as it is. zod would cost more than all the rest of a draw. */
function isPlainOption(key: string, value: unknown): boolean {
  switch (key) {
    case 'uniforms':
    case 'parameters':
    case 'attributes':
      return value === undefined || isPlainObject(value);
    case 'first':
    case 'count':
    case 'instances':
      return value === undefined || isCount(value);
    case 'vertexArray':
      return value === undefined || kindOf(value) === 'vertex-array';
    default:
      return false;
  }
}

/** Anything unusual goes through the schema, which also words the errors. */
function checkOptions(given: DrawOptions<DrawParameters>): z.output<typeof schema> {
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    return parse(schema, given);
  for (const key in given) {
    if (!isPlainOption(key, given[key as keyof DrawOptions])) return parse(schema, given);
  }
  return given;
}

function checkedDraw(model: Model, drawOptions: DrawOptions<DrawParameters>): Draw {
  if (!(model instanceof Model)) parse(modelSchema, model, 'draw');
  try {
    const checked = checkOptions(drawOptions);
    const packed = pack(Model.tableOf(model), checked.uniforms ?? NO_UNIFORMS);
    return new Draw(model, packed, toOverrides(model, checked));
  } catch (error) {
    throw error instanceof DrawlistError ? within(named('draw', model.label), error) : error;
  }
}

/** The commonest case. Its way is short, so that engines inline all of it. */
function hasOnlyUniforms(given: DrawOptions<DrawParameters>): given is { uniforms: Uniforms } {
  for (const key in given) if (key !== 'uniforms') return false;
  return isPlainObject(given?.uniforms);
}

const NO_OPTIONS: DrawOptions = {};

/**
 * Draws a model, inside a pass. Values that do not fit the shader are reported by `submit` and
 * `validate`, which know the draw's place in the list.
 */
export function draw<
  Declared extends string = string,
  Values = {},
  Inputs = {},
  Use extends string = 'call',
>(
  model: Typed<Model, Declared>,
  drawOptions?: Taking<
    Declared,
    DrawOptions<ParametersIn<Use>>,
    { uniforms: UniformsOption<Declared, Values>; attributes: AttributesOption<Declared, Inputs> }
  >,
): Draw;
export function draw(model: Model, drawOptions: DrawOptions<DrawParameters> = NO_OPTIONS): Draw {
  if (!(model instanceof Model) || !hasOnlyUniforms(drawOptions))
    return checkedDraw(model, drawOptions);
  return new Draw(model, pack(Model.tableOf(model), drawOptions.uniforms));
}
