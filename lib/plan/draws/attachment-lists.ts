/** Fits the lists of a state to a target, so that a list is left only where attachments differ. */
import { FORMATS } from '../../descriptors/formats.js';
import { allEqual, entryOf, listedFields } from '../../descriptors/parameters/attachments.js';
import type { FieldName, State } from '../../descriptors/parameters/fields.js';
import { forDrawing } from '../../descriptors/parameters/states.js';
import type { TargetShape } from '../checks/target.js';

/** Integer attachments never blend, and factors and equations do nothing without blending. */
function hasEffect(name: FieldName, state: State, { color }: TargetShape, index: number): boolean {
  if (name === 'colorMask') return true;
  if (FORMATS[color[index]].scalar !== 'float') return false;
  return name === 'blend' || entryOf('blend', state.blend, index) === true;
}

function fit(state: State, names: readonly FieldName[], target: TargetShape): State {
  const fitted: Record<string, unknown> = { ...state };
  for (const name of names) {
    const entries = target.color.map((_, index) => entryOf(name, state[name], index));
    const used = entries.filter((_, index) => hasEffect(name, state, target, index));
    fitted[name] = allEqual(used) ? entryOf(name, used[0] ?? state[name], 0) : entries;
  }
  // Traces list `blend` wherever they list a factor or an equation.
  if (fitted.blend === true && listedFields(fitted).some((name) => name !== 'colorMask'))
    fitted.blend = target.color.map(() => true);
  return forDrawing(fitted as State);
}

/** `null` for a state without lists. */
const fittedStates = new WeakMap<State, Map<string, State> | null>();

/** `state` comes from `forDrawing`. */
export function fitLists(state: State, target: TargetShape): State {
  let byTarget = fittedStates.get(state);
  if (byTarget === undefined) {
    byTarget = listedFields(state).length > 0 ? new Map() : null;
    fittedStates.set(state, byTarget);
  }
  if (!byTarget) return state;
  const fitted = byTarget.get(target.key) ?? fit(state, listedFields(state), target);
  byTarget.set(target.key, fitted);
  return fitted;
}
