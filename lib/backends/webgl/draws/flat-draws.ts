/**
 * A segment's plain batches as numbers: for each, which of the segment's distinct setups, resource lists
 * and inputs it uses. A pass looks each of those up once, and then only indexes arrays. A kept list keeps this form.
 */
import type { Batch } from '../../../merge/batch.js';
import type { Setup, VertexInput } from '../../../plan/plan.js';

/** The numbers of a batch, in this order. */
export const SETUP = 0;
export const RESOURCES = 1;
export const INPUT = 2;
export const PER_BATCH = 3;

export interface FlatDraws {
  /** The first plain batch that has each. A resource list belongs to one program, and an input to one shader. */
  readonly setups: Batch[];
  readonly resources: Batch[];
  readonly inputs: Batch[];
  /** The batches that bring a program, in order: those of `setups`, and the merged ones. */
  readonly programs: Batch[];
  readonly numbers: Int32Array;
}

function numberIn<Key>(known: Map<Key, number>, key: Key, firsts: Batch[], batch: Batch): number {
  let number = known.get(key);
  if (number === undefined) known.set(key, (number = firsts.push(batch) - 1));
  return number;
}

function flatten(batches: readonly Batch[]): FlatDraws {
  const numbers = new Int32Array(batches.length * PER_BATCH);
  const flat: FlatDraws = { setups: [], resources: [], inputs: [], programs: [], numbers };
  const setups = new Map<Setup, number>();
  const lists = new Map<Batch['resources'], number>();
  const inputs = new Map<VertexInput, number>();
  /** The setup that each resource list came with last. It seldom changes, so this saves a look-up. */
  const setupOfList: number[] = [];
  let last: Batch | undefined;
  let [list, input] = [0, 0];
  for (let index = 0; index < batches.length; index++) {
    const batch = batches[index];
    if (batch.merged) {
      flat.programs.push(batch);
      continue;
    }
    if (batch.resources !== last?.resources)
      list = numberIn(lists, batch.resources, flat.resources, batch);
    if (batch.input !== last?.input) input = numberIn(inputs, batch.input, flat.inputs, batch);
    if (list === setupOfList.length || flat.setups[setupOfList[list]].setup !== batch.setup) {
      setupOfList[list] = numberIn(setups, batch.setup, flat.setups, batch);
      if (flat.setups[setupOfList[list]] === batch) flat.programs.push(batch);
    }
    numbers[index * PER_BATCH + SETUP] = setupOfList[list];
    numbers[index * PER_BATCH + RESOURCES] = list;
    numbers[index * PER_BATCH + INPUT] = input;
    last = batch;
  }
  return flat;
}

const flattened = new WeakMap<readonly Batch[], FlatDraws>();

export function flatDrawsOf(batches: readonly Batch[]): FlatDraws {
  const flat = flattened.get(batches) ?? flatten(batches);
  flattened.set(batches, flat);
  return flat;
}
