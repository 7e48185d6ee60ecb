/** Which vertices a draw reads, and whether its buffers hold them. */
import type { Overrides } from '../../commands/draw.js';
import { checkAttributeNames, type Indices } from '../../descriptors/attributes.js';
import { shortest } from '../../descriptors/binding.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { Model } from '../../descriptors/model.js';
import { componentBytes, type Topology } from '../../descriptors/vertex-formats.js';
import { DrawlistError } from '../../errors.js';
import { Trie, type TrieNode } from '../../trie.js';
import { plural, show } from '../../wording.js';
import { needFeature, type Capabilities } from '../capabilities.js';
import { checkIndirect, checkOnWebGL1 } from '../checks/ranges.js';
import { buffersOf, checkInput, vertexInput } from '../checks/vertex-input.js';
import { indexRange, largestIndex } from '../contents.js';
import type { Context } from '../context.js';
import type { DrawRange, VertexInput } from '../plan.js';

/** After so many ranges of one buffer, one scan of all of it is likely to save time. */
const RANGES_BEFORE_FULL_SCAN = 8;
const NO_OVERRIDES: Overrides = {};

function outOfRange(reason: string): DrawlistError {
  return new DrawlistError('out-of-range', reason);
}

/** What a draw reads, whatever its range. It is worked out once for a model and a backend. */
export class VertexSource {
  readonly buffers: readonly Buffer[];
  /** The attribute that holds the fewest vertices. */
  readonly held: ReturnType<typeof shortest>;
  /** The builder that last added its buffers to its submit. */
  addedBy = 0;
  /** Among the attributes that step with each instance, the one that holds the fewest. */
  readonly #heldInstances: ReturnType<typeof shortest>;
  /** The version of the index buffer for which the fields below hold. */
  #version = 0;
  #scans = 0;
  #areAllIndicesSafe = false;
  #defaultRange: DrawRange | undefined;

  constructor(
    readonly model: Model,
    readonly input: VertexInput,
    readonly topology: Topology,
  ) {
    this.buffers = buffersOf(input);
    this.held = shortest(input.bindings, false);
    this.#heldInstances = shortest(input.bindings, true);
  }

  /** Call it before the first `rangeOf` of each pass, since the indices may have been written. */
  followIndices(context: Context): void {
    const version = this.input.indices ? context.contents(this.input.indices.buffer).version : 0;
    if (version === this.#version) return;
    this.#version = version;
    this.#scans = 0;
    this.#areAllIndicesSafe = false;
    this.#defaultRange = undefined;
  }

  /** Undefined if there is a problem. */
  rangeOf(overrides: Overrides | undefined, context: Context): DrawRange | undefined {
    const { first, count, instances, indirect } = overrides ?? NO_OVERRIDES;
    const isGiven = (first ?? count ?? instances) !== undefined;
    try {
      if (!indirect && isGiven) return this.#deduce(overrides as Overrides, context);
      if (!indirect) return (this.#defaultRange ??= this.#deduce(NO_OVERRIDES, context));
      checkIndirect(indirect, this.input.indices ? 5 : 4, context.capabilities);
      if (!isGiven) return { first: 0, count: 0, instances: 1, indirect, hasLargestIndex: false };
      const reason =
        'an indirect draw takes first, count and instances from its buffer; remove them';
      throw new DrawlistError('invalid-value', reason);
    } catch (error) {
      return context.note(error);
    }
  }

  #deduce(given: Overrides, context: Context): DrawRange {
    const { capabilities } = context;
    const { model, input } = this;
    const { first = 0 } = given;
    const count = this.#countOf(first, given.count ?? model.count);
    const instances = this.#instancesOf(given.instances ?? model.instances, capabilities);
    if (capabilities.version === 'webgl1') checkOnWebGL1(this, first, count, instances);
    const indices = this.#areAllIndicesSafe ? undefined : input.indices;
    const hasLargestIndex = indices !== undefined && this.#scan(indices, first, count, context);
    return { first, count, instances, indirect: undefined, hasLargestIndex };
  }

  #countOf(first: number, given: number | undefined): number {
    const { held } = this;
    const { indices } = this.input;
    const available = indices
      ? Math.floor((indices.buffer.byteLength - indices.offset) / componentBytes(indices.format))
      : held?.count;
    if (available === undefined) {
      if (given !== undefined) return given;
      const reason = 'no attribute tells how many vertices there are; give count';
      throw new DrawlistError('invalid-value', reason);
    }
    const count = given ?? Math.max(0, available - first);
    if (given === 0 || first + count <= available) return count;
    const source = indices
      ? `there are ${plural(available, 'index', 'indices')}`
      : `attribute ${show(held?.name)} holds ${plural(available, 'vertex', 'vertices')}`;
    const fault = `first ${first} and count ${count} reach ${first + count}, but ${source}`;
    throw outOfRange(`${fault}; lower count, or give more data`);
  }

  #instancesOf(given: number | undefined, capabilities: Capabilities): number {
    const held = this.#heldInstances;
    const instances = given ?? held?.count ?? 1;
    if (instances > 1) needFeature(capabilities, 'instancing');
    if (!held || instances <= held.count) return instances;
    const fault = `instances is ${instances}, but attribute ${show(held.name)} holds ${held.count}`;
    throw outOfRange(`${fault}; lower it, or give more data`);
  }

  /** Refuses an index past the vertices. Gives whether the format's largest value is among the indices. */
  #scan(indices: Indices, first: number, count: number, context: Context): boolean {
    const { held } = this;
    const contents = context.contents(indices.buffer);
    if (++this.#scans === RANGES_BEFORE_FULL_SCAN) {
      const all = indexRange(contents, indices, 0, Infinity);
      this.#areAllIndicesSafe = !all || (!all.hasLargest && all.max < (held?.count ?? Infinity));
    }
    const { max = -1, hasLargest = false } = indexRange(contents, indices, first, count) ?? {};
    const reach = hasLargest && this.topology.endsWith('list') ? largestIndex(indices) : max;
    if (!held || reach < held.count) return hasLargest;
    const fault = `an index is ${reach}, but attribute ${show(held.name)} holds ${plural(held.count, 'vertex', 'vertices')}`;
    throw outOfRange(`${fault}; mend the indices, or give more data`);
  }
}

function createSource(model: Model, given: Overrides, context: Context): VertexSource | undefined {
  const { attributes = {}, vertexArray } = given;
  const code = Model.codeOf(model);
  context.attempt(() => checkAttributeNames(attributes, code.signature.attributes));
  const arrays = [vertexArray, model, model.vertexArray, model.geometry];
  const layers = [attributes, ...arrays.map((array) => array?.attributes)];
  const input = vertexInput(code, layers, arrays.find((array) => array?.indices)?.indices, context);
  const topology = model.topology ?? arrays.find((array) => array?.topology)?.topology;
  if (!input) return undefined;
  return context.attempt(() => {
    checkInput(input, context.capabilities);
    return new VertexSource(model, input, topology ?? 'triangle-list');
  });
}

const sources = new Trie<VertexSource>();

/** The vertex sources of one backend. */
export class VertexSources {
  readonly #byModel: TrieNode<VertexSource>;

  constructor(private readonly context: Context) {
    this.#byModel = sources.root.child(context.capabilities);
  }

  /** Undefined if there are problems. */
  sourceOf(model: Model, overrides: Overrides | undefined): VertexSource | undefined {
    let node = this.#byModel.child(model);
    if (overrides?.vertexArray) node = node.child(overrides.vertexArray);
    if (overrides?.attributes) node = node.child(overrides.attributes);
    if (node.value) return node.value;
    const source = createSource(model, overrides ?? NO_OVERRIDES, this.context);
    if (this.context.found.length === 0) node.value = source;
    return source;
  }
}
