/** Setups: checked once in a pass, and then found again for each draw that can share one. */
import { Model } from '../../descriptors/model.js';
import type { State } from '../../descriptors/parameters/fields.js';
import { forDrawing } from '../../descriptors/parameters/states.js';
import { NONE, type Packed } from '../../descriptors/uniforms/packed.js';
import type { RowLayout } from '../../shaders/row-layout.js';
import type { Setup } from '../plan.js';
import { checkCode, checkComplete } from '../checks/uniforms.js';
import type { PassContext } from '../context.js';
import { copyGiven, layOver } from '../given.js';
import type { Problems } from '../problems.js';
import { ResourceLists } from './resource-lists.js';
import type { RowSources } from './row-sources.js';
import type { ScopeUniforms } from '../scope.js';
import { checkAlphaToCoverage, checkListLengths, checkState } from '../checks/states.js';
import { fitLists } from './attachment-lists.js';
import { checkOutputs } from '../checks/target.js';

export interface CachedSetup {
  readonly setup: Setup;
  /** As the draw's parameters gave it, before idle fields were dropped. */
  readonly state: State;
  readonly resources: ResourceLists;
  /** Whether it holds values from outside a kept list, so that the list cannot be kept. */
  readonly hasOuterValues: boolean;
}

/** How many setups are remembered for one layout or model. They differ in their state. */
const MAX_ALIKE = 32;

/** The setups of one scope of uniforms. */
export class SetupCache {
  /** By the model whose uniforms they hold, or else by the layout of their rows, which also tells the shader. */
  readonly #setups = new Map<Model | RowLayout, CachedSetup[]>();
  #lastKey: Model | RowLayout | undefined;
  #last: CachedSetup | undefined;

  constructor(readonly uniforms: ScopeUniforms) {}

  find({ model, layout }: RowSources, state: State): CachedSetup | undefined {
    const key = model ?? layout;
    const last = this.#last;
    if (key === this.#lastKey && last?.state === state && last.setup.own === layout) return last;
    this.#lastKey = key;
    for (const one of this.#setups.get(key) ?? []) {
      if (one.state === state && one.setup.own === layout) return (this.#last = one);
    }
    return (this.#last = undefined);
  }

  add({ model, layout }: RowSources, cached: CachedSetup): void {
    const alike = this.#setups.get(model ?? layout) ?? [];
    if (alike.unshift(cached) > MAX_ALIKE) alike.pop();
    this.#setups.set(model ?? layout, alike);
  }
}

/** It gives a setup even with problems, so that the draw's other checks can go on. */
export function createSetup(
  model: Model,
  own: Packed,
  row: RowSources,
  state: State,
  pass: PassContext,
  problems: Problems,
): CachedSetup {
  const { capabilities } = pass.context;
  const code = Model.codeOf(model);
  const { table } = code;
  const givenState = forDrawing(state);
  const drawState = fitLists(givenState, pass.shape);
  problems.attempt(() => {
    checkCode(code, capabilities);
    checkOutputs(code, pass.shape);
  });
  problems.attempt(() => {
    if (drawState !== givenState) checkListLengths(givenState, pass.shape);
    checkState(drawState, pass.shape, capabilities);
    if (drawState.sampleAlphaToCoverage) checkAlphaToCoverage(code, pass.shape, capabilities);
  });

  const given = copyGiven(row.setups.uniforms(code));
  if (row.model) layOver(given, table, Model.packedOf(model));
  const { layout } = row;
  const { rejected, parts } = own;
  layOver(
    given,
    table,
    { layout, numbers: NONE, resources: row.resources(), rejected, parts },
    'own',
  );
  checkComplete(code, given, own, problems);

  const { origins, words } = given;
  const inherited = origins.includes('inherited')
    ? table.slots.filter(
        (slot) => slot.used && slot.size > 0 && origins[slot.index] === 'inherited',
      )
    : NONE;
  return {
    setup: { code, words, state: drawState, own: layout, inherited },
    state,
    resources: new ResourceLists(code, layout, given.resources, capabilities),
    hasOuterValues: origins.includes('mixed'),
  };
}
