/** Tells a render pass the changes in its viewport, scissor, blend constant and stencil reference. */
import { intersection } from '../../commands/resolve/states.js';
import type { Rectangle } from '../../descriptors/parameters/fields.js';
import type { DynamicState } from './render-state.js';

const isEmpty = ([, , width, height]: Rectangle): boolean => width <= 0 || height <= 0;
const same = (a: readonly number[], b: readonly number[]): boolean =>
  a === b || a.every((value, index) => value === b[index]);

export class PassState {
  readonly #whole: Rectangle;
  /** As the pass has it now. */
  #set: Omit<DynamicState, 'key'> & { viewport: Rectangle; scissor: Rectangle };
  #wanted: DynamicState | undefined;
  #visible = true;

  constructor(
    readonly pass: GPURenderPassEncoder,
    readonly width: number,
    readonly height: number,
  ) {
    this.#whole = [0, 0, width, height];
    this.#set = {
      viewport: this.#whole,
      scissor: this.#whole,
      depthRange: [0, 1],
      blendConstant: [0, 0, 0, 0],
      stencilReference: 0,
    };
  }

  /** Gives false, and sets nothing, if the viewport or the scissor misses the target. */
  apply(wanted: DynamicState): boolean {
    if (wanted === this.#wanted) return this.#visible;
    this.#wanted = wanted;
    const viewport = wanted.viewport ?? this.#whole;
    const scissor = intersection(wanted.scissor ?? this.#whole, this.#whole);
    this.#visible = !isEmpty(scissor) && !isEmpty(intersection(viewport, this.#whole));
    if (!this.#visible) return false;

    const { pass } = this;
    const { depthRange, blendConstant, stencilReference } = wanted;
    const set = this.#set;
    if (!same(viewport, set.viewport) || !same(depthRange, set.depthRange)) {
      pass.setViewport(...viewport, ...depthRange);
    }
    if (!same(scissor, set.scissor)) pass.setScissorRect(...scissor);
    if (!same(blendConstant, set.blendConstant)) pass.setBlendConstant([...blendConstant]);
    if (stencilReference !== set.stencilReference) pass.setStencilReference(stencilReference);
    this.#set = { viewport, scissor, depthRange, blendConstant, stencilReference };
    return true;
  }
}
