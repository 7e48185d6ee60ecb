/** The render state of one pass. It sends only what changes from one draw to the next. */
import type { PassStep } from '../../../plan/plan.js';
import { FORMATS } from '../../../descriptors/formats.js';
import { attachmentState, isAttachmentList } from '../../../descriptors/parameters/attachments.js';
import type { Rectangle, State } from '../../../descriptors/parameters/fields.js';
import type { GlContext } from '../context/gl-context.js';
import { DRAW_SETTERS, type Setter } from '../state/setters.js';

const RECTANGLE_FIELDS = ['viewport', 'scissor', 'scissorTest'];
const STATE_SETTERS = DRAW_SETTERS.filter(({ fields }) => !RECTANGLE_FIELDS.includes(fields[0]));
const SCISSOR_TEST = DRAW_SETTERS.filter(({ fields }) => fields[0] === 'scissorTest');
const [TEST_ON, TEST_OFF] = [{ scissorTest: true }, { scissorTest: false }];

/** A state as this pass's target needs it. */
export interface FittedState {
  readonly values: State;
  /** For each state that has come before it, the setters of the fields that differ. */
  readonly changes: Map<FittedState, readonly Setter[]>;
}

function settersBetween(a: State, b: State): Setter[] {
  return STATE_SETTERS.filter(({ fields }) =>
    fields.some((name) => a[name] !== b[name] && `${a[name]}` !== `${b[name]}`),
  );
}

export class PassState {
  readonly #whole: Rectangle;
  /** Apart for shaders that write no colour. */
  readonly #fitted = [new Map<State, FittedState>(), new Map<State, FittedState>()];
  #current: FittedState | undefined;
  #viewport: Rectangle | null | undefined;
  #scissor: Rectangle | null | undefined;

  constructor(
    private readonly context: GlContext,
    private readonly target: PassStep['target'],
  ) {
    const { gl } = context;
    this.#whole = [
      0,
      0,
      target?.width ?? gl.drawingBufferWidth,
      target?.height ?? gl.drawingBufferHeight,
    ];
  }

  fit(state: State, writesColor: boolean): FittedState {
    const known = this.#fitted[Number(writesColor)];
    const fitted = known.get(state) ?? {
      values: this.#masked(state, writesColor),
      changes: new Map(),
    };
    known.set(state, fitted);
    return fitted;
  }

  use(next: FittedState): void {
    const current = this.#current;
    if (next === current) return;
    let setters = current ? next.changes.get(current) : STATE_SETTERS;
    if (!setters)
      next.changes.set(
        current as FittedState,
        (setters = settersBetween((current as FittedState).values, next.values)),
      );
    this.context.state.apply(next.values, setters);
    this.#current = next;
  }

  /** `null` is the whole target. */
  useRectangles(viewport: Rectangle | null, scissor: Rectangle | null): void {
    const { state } = this.context;
    if (viewport !== this.#viewport) state.applyRectangle('viewport', viewport ?? this.#whole);
    this.#viewport = viewport;
    if (scissor === this.#scissor) return;
    if (!scissor || !this.#scissor) state.apply(scissor ? TEST_ON : TEST_OFF, SCISSOR_TEST);
    if (scissor) state.applyRectangle('scissor', scissor);
    this.#scissor = scissor;
  }

  /** Masks what the attachments store but their formats do not have. */
  #masked(state: State, writesColor: boolean): State {
    const { target } = this;
    const { capabilities, isWebGL2 } = this.context;
    const aspects = target
      ? target.depthStencil && FORMATS[target.depthStencil.format]
      : { depth: true, stencil: true };
    const stored = !isWebGL2 && target?.color.length ? FORMATS[target.color[0].format].channels : 4;
    const [red, green, blue, alpha] = attachmentState(state, 0).colorMask.map(
      (on, channel) => on && writesColor && channel < stored,
    );
    // Only WebGL 2 has lists, and it stores no channel that a format lacks.
    const isListed = writesColor && isAttachmentList('colorMask', state.colorMask);
    return {
      ...state,
      colorMask: isListed ? state.colorMask : [red, green, blue, alpha],
      depthTest: state.depthTest && Boolean(aspects?.depth),
      stencilTest: state.stencilTest && Boolean(aspects?.stencil),
      lineWidth: Math.max(1, Math.min(state.lineWidth, capabilities.limits.maxLineWidth)),
    };
  }
}
