/** How errors, logs and explanations name the commands of a submit. */
import { show } from '../wording.js';
import type { Part, PassStep, Run } from './plan.js';

/** `pass "main"`, or without a label `pass 2`, counted from 0 among the submit's passes. */
export function stepPlace(kind: string, index: number, label: string | undefined): string {
  return `${kind} ${label === undefined ? index : show(label)}`;
}

/** `draw 12 "bunny"`, counted from 0 within the pass. */
export function drawPlace(index: number, label: string | undefined): string {
  return label === undefined ? `draw ${index}` : `draw ${index} ${show(label)}`;
}

/** `pass "main" > draw 12 "bunny"`, for the first draw of a run. */
export function runPlace({ place }: PassStep, { firstDraw }: Part, { index, model }: Run): string {
  return `${place} > ${drawPlace(firstDraw + index, model.label)}`;
}
