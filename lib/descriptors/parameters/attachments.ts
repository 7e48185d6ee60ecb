/** Blending and the colour mask may be lists, with an entry for each colour attachment. */
import { FIELD_NAMES, FIELDS, type FieldName, type SingleState, type State } from './fields.js';

export const ATTACHMENT_FIELDS = FIELD_NAMES.filter((name) => FIELDS[name].isPerAttachment);

export function isAttachmentList(name: FieldName, value: unknown): value is readonly unknown[] {
  if (!Array.isArray(value) || !FIELDS[name].isPerAttachment) return false;
  return name !== 'colorMask' || Array.isArray(value[0]);
}

/** The fields that are lists. */
export function listedFields(state: Partial<State>): FieldName[] {
  return ATTACHMENT_FIELDS.filter((name) => isAttachmentList(name, state[name]));
}

/** A field's value for one attachment. Past the end of a list, that is its first entry. */
export function entryOf(name: FieldName, value: unknown, index: number): unknown {
  return isAttachmentList(name, value) ? (value[index] ?? value[0]) : value;
}

export function allEqual(entries: readonly unknown[]): boolean {
  return entries.every((entry) => `${entry}` === `${entries[0]}`);
}

/** The state as one attachment has it. */
export function attachmentState(state: State, index: number): SingleState {
  const entries = listedFields(state).map((name) => [name, entryOf(name, state[name], index)]);
  return entries.length > 0 ? { ...state, ...Object.fromEntries(entries) } : (state as SingleState);
}

/** Whether any attachment blends. */
export function blends({ blend }: State): boolean {
  return typeof blend === 'boolean' ? blend : blend.includes(true);
}
