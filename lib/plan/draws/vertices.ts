/** Which vertices a draw reads, and whether its buffers hold them. */
import { checkAttributeNames } from '../../descriptors/attributes.js';
import { shortest } from '../../descriptors/binding.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { Model } from '../../descriptors/model.js';
import { componentBytes, type Topology } from '../../descriptors/vertex-formats.js';
import { DrawlistError } from '../../errors.js';
import { Trie } from '../../trie.js';
import { plural, show } from '../../wording.js';
import { LARGEST_EXACT_FLOAT, needFeature, type Capabilities } from '../capabilities.js';
import type { Indirect, Overrides } from '../../commands/draw.js';
import type { DrawRange, VertexInput } from '../plan.js';
import { IndexCheck } from '../checks/indices.js';
import type { Problems } from '../problems.js';
import { buffersOf, checkInput, hasEqualVertices, vertexInput } from '../checks/vertex-input.js';

/** What a draw reads, whatever its range. It is worked out once for a model and a backend. */
export interface VertexSource {
  readonly input: VertexInput;
  readonly topology: Topology;
  readonly buffers: readonly Buffer[];
  /** The attribute that holds the fewest vertices. */
  readonly held: Shortest;
  /** The same among those that step with each instance. */
  readonly heldInstances: Shortest;
  /** That of draws which give none. */
  range: DrawRange | undefined;
  /** The builder that last added its buffers to its submit. */
  addedBy: number;
  readonly indexCheck: IndexCheck;
}

type Shortest = { readonly name: string; readonly count: number } | undefined;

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
  held: Shortest,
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
  held: Shortest,
  given: number | undefined,
  capabilities: Capabilities,
): number {
  const instances = given ?? held?.count ?? 1;
  if (instances > 1) needFeature(capabilities, 'instancing');
  if (!held || instances <= held.count) return instances;
  throw outOfRange(
    `instances is ${instances}, but attribute ${show(held.name)} holds ${held.count}; lower it, or give more data`,
  );
}

/** WebGL 1 gets these two from float attributes. */
function checkCounter(model: Model, name: string, reach: number): void {
  if (reach <= LARGEST_EXACT_FLOAT || !Model.codeOf(model).signature.builtins.has(name)) return;
  throw new DrawlistError(
    'limit',
    `${name} would reach ${reach}, but on WebGL 1 it may reach only ${LARGEST_EXACT_FLOAT}; split the draw`,
  );
}

/** WebGL 1 has no instances without a per-vertex attribute. Single points can be drawn as vertices instead. */
function checkEqualVertices(
  model: Model,
  { input, topology }: VertexSource,
  { count, instances }: DrawRange,
): void {
  if (topology !== 'point-list' || !hasEqualVertices(Model.codeOf(model), input)) return;
  const divisor = Math.max(
    0,
    ...input.bindings.map((binding) => (binding.buffer ? binding.divisor : 0)),
  );
  if (divisor <= 1 && (count <= 1 || (instances <= 1 && divisor === 0))) return;
  const reason =
    'with no per-vertex attribute, WebGL 1 draws instances only as single points with a divisor of 1; add one, or use WebGL 2 or WebGPU';
  throw new DrawlistError('unsupported', reason, { feature: 'instances-without-vertices' });
}

function indirectRange(
  overrides: Overrides,
  { input }: VertexSource,
  capabilities: Capabilities,
): DrawRange {
  const { first, count, instances, indirect } = overrides;
  checkIndirect(indirect as Indirect, input.indices ? 5 : 4, capabilities);
  if ((first ?? count ?? instances) === undefined)
    return { first: 0, count: 0, instances: 1, indirect };
  throw new DrawlistError(
    'invalid-value',
    'an indirect draw takes first, count and instances from its buffer; remove them',
  );
}

function deduceRange(
  model: Model,
  overrides: Overrides,
  source: VertexSource,
  capabilities: Capabilities,
): DrawRange {
  const { first = 0, indirect } = overrides;
  if (indirect) return indirectRange(overrides, source, capabilities);
  const { input, held } = source;
  const count = countOf(input, held, first, overrides.count ?? model.count);
  const instances = instancesOf(
    source.heldInstances,
    overrides.instances ?? model.instances,
    capabilities,
  );
  const range = { first, count, instances, indirect };
  if (capabilities.version !== 'webgl1') return range;
  checkCounter(model, 'gl_VertexID', input.indices ? (held?.count ?? 0) : first + count);
  checkCounter(model, 'gl_InstanceID', instances);
  checkEqualVertices(model, source, range);
  return range;
}

function createSource(
  model: Model,
  { attributes = {}, vertexArray }: Overrides,
  capabilities: Capabilities,
  problems: Problems,
): VertexSource | undefined {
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
      const held = shortest(input.bindings, false);
      return {
        input,
        topology,
        buffers: buffersOf(input),
        held,
        heldInstances: shortest(input.bindings, true),
        range: undefined,
        addedBy: 0,
        indexCheck: new IndexCheck(input.indices, topology, held),
      };
    })
  );
}

const sources = new Trie<VertexSource>();
const NO_OVERRIDES: Overrides = {};

/** The vertex sources of one backend. */
export class VertexSources {
  readonly #byModel;

  constructor(private readonly capabilities: Capabilities) {
    this.#byModel = sources.root.child(capabilities);
  }

  /** Undefined if there are problems. */
  sourceOf(
    model: Model,
    overrides: Overrides | undefined,
    problems: Problems,
  ): VertexSource | undefined {
    let node = this.#byModel.child(model);
    if (overrides?.vertexArray) node = node.child(overrides.vertexArray);
    if (overrides?.attributes) node = node.child(overrides.attributes);
    if (node.value) return node.value;
    const source = createSource(model, overrides ?? NO_OVERRIDES, this.capabilities, problems);
    if (problems.found.length === 0) node.value = source;
    return source;
  }

  /** Throws if the buffers do not hold it. */
  rangeOf(model: Model, overrides: Overrides | undefined, source: VertexSource): DrawRange {
    const { capabilities } = this;
    if (
      overrides &&
      (overrides.count ?? overrides.first ?? overrides.instances ?? overrides.indirect) !==
        undefined
    )
      return deduceRange(model, overrides, source, capabilities);
    return (source.range ??= deduceRange(model, NO_OVERRIDES, source, capabilities));
  }
}
