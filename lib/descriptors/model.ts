import * as z from 'zod/mini';
import { at, DrawlistError } from '../errors.js';
import { allowProxies, unproxied } from '../proxies.js';
import { byName, isPlainObject, options, parse, whole } from '../schema.js';
import type { Typed, TypedIfSure } from '../shaders/inference/index.js';
import type { ShaderModule } from '../shaders/modules/module.js';
import type { UniformTable } from '../shaders/uniform-table.js';
import { show, suggest } from '../wording.js';
import {
  attributesSchema,
  checkAttributeNames,
  indicesSchema,
  toAttributes,
  toIndices,
  type Attributes,
  type Indices,
} from './attributes.js';
import type { AttributesOption, ParametersIn, Taking, UniformsOption } from './inference/index.js';
import { copyParameters } from './parameters/copies.js';
import {
  parametersSchema,
  type DrawParameters,
  type RenderParameters,
} from './parameters/settings.js';
import { codeOf, shaderSchema, type Shader, type ShaderCode } from './shader.js';
import { packOrThrow } from './uniforms/pack.js';
import type { Packed } from './uniforms/packed.js';
import { copyUniforms, uniformsSchema, type Uniforms } from './uniforms/values.js';
import { kindOf, labelSchema, markInline, placeOf, Value, valueSchema } from './value.js';
import {
  buildVertexArray,
  topologySchema,
  vertexArraySchema,
  type VertexArray,
  type VertexArrayOptions,
} from './vertex-array.js';
import type { Topology } from './vertex-formats.js';

const schema = options({
  /** Names the model in errors and traces, and its own buffers in the memory register. */
  label: labelSchema,
  /** From `shader()`. */
  shader: shaderSchema,
  /** A mesh, such as those of `drawlist/geometry`. Attributes that the shader lacks are ignored. */
  geometry: z.optional(z.custom<VertexArrayOptions | VertexArray>()),
  /** Shared attributes and indices, from `vertexArray()`. They win over the geometry's. */
  vertexArray: z.optional(vertexArraySchema),
  /** By name or by location. They win over the geometry's and the vertex array's. */
  attributes: attributesSchema,
  /** Which vertices to draw, in order. */
  indices: indicesSchema,
  /** They win over those of scopes, and a draw's win over them. */
  uniforms: uniformsSchema,
  /** Uniforms of the shader's modules, grouped by the name of their module. */
  moduleSettings: z.optional(byName<Uniforms>()),
  parameters: z.optional(parametersSchema),
  /** Default `'triangle-list'`. */
  topology: topologySchema,
  /** How many vertices or indices to draw. Default: all. */
  count: z.optional(whole(0)),
  /** How many instances to draw. Default: as many as the instanced attributes hold, or 1. */
  instances: z.optional(whole(0)),
});

/** What `model` takes. */
export type ModelOptions<Given extends DrawParameters = RenderParameters> = Omit<
  z.input<typeof schema>,
  'parameters'
> & {
  /** Render state. It wins over that of scopes, and a draw's wins over it. */
  parameters?: Given | undefined;
};

function withDependencies(
  modules: readonly ShaderModule[] = [],
  found = new Set<ShaderModule>(),
): Set<ShaderModule> {
  for (const module of modules) {
    if (!found.has(module)) withDependencies(module.dependencies, found.add(module));
  }
  return found;
}

function moduleUniforms(
  shader: Shader,
  settings: Readonly<Record<string, Uniforms>> = {},
): Uniforms {
  const names = [...withDependencies(shader.modules)].map(({ name }) => name);
  const entries = Object.entries(settings).flatMap(([name, values]) => {
    if (names.includes(name) && isPlainObject(values)) return Object.entries(values);
    const reason = names.includes(name)
      ? `moduleSettings.${name} must be an object of uniforms, got ${show(values)}`
      : `moduleSettings: the shader has no module ${show(name)}; ${suggest(name, names)}`;
    throw new DrawlistError('shader-module', reason);
  });
  return Object.fromEntries(entries) as Uniforms;
}

function toGeometry(
  given: ModelOptions['geometry'],
  label: string | undefined,
): VertexArray | undefined {
  if (given === undefined || kindOf(given) === 'vertex-array')
    return given as VertexArray | undefined;
  return at('geometry', () => markInline(buildVertexArray(given, label)));
}

/** A shader with what it draws. */
export class Model extends Value {
  readonly kind = 'model';
  readonly label: string | undefined;
  readonly shader: Shader;
  readonly geometry: VertexArray | undefined;
  readonly vertexArray: VertexArray | undefined;
  readonly attributes: Attributes;
  readonly indices: Indices | undefined;
  readonly uniforms: Uniforms;
  readonly parameters: RenderParameters;
  readonly topology: Topology | undefined;
  readonly count: number | undefined;
  readonly instances: number | undefined;
  // Every draw needs these, and a private field is quicker to reach than a WeakMap.
  readonly #code: ShaderCode;
  readonly #packed: Packed;

  constructor(given: z.output<typeof schema>) {
    super();
    const { label, shader } = given;
    this.#code = codeOf(shader);
    const { signature, table, wgsl } = this.#code;
    if (wgsl?.entryPoints.compute && !wgsl.entryPoints.vertex) {
      throw new DrawlistError(
        'invalid-value',
        'a compute shader draws nothing; run it with dispatch()',
      );
    }
    this.label = label;
    this.shader = shader;
    this.geometry = toGeometry(given.geometry, label);
    this.vertexArray = given.vertexArray;
    this.attributes = toAttributes(given.attributes ?? {}, label, signature.attributes);
    checkAttributeNames(this.attributes, signature.attributes);
    this.indices = toIndices(given.indices, label);
    this.uniforms = copyUniforms({
      ...moduleUniforms(shader, given.moduleSettings),
      ...given.uniforms,
    });
    this.#packed = packOrThrow(table, this.uniforms);
    this.parameters = copyParameters(given.parameters ?? {});
    this.topology = given.topology;
    this.count = given.count;
    this.instances = given.instances;
    allowProxies(this);
    Object.freeze(this);
  }

  /** @internal */
  static codeOf(of: Model): ShaderCode {
    return (#code in of ? of : unproxied<Model>(of)).#code;
  }

  /** @internal */
  static tableOf(of: Model): UniformTable {
    return Model.codeOf(of).table;
  }

  /** @internal */
  static packedOf(of: Model): Packed {
    return (#packed in of ? of : unproxied<Model>(of)).#packed;
  }
}

export const modelSchema = valueSchema<Model>('a model from model()', 'model');

/** Describes something to draw. Counts are deduced from the attributes and indices. */
export function model<
  Declared extends string = string,
  Values = {},
  Inputs = {},
  Use extends string = 'call',
>(
  given: Taking<
    Declared,
    ModelOptions<ParametersIn<Use>>,
    {
      shader: Typed<Shader, Declared>;
      uniforms: UniformsOption<Declared, Values>;
      attributes: AttributesOption<Declared, Inputs>;
    }
  >,
): TypedIfSure<Model, Declared>;
export function model(given: ModelOptions<DrawParameters>): Model {
  return at(placeOf('model', given), () => new Model(parse(schema, given)));
}
