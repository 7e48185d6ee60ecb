/** Which vertices a draw reads, and whether its buffers hold them. */
import {
  checkAttributeNames,
  type Attributes,
  type Indices,
} from '../../descriptors/attributes.js';
import { bindFrom, shortest, type Binding } from '../../descriptors/binding.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { Model } from '../../descriptors/model.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import { componentBytes } from '../../descriptors/vertex-formats.js';
import { DrawlistError } from '../../errors.js';
import { plural, show } from '../../wording.js';
import {
  LARGEST_EXACT_FLOAT,
  needFeature,
  needWithin,
  type Capabilities,
} from '../capabilities.js';
import { indexRange, largestIndex, type Contents } from '../contents.js';
import type { Indirect, Overrides } from '../draw.js';
import type { Setup, VertexInput } from '../plan.js';
import type { Problems } from './problems.js';

function bindingKey(binding: Binding): string {
  if (!binding.buffer) return `${binding.input.location}=${binding.constant}`;
  const { input, buffer, component, size, offset, stride, divisor } = binding;
  return [
    input.location,
    input.type.name,
    buffer.storage.id,
    component,
    size,
    offset,
    stride,
    divisor,
  ].join(' ');
}

/** Undefined if an attribute is missing or does not fit. */
export function vertexInput(
  { signature }: ShaderCode,
  layers: readonly (Attributes | undefined)[],
  indices: Indices | undefined,
  problems: Problems,
): VertexInput | undefined {
  const used = signature.attributes.filter((input) => input.used);
  const bindings = used.flatMap((input) => problems.attempt(() => bindFrom(input, layers)) ?? []);
  if (bindings.length < used.length) return undefined;
  const indexKey = indices
    ? `${indices.buffer.storage.id} ${indices.format} ${indices.offset}`
    : '';
  return { bindings, indices, key: [...bindings.map(bindingKey), indexKey].join(';') };
}

export function buffersOf({ bindings, indices }: VertexInput): Buffer[] {
  const buffers = bindings.flatMap(({ buffer }) => buffer ?? []);
  return indices ? [...buffers, indices.buffer] : buffers;
}

export function checkInput({ bindings, indices }: VertexInput, capabilities: Capabilities): void {
  if (indices?.format === 'uint32') needFeature(capabilities, 'uint32-indices');
  for (const binding of bindings) {
    if (!binding.buffer) continue;
    if (binding.divisor > 0) needFeature(capabilities, 'instancing');
    if (['float16', 'sint32', 'uint32'].includes(binding.component))
      needFeature(capabilities, 'wide-attributes');
    needWithin(
      capabilities,
      'maxVertexStride',
      binding.stride,
      `the stride of attribute ${show(binding.input.name)}`,
    );
  }
}

export type Geometry = Pick<
  Setup,
  'input' | 'topology' | 'first' | 'count' | 'instances' | 'indirect'
> & {
  readonly buffers: readonly Buffer[];
  /** The attribute that holds the fewest vertices. */
  readonly held: { readonly name: string; readonly count: number } | undefined;
};

function outOfRange(reason: string): DrawlistError {
  return new DrawlistError('out-of-range', reason);
}

export function checkIndirect(
  { buffer, offset }: Indirect,
  words: number,
  capabilities: Capabilities,
): void {
  needFeature(capabilities, 'indirect');
  if (offset + words * 4 <= buffer.byteLength) return;
  throw outOfRange(
    `indirect reads ${words * 4} bytes from byte ${offset}, but its buffer has ${buffer.byteLength}; enlarge it`,
  );
}

function countOf(
  { indices }: VertexInput,
  held: Geometry['held'],
  first: number,
  given: number | undefined,
): number {
  const indexCount =
    indices &&
    Math.floor((indices.buffer.byteLength - indices.offset) / componentBytes(indices.format));
  const available = indexCount ?? held?.count;
  if (available === undefined) {
    if (given !== undefined) return given;
    throw new DrawlistError(
      'invalid-value',
      'no attribute tells how many vertices there are; give count',
    );
  }
  const count = given ?? Math.max(0, available - first);
  if (given === 0 || first + count <= available) return count;
  const source = indices
    ? `there are ${plural(available, 'index', 'indices')}`
    : `attribute ${show(held?.name)} holds ${plural(available, 'vertex', 'vertices')}`;
  throw outOfRange(
    `first ${first} and count ${count} reach ${first + count}, but ${source}; lower count, or give more data`,
  );
}

function instancesOf(
  { bindings }: VertexInput,
  given: number | undefined,
  capabilities: Capabilities,
): number {
  const held = shortest(bindings, true);
  const instances = given ?? held?.count ?? 1;
  if (instances > 1) needFeature(capabilities, 'instancing');
  if (!held || instances <= held.count) return instances;
  throw outOfRange(
    `instances is ${instances}, but attribute ${show(held.name)} holds ${held.count}; lower it, or give more data`,
  );
}

/** WebGL 1 gets these two from float attributes. */
function checkCounter(model: Model, name: string, reach: number, { version }: Capabilities): void {
  if (
    version !== 'webgl1' ||
    reach <= LARGEST_EXACT_FLOAT ||
    !Model.codeOf(model).signature.builtins.has(name)
  )
    return;
  throw new DrawlistError(
    'limit',
    `${name} would reach ${reach}, but on WebGL 1 it may reach only ${LARGEST_EXACT_FLOAT}; split the draw`,
  );
}

/** Whether nothing tells the vertices of one instance apart. */
export function hasEqualVertices({ signature }: ShaderCode, { bindings }: VertexInput): boolean {
  return !signature.builtins.has('gl_VertexID') && !shortest(bindings, false);
}

/** WebGL 1 has no instances without a per-vertex attribute. Single points can be drawn as vertices instead. */
function checkEqualVertices(
  model: Model,
  { input, topology, count, instances }: Geometry,
  capabilities: Capabilities,
): void {
  if (
    capabilities.version !== 'webgl1' ||
    topology !== 'point-list' ||
    !hasEqualVertices(Model.codeOf(model), input)
  )
    return;
  const divisor = Math.max(
    0,
    ...input.bindings.map((binding) => (binding.buffer ? binding.divisor : 0)),
  );
  if (divisor <= 1 && (count <= 1 || (instances <= 1 && divisor === 0))) return;
  const reason =
    'with no per-vertex attribute, WebGL 1 draws instances only as single points with a divisor of 1; add one, or use WebGL 2 or WebGPU';
  throw new DrawlistError('unsupported', reason, { feature: 'instances-without-vertices' });
}

function deduce(
  model: Model,
  overrides: Overrides,
  input: VertexInput,
  capabilities: Capabilities,
): Geometry {
  checkInput(input, capabilities);
  const { first = 0, indirect } = overrides;
  const topology =
    model.topology ??
    overrides.vertexArray?.topology ??
    model.vertexArray?.topology ??
    model.geometry?.topology ??
    'triangle-list';
  const held = shortest(input.bindings, false);
  const shared = { input, topology, held, indirect, buffers: buffersOf(input) };
  if (indirect) {
    checkIndirect(indirect, input.indices ? 5 : 4, capabilities);
    if ((overrides.first ?? overrides.count ?? overrides.instances) !== undefined) {
      throw new DrawlistError(
        'invalid-value',
        'an indirect draw takes first, count and instances from its buffer; remove them',
      );
    }
    return {
      ...shared,
      buffers: [...shared.buffers, indirect.buffer],
      first: 0,
      count: 0,
      instances: 1,
    };
  }
  const count = countOf(input, held, first, overrides.count ?? model.count);
  const instances = instancesOf(input, overrides.instances ?? model.instances, capabilities);
  checkCounter(
    model,
    'gl_VertexID',
    input.indices ? (held?.count ?? 0) : first + count,
    capabilities,
  );
  checkCounter(model, 'gl_InstanceID', instances, capabilities);
  const geometry = { ...shared, first, count, instances };
  checkEqualVertices(model, geometry, capabilities);
  return geometry;
}

const ofModels = new WeakMap<Model, { capabilities: Capabilities; geometry: Geometry }>();

function changesGeometry({ parameters: _parameters, ...others }: Overrides): boolean {
  return Object.keys(others).length > 0;
}

export function geometryOf(
  model: Model,
  overrides: Overrides | undefined,
  capabilities: Capabilities,
  problems: Problems,
): Geometry | undefined {
  const isModels = !overrides || !changesGeometry(overrides);
  const known = isModels ? ofModels.get(model) : undefined;
  if (known?.capabilities === capabilities) return known.geometry;
  const code = Model.codeOf(model);
  const { attributes = {}, vertexArray } = overrides ?? {};
  problems.attempt(() => checkAttributeNames(attributes, code.signature.attributes));
  const arrays = [vertexArray, model, model.vertexArray, model.geometry];
  const indices = arrays.find((array) => array?.indices)?.indices;
  const input = vertexInput(
    code,
    [attributes, ...arrays.map((array) => array?.attributes)],
    indices,
    problems,
  );
  const geometry =
    input && problems.attempt(() => deduce(model, overrides ?? {}, input, capabilities));
  if (geometry && isModels) ofModels.set(model, { capabilities, geometry });
  return geometry;
}

/** Refuses an index past the vertices. Gives whether the format's largest value is among the indices. */
export function checkIndices(
  { input, topology, first, count, held }: Geometry,
  contents: Contents,
): boolean {
  const indices = input.indices as Indices;
  const range = indexRange(contents, indices, first, count);
  if (!range) return false;
  const max = range.hasLargest && topology.endsWith('list') ? largestIndex(indices) : range.max;
  if (!held || max < held.count) return range.hasLargest;
  throw outOfRange(
    `an index is ${max}, but attribute ${show(held.name)} holds ${plural(held.count, 'vertex', 'vertices')}; mend the indices, or give more data`,
  );
}
