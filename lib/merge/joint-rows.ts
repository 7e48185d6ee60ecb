/** Gives the draws of several runs one setup and consecutive rows, as a merged shader needs. */
import type { Run, Setup } from '../plan/plan.js';
import type { Rows } from '../plan/rows.js';
import type { Slot } from '../shaders/uniform-table.js';
import { drawsIn } from './batch.js';

interface Place {
  readonly words: Int32Array;
  readonly at: number;
  readonly step: number;
}

/** Where the run's first draw has a slot's words, and how far apart they are from draw to draw. */
function placeOf({ setup, offset }: Run, slot: Slot, rows: Rows): Place {
  const { own, words } = setup;
  if (!own.has(slot)) return { words, at: slot.offset, step: 0 };
  return { words: rows.words, at: offset + own.offsetOf(slot), step: own.stride };
}

export function isConstant(runs: readonly Run[], slot: Slot, rows: Rows): boolean {
  const first = placeOf(runs[0], slot, rows);
  return runs.every((run) => {
    const { words, at, step } = placeOf(run, slot, rows);
    for (let draw = 0; draw < (step === 0 ? 1 : run.length); draw++) {
      for (let word = 0; word < slot.size; word++) {
        if (words[at + draw * step + word] !== first.words[first.at + word]) return false;
      }
    }
    return true;
  });
}

/** The slots with numbers that the shader reads, and that may differ between the draws of a kept list. */
export function numericSlots({ code, inherited }: Setup): Slot[] {
  return code.table.slots.filter((slot) => slot.used && slot.size > 0 && !inherited.includes(slot));
}

export function shareOneSetup(runs: readonly Run[]): boolean {
  const { setup } = runs[0];
  for (let index = 1; index < runs.length; index++) if (runs[index].setup !== setup) return false;
  return true;
}

/** One setup for all of `runs`, in which the uniforms that may vary are each draw's own. */
export function jointSetup(
  runs: readonly Run[],
  rows: Rows,
  mayVary: (slot: Slot) => boolean,
): Setup {
  const first = runs[0].setup;
  const words = first.words.slice();
  const varying: Slot[] = [];
  for (const slot of numericSlots(first)) {
    const place = placeOf(runs[0], slot, rows);
    if (mayVary(slot)) varying.push(slot);
    else words.set(place.words.subarray(place.at, place.at + slot.size), slot.offset);
  }
  return { ...first, words, own: first.code.table.emptyLayout.with(varying) };
}

/** Draws that draw nothing leave gaps between the rows. */
function areInPlace(runs: readonly Run[], joint: Setup): boolean {
  let { offset } = runs[0];
  for (let index = 0; index < runs.length; index++) {
    const run = runs[index];
    if (run.setup !== joint || run.offset !== offset) return false;
    offset += run.length * joint.own.stride;
  }
  return true;
}

function copyRows(runs: readonly Run[], { own }: Setup, rows: Rows, start: number): void {
  const { words } = rows;
  let row = start;
  for (const run of runs) {
    for (const slot of own.slots) {
      const { words: source, at, step } = placeOf(run, slot, rows);
      for (let draw = 0; draw < run.length; draw++) {
        const from = at + draw * step;
        const to = row + draw * own.stride + own.offsetOf(slot);
        for (let word = 0; word < slot.size; word++) words[to + word] = source[from + word];
      }
    }
    row += run.length * own.stride;
  }
}

/** One run with the draws of all. Their values are copied into new rows, unless they lie as it needs them. */
export function jointRun(runs: readonly Run[], joint: Setup, rows: Rows): Run {
  const length = drawsIn(runs);
  if (areInPlace(runs, joint)) return { ...runs[0], length };
  const offset = rows.reserve(length * joint.own.stride);
  copyRows(runs, joint, rows, offset);
  return { ...runs[0], setup: joint, offset, length };
}
