/** The calls that set fixed-function state. */
import { bool, call, float, int, uint, type Call, type Calls, type Param } from '../binding/idl.js';
import { enums, GL, type EnumName } from '../constants.js';
import { clamp, FIELD_NAMES, FIELDS, type FieldName } from '../drawing/render-state.js';
import {
  checkEnum,
  checkNotNegative,
  invalidEnum,
  invalidOperation,
  invalidValue,
} from '../errors.js';
import type { PixelStore } from '../formats/pixel-store.js';
import type { State } from '../state.js';

export const COMPARISONS = enums('NEVER LESS EQUAL LEQUAL GREATER NOTEQUAL GEQUAL ALWAYS');
const FACES = enums('FRONT BACK FRONT_AND_BACK');
const OPERATIONS = enums('KEEP ZERO REPLACE INCR DECR INVERT INCR_WRAP DECR_WRAP');
const EQUATIONS = enums('FUNC_ADD FUNC_SUBTRACT FUNC_REVERSE_SUBTRACT');
const CONSTANT_COLORS = enums('CONSTANT_COLOR ONE_MINUS_CONSTANT_COLOR');
const CONSTANT_ALPHAS = enums('CONSTANT_ALPHA ONE_MINUS_CONSTANT_ALPHA');
const FACTORS = [
  ...enums(`ZERO ONE SRC_COLOR ONE_MINUS_SRC_COLOR DST_COLOR ONE_MINUS_DST_COLOR SRC_ALPHA
    ONE_MINUS_SRC_ALPHA DST_ALPHA ONE_MINUS_DST_ALPHA SRC_ALPHA_SATURATE`),
  ...CONSTANT_COLORS,
  ...CONSTANT_ALPHAS,
];

const SWITCH_NAMES = FIELD_NAMES.slice(0, FIELD_NAMES.indexOf('stencilTest') + 1);
const SWITCHES = new Map(SWITCH_NAMES.map((name) => [FIELDS[name].pname, name as 'blend']));

function switchOf(gl: State, capability: number): 'blend' {
  const isKnown = gl.isWebGL2 || capability !== GL.RASTERIZER_DISCARD;
  return (isKnown && SWITCHES.get(capability)) || invalidEnum('the capability', capability);
}

function choice(what: string, allowed: readonly number[]): Param<number> {
  return (value, gl) => {
    checkEnum(what, uint(value, gl), allowed);
    return uint(value, gl);
  };
}

const unit: Param<number> = (value, gl) => clamp(float(value, gl), 0, 1);
const comparison = choice('the function', COMPARISONS);
const face = choice('the face', FACES);
const operation = choice('the operation', OPERATIONS);
const sourceFactor = choice('the factor', FACTORS);

const targetFactor: Param<number> = (value, gl) => {
  const factor = sourceFactor(value, gl);
  return factor === GL.SRC_ALPHA_SATURATE && !gl.isWebGL2
    ? invalidEnum('the factor', factor)
    : factor;
};

const equation: Param<number> = (value, gl) => {
  const mode = uint(value, gl);
  if (!((mode === GL.MIN || mode === GL.MAX) && gl.hasModern('EXT_blend_minmax')))
    checkEnum('the equation', mode, EQUATIONS);
  return mode;
};

/** WebGL 1 clamps colours, unless it can draw to floats. */
const channel: Param<number> = (value, gl) => {
  const hasFloats =
    gl.hasModern('WEBGL_color_buffer_float') || gl.has('EXT_color_buffer_half_float');
  return hasFloats ? float(value, gl) : unit(value, gl);
};

function setAll(gl: State, names: readonly string[], values: readonly unknown[]): void {
  names.forEach((name, index) => gl.render.set(name as FieldName, values[index] as never));
}

/** A call that gives each argument to one field. */
function setter(fields: Partial<Record<FieldName, Param<unknown>>>): Call {
  const names = Object.keys(fields);
  return call(Object.values(fields), (gl, ...values) => setAll(gl, names, values));
}

/** A call that gives all its arguments to one field. */
function listSetter(name: FieldName, param: Param<unknown>): Call {
  return call([param, param, param, param], (gl, a, b, c, d) => setAll(gl, [name], [[a, b, c, d]]));
}

/** `stencilFunc` and `stencilFuncSeparate`, or a pair like them. */
function stencilSetters(name: string, fields: Record<string, Param<number>>): Calls {
  const params = Object.values(fields);
  const [front, back] = ['stencil', 'stencilBack'].map((side) =>
    Object.keys(fields).map((field) => side + field),
  );
  const set = (gl: State, side: number, ...values: number[]): void => {
    if (side !== GL.BACK) setAll(gl, front, values);
    if (side !== GL.FRONT) setAll(gl, back, values);
  };
  return {
    [name]: call(params, (gl, ...values) => set(gl, GL.FRONT_AND_BACK, ...values)),
    [`${name}Separate`]: call([face, ...params], set),
  };
}

function blendFunc(gl: State, ...factors: number[]): void {
  const colors = factors.slice(0, 2);
  if ([CONSTANT_COLORS, CONSTANT_ALPHAS].every((kind) => colors.some((one) => kind.includes(one))))
    invalidOperation('the factors cannot mix the constant colour with the constant alpha');
  setAll(gl, ['blendSrcRgb', 'blendDstRgb', 'blendSrcAlpha', 'blendDstAlpha'], factors);
}

const STORE_NAMES = new Map<number, keyof PixelStore>();
const WEBGL1_STORE = /ALIGNMENT|WEBGL/;

/** The mode of `pixelStorei` with this enum. */
export function storeModeOf(gl: State, pname: number): keyof PixelStore | undefined {
  if (STORE_NAMES.size === 0)
    for (const name in gl.pixelStore)
      STORE_NAMES.set(GL[name as EnumName], name as keyof PixelStore);
  const name = STORE_NAMES.get(pname);
  return name && (gl.isWebGL2 || WEBGL1_STORE.test(name)) ? name : undefined;
}

export const isStoreFlag = (name: string): boolean => /FLIP_Y|PREMULTIPLY/.test(name);

function pixelStorei(gl: State, pname: number, value: number): void {
  const name = storeModeOf(gl, pname) ?? invalidEnum('pname', pname);
  if (name.endsWith('ALIGNMENT') && ![1, 2, 4, 8].includes(value))
    invalidValue(`an alignment is 1, 2, 4 or 8, got ${value}`);
  if (name.includes('COLORSPACE') && value !== GL.NONE && value !== GL.BROWSER_DEFAULT_WEBGL)
    invalidValue('the conversion is NONE or BROWSER_DEFAULT_WEBGL');
  if (!isStoreFlag(name)) checkNotNegative(name, value);
  gl.pixelStore[name] = value;
}

export function hasHint(gl: State, target: number): boolean {
  if (target === GL.FRAGMENT_SHADER_DERIVATIVE_HINT)
    return gl.hasModern('OES_standard_derivatives');
  return target === GL.GENERATE_MIPMAP_HINT;
}

export const webgl1: Calls = {
  enable: call([uint], (gl, capability) => gl.render.set(switchOf(gl, capability), true)),
  disable: call([uint], (gl, capability) => gl.render.set(switchOf(gl, capability), false)),
  isEnabled: call([uint], (gl, capability) => gl.render.values[switchOf(gl, capability)]),
  blendColor: listSetter('blendColor', channel),
  blendEquation: call([equation], (gl, mode) =>
    setAll(gl, ['blendEquationRgb', 'blendEquationAlpha'], [mode, mode]),
  ),
  blendEquationSeparate: setter({ blendEquationRgb: equation, blendEquationAlpha: equation }),
  blendFunc: call([sourceFactor, targetFactor], (gl, from, to) =>
    blendFunc(gl, from, to, from, to),
  ),
  blendFuncSeparate: call([sourceFactor, targetFactor, sourceFactor, targetFactor], blendFunc),
  clearColor: listSetter('clearColor', float),
  clearDepth: setter({ clearDepth: unit }),
  clearStencil: setter({ clearStencil: int }),
  colorMask: listSetter('colorMask', bool),
  cullFace: setter({ cullFace: face }),
  depthFunc: setter({ depthFunc: comparison }),
  depthMask: setter({ depthMask: bool }),
  depthRange: call([float, float], (gl, near, far) => {
    if (near > far) invalidOperation(`near must not pass far, got ${near} and ${far}`);
    gl.render.set('depthRange', [clamp(near, 0, 1), clamp(far, 0, 1)]);
  }),
  frontFace: setter({ frontFace: choice('the winding', [GL.CW, GL.CCW]) }),
  lineWidth: call([float], (gl, width) => {
    if (!(width > 0)) invalidValue(`the width must be above 0, got ${width}`);
    gl.render.set('lineWidth', width);
  }),
  polygonOffset: setter({ polygonOffsetFactor: float, polygonOffsetUnits: float }),
  sampleCoverage: setter({ sampleCoverageValue: unit, sampleCoverageInvert: bool }),
  scissor: call([int, int, int, int], (gl, x, y, width, height) => {
    checkNotNegative('the size', width, height);
    gl.render.set('scissor', [x, y, width, height]);
  }),
  viewport: call([int, int, int, int], (gl, x, y, width, height) => {
    checkNotNegative('the size', width, height);
    const most = gl.limits.MAX_TEXTURE_SIZE;
    gl.render.set('viewport', [x, y, Math.min(width, most), Math.min(height, most)]);
  }),
  ...stencilSetters('stencilFunc', { Compare: comparison, Ref: int, ValueMask: uint }),
  ...stencilSetters('stencilMask', { WriteMask: uint }),
  ...stencilSetters('stencilOp', { Fail: operation, DepthFail: operation, Pass: operation }),
  hint: call([uint, choice('the mode', enums('FASTEST NICEST DONT_CARE'))], (gl, target, mode) => {
    if (!hasHint(gl, target)) invalidEnum('target', target);
    gl.hints.set(target, mode);
  }),
  pixelStorei: call([uint, int], pixelStorei),
};
