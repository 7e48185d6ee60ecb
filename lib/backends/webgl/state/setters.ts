/** The GL call that sets each field of render state. */
import { FIELDS, type FieldName } from '../../../descriptors/parameters/fields.js';
import type { GL } from '../context/versions.js';

export interface Setter {
  readonly method: keyof GL;
  /** An argument that goes first: a face, a capability or a mode. */
  readonly lead?: number;
  /** The fields whose values are the other arguments, in order. An array is spread. */
  readonly fields: readonly FieldName[];
}

const FRONT = 0x0404;
const BACK = 0x0405;

const call = (method: keyof GL, ...fields: FieldName[]): Setter => ({ method, fields });
const forFace = (lead: number, method: keyof GL, ...fields: FieldName[]): Setter => ({
  method,
  lead,
  fields,
});
const byEnum = (method: keyof GL, ...names: FieldName[]): Setter[] =>
  names.map((name) => ({ method, lead: FIELDS[name].gl, fields: [name] }));

/** `enable` stands for `disable` too. */
export const DRAW_SETTERS: readonly Setter[] = [
  ...byEnum(
    'enable',
    'blend',
    'cull',
    'depthTest',
    'stencilTest',
    'scissorTest',
    'polygonOffsetFill',
  ),
  ...byEnum('enable', 'dither', 'sampleAlphaToCoverage', 'sampleCoverageTest', 'rasterizerDiscard'),
  ...byEnum('hint', 'derivativeHint'),
  call('blendColor', 'blendColor'),
  call('blendEquationSeparate', 'blendEquationRgb', 'blendEquationAlpha'),
  call('blendFuncSeparate', 'blendSrcRgb', 'blendDstRgb', 'blendSrcAlpha', 'blendDstAlpha'),
  call('colorMask', 'colorMask'),
  call('depthFunc', 'depthFunc'),
  call('depthMask', 'depthMask'),
  call('depthRange', 'depthRange'),
  call('cullFace', 'cullFace'),
  call('frontFace', 'frontFace'),
  call('polygonOffset', 'polygonOffsetFactor', 'polygonOffsetUnits'),
  call('sampleCoverage', 'sampleCoverageValue', 'sampleCoverageInvert'),
  call('lineWidth', 'lineWidth'),
  call('scissor', 'scissor'),
  call('viewport', 'viewport'),
  forFace(FRONT, 'stencilFuncSeparate', 'stencilCompare', 'stencilRef', 'stencilValueMask'),
  forFace(
    BACK,
    'stencilFuncSeparate',
    'stencilBackCompare',
    'stencilBackRef',
    'stencilBackValueMask',
  ),
  forFace(FRONT, 'stencilOpSeparate', 'stencilFail', 'stencilDepthFail', 'stencilPass'),
  forFace(BACK, 'stencilOpSeparate', 'stencilBackFail', 'stencilBackDepthFail', 'stencilBackPass'),
  forFace(FRONT, 'stencilMaskSeparate', 'stencilWriteMask'),
  forFace(BACK, 'stencilMaskSeparate', 'stencilBackWriteMask'),
];

const WEBGL2_STORE: readonly FieldName[] = [
  'packRowLength',
  'packSkipPixels',
  'packSkipRows',
  'unpackRowLength',
  'unpackImageHeight',
  'unpackSkipPixels',
  'unpackSkipRows',
  'unpackSkipImages',
];

export const STORE_SETTERS: readonly Setter[] = [
  ...byEnum(
    'pixelStorei',
    'packAlignment',
    'unpackAlignment',
    'unpackFlipY',
    'unpackPremultiplyAlpha',
  ),
  ...byEnum('pixelStorei', 'unpackColorspaceConversion', ...WEBGL2_STORE),
];

export const SETTERS: readonly Setter[] = [
  ...DRAW_SETTERS,
  ...STORE_SETTERS,
  ...byEnum('hint', 'mipmapHint'),
  call('clearColor', 'clearColor'),
  call('clearDepth', 'clearDepth'),
  call('clearStencil', 'clearStencil'),
];

export const WEBGL2_FIELDS: readonly FieldName[] = ['rasterizerDiscard', ...WEBGL2_STORE];
