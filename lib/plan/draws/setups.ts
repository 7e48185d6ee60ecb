/** Setups: checked once in a pass, and then found again for each draw that can share one. */
import { Model } from '../../descriptors/model.js';
import type { State } from '../../descriptors/parameters/fields.js';
import { forDrawing } from '../../descriptors/parameters/states.js';
import type { GivenResource } from '../../descriptors/uniforms/check.js';
import { isWhole, NONE, type Packed } from '../../descriptors/uniforms/packed.js';
import type { RowLayout } from '../../shaders/row-layout.js';
import { Trie, type TrieNode } from '../../trie.js';
import { checkAlphaToCoverage, checkListLengths, checkState } from '../checks/states.js';
import { checkOutputs } from '../checks/target.js';
import { checkCode, checkComplete, checkResources } from '../checks/uniforms.js';
import type { Context } from '../context.js';
import { copyGiven, layOver, type Given } from '../given.js';
import type { Bound, Setup } from '../plan.js';
import { fitLists } from './attachment-lists.js';
import type { RowSources } from './row-sources.js';
import type { PassContext } from './segments.js';

/** By the model whose uniforms they hold, or else by the layout of their rows, which also tells the shader. */
export type SetupCache = Map<Model | RowLayout, CachedSetup[]>;

/** How many setups are remembered for one layout or model. They differ in their state. */
const MAX_ALIKE = 32;

/** The textures and buffers that a draw's shader gets. */
export interface ResourceList {
  readonly resources: Bound['resources'];
  /** The builder that last added them to its submit. */
  addedBy: number;
}

/** Each combination of resources is checked once for a backend. */
const checkedLists = new Trie<ResourceList>();

class CachedSetup {
  readonly hasOuterValues: boolean;
  readonly #shared: Given['resources'];
  readonly #lists: TrieNode<ResourceList>;

  /** `state` is as the draw's parameters gave it, before idle fields were dropped. */
  constructor(
    readonly setup: Setup,
    readonly state: State,
    { origins, resources }: Given,
    { capabilities }: Context,
  ) {
    const { own } = setup;
    this.hasOuterValues = origins.includes('mixed');
    this.#shared = resources;
    for (const index of own.resourceIndices) resources[index] = undefined;
    // The layout stands in for the row's resources, since the trie holds only objects weakly.
    const start = checkedLists.root.child(capabilities).child(own);
    this.#lists = resources.reduce((node, resource) => node.child(resource ?? own), start);
  }

  /** Its resources, with those of a row filled in. It is `'pending'` while a texture loads. */
  resourcesWith(inRow: readonly GivenResource[], context: Context): ResourceList | 'pending' {
    const { code, own } = this.setup;
    const places = own.resourceIndices;
    let node = this.#lists;
    for (let index = 0; index < places.length; index++) node = node.child(inRow[index]);
    if (node.value) return node.value;
    const given = this.#shared.slice();
    for (let index = 0; index < places.length; index++) given[places[index]] = inRow[index];
    const resources = checkResources(code, given, context);
    if (resources === 'pending') return resources;
    const list = { resources, addedBy: 0 };
    if (context.found.length === 0) node.value = list;
    return list;
  }
}

/** It gives a setup even with problems, so that the draw's other checks can go on. */
const createSetup: typeof setupFor = (model, own, row, state, { context, shape }) => {
  const { capabilities } = context;
  const code = Model.codeOf(model);
  const { table } = code;
  const givenState = forDrawing(state);
  const drawState = fitLists(givenState, shape);
  context.attempt(() => {
    checkCode(code, capabilities);
    checkOutputs(code, shape);
  });
  context.attempt(() => {
    if (drawState !== givenState) checkListLengths(givenState, shape);
    checkState(drawState, shape, capabilities);
    if (drawState.sampleAlphaToCoverage) checkAlphaToCoverage(code, shape, capabilities);
  });

  const given = copyGiven(row.shared.givenTo(code));
  if (row.model) layOver(given, table, Model.packedOf(model));
  const { layout } = row;
  const { rejected, parts } = own;
  const inRow = { layout, numbers: NONE, resources: row.resources(), rejected, parts };
  layOver(given, table, inRow, 'own');
  checkComplete(code, given, own, context);

  const { origins, words } = given;
  const inherited = table.slots.filter(
    ({ used, size, index }) => used && size > 0 && origins[index] === 'inherited',
  );
  const setup = { code, words, state: drawState, own: layout, inherited };
  return new CachedSetup(setup, state, given, context);
};

/** For a draw whose own uniforms are `own`, and whose row `row` has gathered. */
export function setupFor(
  model: Model,
  own: Packed,
  row: RowSources,
  state: State,
  pass: PassContext,
): CachedSetup {
  if (!isWhole(own)) return createSetup(model, own, row, state, pass);
  const cache = (row.shared.setups ??= new Map() as SetupCache);
  const key = row.model ?? row.layout;
  const alike = cache.get(key) ?? [];
  for (const one of alike) if (one.state === state && one.setup.own === row.layout) return one;
  const cached = createSetup(model, own, row, state, pass);
  if (pass.context.found.length === 0) cache.set(key, [cached, ...alike.slice(0, MAX_ALIKE - 1)]);
  return cached;
}
