/** GL's fixed-function state, under the names of drawlist's parameters and with GL enums for values. */
import { withParameters, type DrawParameters } from '../../index.js';
import { GL } from '../constants.js';
import { invalidOperation, unsupported } from '../errors.js';
import { hidesAlpha } from '../formats/table.js';
import type { State } from '../state.js';
import type { Scope } from './queue.js';
import { covers, intersection, toList, toRect, wholeOf, type Rect } from './rectangles.js';
import type { Target } from './target.js';

const ALL_BITS = 0xffffffff;

const field = <T>(pname: number, initial: T) => ({ pname, initial });
const flag = (pname: number, initial = false) => field<boolean>(pname, initial);
const number = (pname: number, initial: number) => field<number>(pname, initial);
const list = (pname: number, ...initial: number[]) => field<readonly number[]>(pname, initial);

/** Each with the enum that `getParameter` knows it by. */
export const FIELDS = {
  blend: flag(GL.BLEND),
  cull: flag(GL.CULL_FACE),
  depthTest: flag(GL.DEPTH_TEST),
  dither: flag(GL.DITHER, true),
  polygonOffsetFill: flag(GL.POLYGON_OFFSET_FILL),
  rasterizerDiscard: flag(GL.RASTERIZER_DISCARD),
  sampleAlphaToCoverage: flag(GL.SAMPLE_ALPHA_TO_COVERAGE),
  sampleCoverageTest: flag(GL.SAMPLE_COVERAGE),
  scissorTest: flag(GL.SCISSOR_TEST),
  stencilTest: flag(GL.STENCIL_TEST),

  blendColor: list(GL.BLEND_COLOR, 0, 0, 0, 0),
  blendEquationRgb: number(GL.BLEND_EQUATION_RGB, GL.FUNC_ADD),
  blendEquationAlpha: number(GL.BLEND_EQUATION_ALPHA, GL.FUNC_ADD),
  blendSrcRgb: number(GL.BLEND_SRC_RGB, GL.ONE),
  blendDstRgb: number(GL.BLEND_DST_RGB, GL.ZERO),
  blendSrcAlpha: number(GL.BLEND_SRC_ALPHA, GL.ONE),
  blendDstAlpha: number(GL.BLEND_DST_ALPHA, GL.ZERO),
  clearColor: list(GL.COLOR_CLEAR_VALUE, 0, 0, 0, 0),
  clearDepth: number(GL.DEPTH_CLEAR_VALUE, 1),
  clearStencil: number(GL.STENCIL_CLEAR_VALUE, 0),
  colorMask: field<readonly boolean[]>(GL.COLOR_WRITEMASK, [true, true, true, true]),
  cullFace: number(GL.CULL_FACE_MODE, GL.BACK),
  depthFunc: number(GL.DEPTH_FUNC, GL.LESS),
  depthMask: flag(GL.DEPTH_WRITEMASK, true),
  depthRange: list(GL.DEPTH_RANGE, 0, 1),
  frontFace: number(GL.FRONT_FACE, GL.CCW),
  lineWidth: number(GL.LINE_WIDTH, 1),
  polygonOffsetFactor: number(GL.POLYGON_OFFSET_FACTOR, 0),
  polygonOffsetUnits: number(GL.POLYGON_OFFSET_UNITS, 0),
  sampleCoverageValue: number(GL.SAMPLE_COVERAGE_VALUE, 1),
  sampleCoverageInvert: flag(GL.SAMPLE_COVERAGE_INVERT),
  scissor: list(GL.SCISSOR_BOX),
  viewport: list(GL.VIEWPORT),
  stencilCompare: number(GL.STENCIL_FUNC, GL.ALWAYS),
  stencilRef: number(GL.STENCIL_REF, 0),
  stencilValueMask: number(GL.STENCIL_VALUE_MASK, ALL_BITS),
  stencilWriteMask: number(GL.STENCIL_WRITEMASK, ALL_BITS),
  stencilFail: number(GL.STENCIL_FAIL, GL.KEEP),
  stencilDepthFail: number(GL.STENCIL_PASS_DEPTH_FAIL, GL.KEEP),
  stencilPass: number(GL.STENCIL_PASS_DEPTH_PASS, GL.KEEP),
  stencilBackCompare: number(GL.STENCIL_BACK_FUNC, GL.ALWAYS),
  stencilBackRef: number(GL.STENCIL_BACK_REF, 0),
  stencilBackValueMask: number(GL.STENCIL_BACK_VALUE_MASK, ALL_BITS),
  stencilBackWriteMask: number(GL.STENCIL_BACK_WRITEMASK, ALL_BITS),
  stencilBackFail: number(GL.STENCIL_BACK_FAIL, GL.KEEP),
  stencilBackDepthFail: number(GL.STENCIL_BACK_PASS_DEPTH_FAIL, GL.KEEP),
  stencilBackPass: number(GL.STENCIL_BACK_PASS_DEPTH_PASS, GL.KEEP),
};

export type FieldName = keyof typeof FIELDS;
type Values = { [Name in FieldName]: (typeof FIELDS)[Name]['initial'] };

export const FIELD_NAMES = Object.keys(FIELDS) as FieldName[];

const LARGEST_FLOAT = 3.4028234663852886e38;

/** NaN becomes 0. */
export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value || 0));
export const finite = (value: number): number => clamp(value, -LARGEST_FLOAT, LARGEST_FLOAT);

/** The colour mask of each attachment, or one for all. An alpha that GL does not see must stay 1. */
export function colorMaskFor({ colors }: Target, mask: readonly boolean[]): unknown {
  const hides = colors.map((view) => view !== undefined && hidesAlpha(view.image.format));
  const withoutAlpha = mask.with(3, false);
  if (!hides.includes(true)) return mask;
  if (colors.every((view, index) => !view || hides[index])) return withoutAlpha;
  return hides.map((hidden) => (hidden ? withoutAlpha : mask));
}

function blending(gl: State, values: Values, { colors }: Target): object {
  const isFull = colors.some((view) => view?.image.format.stored.endsWith('32float'));
  if (isFull && !gl.has('EXT_float_blend'))
    invalidOperation('blending into 32-bit floats needs the extension EXT_float_blend');
  const { blendEquationRgb, blendEquationAlpha, blendSrcRgb, blendDstRgb } = values;
  const { blendSrcAlpha, blendDstAlpha } = values;
  if (blendDstRgb === GL.SRC_ALPHA_SATURATE)
    unsupported('blend-saturate', 'SRC_ALPHA_SATURATE is supported only as a source factor');
  // For alpha, that factor is 1.
  const dstAlpha = blendDstAlpha === GL.SRC_ALPHA_SATURATE ? GL.ONE : blendDstAlpha;
  return {
    blendEquation: [blendEquationRgb, blendEquationAlpha],
    blendFuncSeparate: [blendSrcRgb, blendDstRgb, blendSrcAlpha, dstAlpha],
    blendColor: values.blendColor.map(finite),
  };
}

function stencil(values: Values): object {
  const [front, back] = (['stencil', 'stencilBack'] as const).map((side) => ({
    test: [
      values[`${side}Compare`],
      clamp(values[`${side}Ref`], 0, 0xff),
      values[`${side}ValueMask`] & 0xff,
    ],
    operations: [values[`${side}Fail`], values[`${side}DepthFail`], values[`${side}Pass`]],
    mask: values[`${side}WriteMask`] & 0xff,
  }));
  if (front.mask !== back.mask || front.test[1] !== back.test[1] || front.test[2] !== back.test[2])
    invalidOperation('front and back faces must have the same stencil reference and masks');
  return {
    stencilFuncSeparate: [...front.test, ...back.test],
    stencilOpSeparate: [...front.operations, ...back.operations],
    stencilMask: front.mask,
  };
}

function rectangles({ render, limits }: State, { descriptor }: Target): object {
  const viewport = toRect(render.values.viewport);
  const scissor = render.clip(descriptor);
  // Such a viewport lies wholly outside any target.
  if (Math.max(Math.abs(viewport.x), Math.abs(viewport.y)) > limits.MAX_TEXTURE_SIZE)
    return { scissor: [0, 0, 0, 0] };
  return {
    ...(!covers(viewport, descriptor) && { viewport: toList(viewport) }),
    ...(!covers(scissor, descriptor) && { scissor: toList(scissor) }),
  };
}

/** Only what is in effect. A setting turns its own switch on. */
function parametersOf(gl: State, values: Values, target: Target): DrawParameters {
  const { depthFunc, depthMask, depthRange, cullFace, frontFace, lineWidth, dither } = values;
  const usesDepth = values.depthTest && target.depth;
  const usesStencil = values.stencilTest && target.stencil;
  const hasSamples = target.descriptor.samples > 1;
  const offset = [values.polygonOffsetFactor, values.polygonOffsetUnits];
  const coverage = [values.sampleCoverageValue, values.sampleCoverageInvert];
  return {
    colorMask: colorMaskFor(target, values.colorMask),
    depthRange,
    frontFace,
    lineWidth: finite(lineWidth),
    dither,
    ...(values.blend && blending(gl, values, target)),
    ...(values.cull && { cullFace }),
    ...(usesDepth && { depthFunc, depthMask }),
    ...(usesStencil && stencil(values)),
    ...(values.polygonOffsetFill && { polygonOffset: offset.map(finite) }),
    ...(values.rasterizerDiscard && { rasterizerDiscard: true }),
    ...(hasSamples && values.sampleAlphaToCoverage && { sampleAlphaToCoverage: true }),
    ...(hasSamples && values.sampleCoverageTest && { sampleCoverage: coverage }),
    ...rectangles(gl, target),
  } as DrawParameters;
}

function isSame(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

export class RenderState {
  readonly values = Object.fromEntries(
    FIELD_NAMES.map((name) => [name, FIELDS[name].initial]),
  ) as Readonly<Values>;
  #scope: Scope;
  #scopeTarget: Target['descriptor'] | undefined;

  set<Name extends FieldName>(name: Name, value: Values[Name]): void {
    if (isSame(this.values[name], value)) return;
    (this.values as Values)[name] = value;
    this.#scopeTarget = undefined;
  }

  /** What the scissor leaves of a target of this size. */
  clip(size: Pick<Rect, 'width' | 'height'>): Rect {
    const { scissorTest, scissor } = this.values;
    return scissorTest ? intersection(wholeOf(size), toRect(scissor)) : wholeOf(size);
  }

  /** It refuses state that WebGL does not draw with. */
  scopeFor(gl: State, target: Target): Scope {
    if (this.#scopeTarget === target.descriptor && this.#revision === target.revision)
      return this.#scope;
    const parameters = parametersOf(gl, this.values, target);
    const key = JSON.stringify(parameters);
    if (this.#scopes.size >= MAX_SCOPES) this.#scopes.clear();
    this.#scope = this.#scopes.get(key) ?? withParameters(parameters);
    this.#scopes.set(key, this.#scope);
    [this.#scopeTarget, this.#revision] = [target.descriptor, target.revision];
    return this.#scope;
  }

  #revision = 0;
  /** By content, so that draws stay in one scope when the state changes and changes back between them. */
  readonly #scopes = new Map<string, Scope>();
}

const MAX_SCOPES = 256;
