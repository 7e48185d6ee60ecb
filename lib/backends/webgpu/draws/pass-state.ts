/** Tells a render pass the changes in its viewport, scissor, blend constant and stencil reference. */
import {
  intersection,
  sameRectangle,
  type Color,
  type Rectangle,
} from '../../../descriptors/parameters/fields.js';
import type { DynamicState } from '../pipelines/render-state.js';

const isEmpty = (box: Rectangle): boolean => box[2] <= 0 || box[3] <= 0;
const same = (a: readonly number[], b: readonly number[]): boolean =>
  a === b || a.every((value, index) => value === b[index]);

export class PassState {
  readonly #whole: Rectangle;
  /** As the pass has them now. */
  #viewport: Rectangle;
  #scissor: Rectangle;
  #depthRange: DynamicState['depthRange'] = [0, 1];
  #blendConstant: Color = [0, 0, 0, 0];
  #stencilReference = 0;
  /** What was asked for last, and the answer. */
  #lastState: DynamicState | undefined;
  #lastViewport: Rectangle | null = null;
  #lastScissor: Rectangle | null = null;
  #isVisible = true;

  constructor(
    readonly pass: GPURenderPassEncoder,
    readonly width: number,
    readonly height: number,
  ) {
    this.#whole = this.#viewport = this.#scissor = [0, 0, width, height];
  }

  /** Gives false, and sets nothing, if the viewport or the scissor misses the target. `null` is the whole target. */
  apply(state: DynamicState, viewport: Rectangle | null, scissor: Rectangle | null): boolean {
    if (
      state === this.#lastState &&
      viewport === this.#lastViewport &&
      scissor === this.#lastScissor
    )
      return this.#isVisible;
    this.#lastState = state;
    this.#lastViewport = viewport;
    this.#lastScissor = scissor;
    const whole = this.#whole;
    const clipped = scissor ? intersection(scissor, whole) : whole;
    this.#isVisible = !isEmpty(clipped) && !(viewport && isEmpty(intersection(viewport, whole)));
    if (this.#isVisible) this.#send(state, viewport ?? whole, clipped);
    return this.#isVisible;
  }

  #send(
    { depthRange, blendConstant, stencilReference }: DynamicState,
    viewport: Rectangle,
    scissor: Rectangle,
  ): void {
    const { pass } = this;
    if (!sameRectangle(viewport, this.#viewport) || !same(depthRange, this.#depthRange))
      pass.setViewport(...viewport, ...depthRange);
    if (!sameRectangle(scissor, this.#scissor))
      pass.setScissorRect(scissor[0], scissor[1], scissor[2], scissor[3]);
    if (!same(blendConstant, this.#blendConstant)) pass.setBlendConstant([...blendConstant]);
    if (stencilReference !== this.#stencilReference) pass.setStencilReference(stencilReference);
    this.#viewport = viewport;
    this.#scissor = scissor;
    this.#depthRange = depthRange;
    this.#blendConstant = blendConstant;
    this.#stencilReference = stencilReference;
  }
}
