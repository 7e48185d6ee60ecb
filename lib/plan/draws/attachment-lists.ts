/** Fits the lists of a state to a target, so that a list is left only where attachments differ. */
import { FORMATS } from '../../descriptors/formats.js';
import { allEqual, entryOf, listedFields } from '../../descriptors/parameters/attachments.js';
import type { FieldName, State } from '../../descriptors/parameters/fields.js';
import { forDrawing } from '../../descriptors/parameters/states.js';
import { Trie } from '../../trie.js';
import type { TargetShape } from '../checks/target.js';

/** Integer attachments never blend, and factors and equations do nothing without blending. */
function hasEffect(name: FieldName, state: State, { color }: TargetShape, index: number): boolean {
  if (name === 'colorMask') return true;
  if (FORMATS[color[index]].scalar !== 'float') return false;
  return name === 'blend' || entryOf('blend', state.blend, index) === true;
}

function fit(state: State, target: TargetShape): State {
  const names = listedFields(state);
  if (names.length === 0) return state;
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

const fittedStates = new Trie<State>();

/** `state` comes from `forDrawing`. */
export function fitLists(state: State, target: TargetShape): State {
  return (fittedStates.root.child(state).child(target.key).value ??= fit(state, target));
}
