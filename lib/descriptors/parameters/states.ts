/** What layers of parameters come to. Equal states are the same object, so that they compare by identity. */
import { checkParameters, copyRectangle, type CheckedParameters } from './copies.js';
import {
  FIELD_NAMES,
  FIELDS,
  INITIAL_STATE,
  intersection,
  type FieldName,
  type Rectangle,
  type State,
} from './fields.js';
import type { RenderParameters } from './settings.js';

/** The rectangles often differ from draw to draw, so they stand apart, and `state` has their defaults. */
export interface RenderState extends Pick<State, 'viewport' | 'scissor' | 'scissorTest'> {
  readonly state: State;
}

const NO_RECTANGLES = { viewport: null, scissor: null, scissorTest: false } as const;

/** Past this the table starts afresh, which costs a little merging and no correctness. */
const MAX_STATES = 8192;
const states = new Map<string, State>();

/** It tells a list of one entry from that entry. */
const textOf = (value: unknown): string => JSON.stringify(value);

/** The fields in which a state differs from the defaults. */
export function changedFields(state: State): FieldName[] {
  return FIELD_NAMES.filter(
    (name) =>
      state[name] !== INITIAL_STATE[name] && textOf(state[name]) !== textOf(INITIAL_STATE[name]),
  );
}

function intern(state: State): State {
  const key = changedFields(state)
    .map((name) => `${name} ${textOf(state[name])}`)
    .join();
  if (states.size >= MAX_STATES) states.clear();
  if (!states.has(key)) states.set(key, Object.freeze(state));
  return states.get(key) as State;
}

/** Rows are tightly packed unless a scope says otherwise. */
export const ROOT_STATE: RenderState = {
  state: intern({ ...INITIAL_STATE, unpackAlignment: 1 }),
  ...NO_RECTANGLES,
};

function overlayState(state: State, { fields, overlays }: CheckedParameters): State {
  let result = overlays.get(state);
  if (!result) overlays.set(state, (result = intern({ ...state, ...fields, ...NO_RECTANGLES })));
  return result;
}

function isEmpty(parameters: RenderParameters): boolean {
  for (const _key in parameters) return false;
  return true;
}

/** `parameters` come from `copyParameters`, and win over `outer`. */
export function overlay(outer: RenderState, parameters: RenderParameters | undefined): RenderState {
  if (!parameters || isEmpty(parameters)) return outer;
  const checked = checkParameters(parameters, true);
  const {
    viewport = outer.viewport,
    scissor = outer.scissor,
    scissorTest = outer.scissorTest,
  } = checked.fields;
  // The rectangles are copied, since engines are slow to read frozen arrays.
  return {
    state: overlayState(outer.state, checked),
    viewport: parameters.viewport ? [...(parameters.viewport as Rectangle)] : viewport,
    scissor: parameters.scissor ? [...(parameters.scissor as Rectangle)] : scissor,
    scissorTest,
  };
}

/** The scissor, if it applies. */
export function scissorOf({ scissor, scissorTest }: RenderState): Rectangle | null {
  return scissorTest ? scissor : null;
}

export function confine(outer: RenderState, box: Rectangle): RenderState {
  const before = scissorOf(outer);
  const viewport = copyRectangle(box);
  const scissor = before ? intersection(before, viewport) : viewport;
  return { state: outer.state, viewport, scissor, scissorTest: true };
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
  result = intern({ ...state, ...Object.fromEntries(idle) });
  drawStates.set(state, result);
  return result;
}
