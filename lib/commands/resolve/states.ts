/** Render states. Equal ones are the same object, so that backends compare them by identity. */
import { FORMATS } from '../../descriptors/formats.js';
import {
  FIELD_NAMES,
  FIELDS,
  INITIAL_STATE,
  type FieldName,
  type Rectangle,
  type State,
} from '../../descriptors/parameters/fields.js';
import { fieldsSetBy, type RenderParameters } from '../../descriptors/parameters/settings.js';
import { DrawlistError } from '../../errors.js';
import { needAbility, needFeature, type Capabilities } from '../capabilities.js';
import type { TargetShape } from './target.js';

/** Past this the table starts afresh, which costs a little merging and no correctness. */
const MAX_STATES = 8192;
const states = new Map<string, State>();

/** The fields in which a state differs from the defaults. */
export function changedFields(state: State): FieldName[] {
  return FIELD_NAMES.filter(
    (name) =>
      state[name] !== INITIAL_STATE[name] && String(state[name]) !== String(INITIAL_STATE[name]),
  );
}

function intern(state: State): State {
  const key = changedFields(state)
    .map((name) => `${name} ${state[name]}`)
    .join();
  if (states.size >= MAX_STATES) states.clear();
  if (!states.has(key)) states.set(key, Object.freeze(state));
  return states.get(key) as State;
}

/** Rows are tightly packed unless a scope says otherwise. */
export const ROOT_STATE = intern({ ...INITIAL_STATE, unpackAlignment: 1 });

const overlays = new WeakMap<RenderParameters, WeakMap<State, State>>();

function isEmpty(parameters: RenderParameters): boolean {
  for (const _key in parameters) return false;
  return true;
}

export function overlay(state: State, parameters: RenderParameters | undefined): State {
  if (!parameters || isEmpty(parameters)) return state;
  const byState = overlays.get(parameters) ?? new WeakMap<State, State>();
  let result = byState.get(state);
  if (!result) {
    result = intern({ ...state, ...fieldsSetBy(parameters) });
    overlays.set(parameters, byState.set(state, result));
  }
  return result;
}

export function intersection(a: Rectangle, b: Rectangle): Rectangle {
  const [left, bottom] = [Math.max(a[0], b[0]), Math.max(a[1], b[1])];
  const [right, top] = [Math.min(a[0] + a[2], b[0] + b[2]), Math.min(a[1] + a[3], b[1] + b[3])];
  return [left, bottom, Math.max(0, right - left), Math.max(0, top - bottom)];
}

export function confine(state: State, box: Rectangle): State {
  const scissor = state.scissorTest && state.scissor ? intersection(state.scissor, box) : box;
  return intern({ ...state, viewport: box, scissor, scissorTest: true });
}

const NOT_FOR_DRAWS = /^(clear|pack|unpack|mipmapHint)/;
/** Fields that do nothing without a switch, though they do not turn it on. */
const SWITCHED: Partial<Record<FieldName, FieldName>> = {
  blendColor: 'blend',
  depthMask: 'depthTest',
};

const drawStates = new WeakMap<State, State>();

/** A state with all that cannot affect a draw at its default, so that draws which look alike are alike. */
export function forDrawing(state: State): State {
  let result = drawStates.get(state);
  if (result) return result;
  const isIdle = (name: FieldName): boolean => {
    const switchName = SWITCHED[name] ?? (FIELDS[name].turnsOn as FieldName | undefined);
    return NOT_FOR_DRAWS.test(name) || (switchName !== undefined && !state[switchName]);
  };
  const idle = FIELD_NAMES.filter(isIdle).map((name) => [name, INITIAL_STATE[name]]);
  result = intern({
    ...state,
    ...Object.fromEntries(idle),
    scissorTest: state.scissorTest && state.scissor !== null,
  });
  drawStates.set(state, result);
  return result;
}

function checkBlending(state: State, { color }: TargetShape, capabilities: Capabilities): void {
  const factors = [state.blendSrcRgb, state.blendDstRgb];
  if (
    factors.some((factor) => factor.endsWith('constant')) &&
    factors.some((factor) => factor.endsWith('constant-alpha'))
  ) {
    throw new DrawlistError(
      'invalid-value',
      `blend factors cannot mix the constant colour with the constant alpha, got ${factors.join(' and ')}`,
    );
  }
  if ([state.blendDstRgb, state.blendDstAlpha].includes('src-alpha-saturated')) {
    throw new DrawlistError(
      'invalid-value',
      '"src-alpha-saturated" is a source factor only; use another for the destination',
    );
  }
  if (
    [state.blendEquationRgb, state.blendEquationAlpha].some(
      (equation) => equation === 'min' || equation === 'max',
    )
  ) {
    needFeature(capabilities, 'blend-minmax');
  }
  for (const format of color) {
    if (FORMATS[format].scalar === 'float') needAbility(capabilities, format, 'blend');
  }
}

function checkStencil(state: State): void {
  const sides = [
    ['reference', state.stencilRef, state.stencilBackRef],
    ['test mask', state.stencilValueMask, state.stencilBackValueMask],
    ['write mask', state.stencilWriteMask, state.stencilBackWriteMask],
  ] as const;
  for (const [what, front, back] of sides) {
    if ((front & 0xff) === (back & 0xff)) continue;
    const reason =
      `WebGL and WebGPU have one stencil ${what} for both faces, ` +
      `got ${front} and ${back}; make them equal, or draw each face apart`;
    throw new DrawlistError('invalid-value', reason);
  }
}

export function checkState(state: State, target: TargetShape, capabilities: Capabilities): void {
  if (state.blend) checkBlending(state, target, capabilities);
  if (state.stencilTest) checkStencil(state);
  if (state.sampleCoverageTest && target.samples > 1) needFeature(capabilities, 'sample-coverage');
  const { viewport } = state;
  const most = capabilities.limits.maxTextureSize;
  if (viewport?.some((value) => Math.abs(value) > most)) {
    throw new DrawlistError(
      'limit',
      `the viewport is [${viewport.join(', ')}], but its numbers may reach only ${most}; make it smaller`,
    );
  }
}
