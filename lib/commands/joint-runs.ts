/** Makes one run of several whose setups differ only in uniform values. */
import type { Slot } from '../shaders/uniform-table.js';
import type { Run, Setup } from './plan.js';
import type { Rows } from './rows.js';

interface Place {
  readonly words: Int32Array;
  readonly at: number;
  readonly step: number;
}

/** Where the run's first draw has a slot's words, and how far apart they are from draw to draw. */
function placeOf({ setup, offset }: Run, slot: Slot, rows: Rows): Place {
  const { slots, offsets, stride } = setup.own;
  const own = slots.lastIndexOf(slot);
  if (own < 0) return { words: setup.words, at: slot.offset, step: 0 };
  return { words: rows.words, at: offset + offsets[own], step: stride };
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

/** One setup for all of `runs`, in which the uniforms that may vary are each draw's own. */
export function jointSetup(
  runs: readonly Run[],
  rows: Rows,
  mayVary: (slot: Slot) => boolean,
): Setup {
  const first = runs[0].setup;
  const words = first.words.slice();
  let own = first.code.table.emptyLayout;
  for (const slot of first.code.table.slots) {
    if (!slot.used || slot.size === 0 || first.inherited.includes(slot)) continue;
    const place = placeOf(runs[0], slot, rows);
    if (mayVary(slot)) own = own.with(slot);
    else words.set(place.words.subarray(place.at, place.at + slot.size), slot.offset);
  }
  return { ...first, words, own };
}

/** Copies the values of `runs` into new rows of the joint setup's layout. */
export function repack(runs: readonly Run[], joint: Setup, rows: Rows): Run {
  const length = runs.reduce((sum, run) => sum + run.length, 0);
  const { slots, offsets, stride } = joint.own;
  const start = rows.reserve(length * stride);
  const { words } = rows;
  let row = start;
  for (const run of runs) {
    for (let index = 0; index < slots.length; index++) {
      const { size } = slots[index];
      const { words: source, at, step } = placeOf(run, slots[index], rows);
      for (let draw = 0; draw < run.length; draw++) {
        const from = at + draw * step;
        const to = row + draw * stride + offsets[index];
        for (let word = 0; word < size; word++) words[to + word] = source[from + word];
      }
    }
    row += run.length * stride;
  }
  return { setup: joint, offset: start, length, index: runs[0].index };
}
