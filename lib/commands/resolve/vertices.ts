/** Which vertices a draw reads, and whether its buffers hold them. */
import { checkAttributeNames, type Indices } from '../../descriptors/attributes.js';
import { shortest } from '../../descriptors/binding.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { Model } from '../../descriptors/model.js';
import { componentBytes, type Topology } from '../../descriptors/vertex-formats.js';
import { DrawlistError } from '../../errors.js';
import { plural, show } from '../../wording.js';
import { LARGEST_EXACT_FLOAT, needFeature, type Capabilities } from '../capabilities.js';
import { indexRange, largestIndex, type Contents } from '../contents.js';
import type { Indirect, Overrides } from '../draw.js';
import type { Setup, VertexInput } from '../plan.js';
import type { Problems } from './problems.js';
import { buffersOf, checkInput, hasEqualVertices, vertexInput } from './vertex-input.js';

/** What a draw reads, whatever its range. */
interface Source {
  readonly input: VertexInput;
  readonly topology: Topology;
  readonly buffers: readonly Buffer[];
  /** The attribute that holds the fewest vertices. */
  readonly held: { readonly name: string; readonly count: number } | undefined;
}

export interface Geometry
  extends Source, Pick<Setup, 'first' | 'count' | 'instances' | 'indirect'> {
  /** The version of the indices that was last found right, and the answer then. */
  checked: { readonly version: number; readonly hasLargest: boolean } | undefined;
}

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
  { input, topology, buffers, held }: Source,
  capabilities: Capabilities,
): Geometry {
  const { first = 0, indirect } = overrides;
  if (indirect) {
    checkIndirect(indirect, input.indices ? 5 : 4, capabilities);
    if ((overrides.first ?? overrides.count ?? overrides.instances) !== undefined) {
      throw new DrawlistError(
        'invalid-value',
        'an indirect draw takes first, count and instances from its buffer; remove them',
      );
    }
    return {
      input,
      topology,
      buffers: [...buffers, indirect.buffer],
      held,
      first,
      count: 0,
      instances: 1,
      indirect,
      checked: undefined,
    };
  }
  const count = countOf(input, held, first, overrides.count ?? model.count);
  const instances = instancesOf(input, overrides.instances ?? model.instances, capabilities);
  const geometry = {
    input,
    topology,
    buffers,
    held,
    first,
    count,
    instances,
    indirect,
    checked: undefined,
  };
  checkCounter(
    model,
    'gl_VertexID',
    input.indices ? (held?.count ?? 0) : first + count,
    capabilities,
  );
  checkCounter(model, 'gl_InstanceID', instances, capabilities);
  checkEqualVertices(model, geometry, capabilities);
  return geometry;
}

function sourceOf(
  model: Model,
  { attributes = {}, vertexArray }: Overrides,
  capabilities: Capabilities,
  problems: Problems,
): Source | undefined {
  const code = Model.codeOf(model);
  problems.attempt(() => checkAttributeNames(attributes, code.signature.attributes));
  const arrays = [vertexArray, model, model.vertexArray, model.geometry];
  const indices = arrays.find((array) => array?.indices)?.indices;
  const input = vertexInput(
    code,
    [attributes, ...arrays.map((array) => array?.attributes)],
    indices,
    problems,
  );
  const topology =
    model.topology ?? arrays.find((array) => array?.topology)?.topology ?? 'triangle-list';
  return (
    input &&
    problems.attempt(() => {
      checkInput(input, capabilities);
      return { input, topology, buffers: buffersOf(input), held: shortest(input.bindings, false) };
    })
  );
}

/** What holds for a model's draws, as long as they do not bring their own attributes, or their own range. */
interface Known {
  readonly capabilities: Capabilities;
  source?: Source;
  geometry?: Geometry;
}

const ofModels = new WeakMap<Model, Known>();
const NO_OVERRIDES: Overrides = {};

export function geometryOf(
  model: Model,
  given: Overrides | undefined,
  capabilities: Capabilities,
  problems: Problems,
): Geometry | undefined {
  const overrides = given ?? NO_OVERRIDES;
  let known: Known | undefined =
    overrides.attributes || overrides.vertexArray ? { capabilities } : ofModels.get(model);
  if (known?.capabilities !== capabilities) ofModels.set(model, (known = { capabilities }));
  const source = (known.source ??= sourceOf(model, overrides, capabilities, problems));
  if (!source) return undefined;
  const hasOwnRange =
    (overrides.count ?? overrides.first ?? overrides.instances ?? overrides.indirect) !== undefined;
  const compute = (): Geometry | undefined =>
    problems.attempt(() => deduce(model, overrides, source, capabilities));
  return hasOwnRange ? compute() : (known.geometry ??= compute());
}

/** Refuses an index past the vertices. Gives whether the format's largest value is among the indices. */
export function checkIndices(geometry: Geometry, contents: Contents): boolean {
  const { version } = contents;
  if (geometry.checked?.version !== version)
    geometry.checked = { version, hasLargest: scanIndices(geometry, contents) };
  return geometry.checked.hasLargest;
}

function scanIndices(
  { input, topology, first, count, held }: Geometry,
  contents: Contents,
): boolean {
  const indices = input.indices as Indices;
  const range = indexRange(contents, indices, first, count);
  if (!range) return false;
  const max = range.hasLargest && topology.endsWith('list') ? largestIndex(indices) : range.max;
  if (!held || max < held.count) return range.hasLargest;
  throw outOfRange(
    `an index is ${max}, but attribute ${show(held.name)} holds ${plural(held.count, 'vertex', 'vertices')}; ` +
      `mend the indices, or give more data`,
  );
}
