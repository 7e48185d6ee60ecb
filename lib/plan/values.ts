/** Reads a plan's packed uniforms back as the values that users give, for traces and logs. */
import type { GivenResource } from '../descriptors/uniforms/check.js';
import { readSlot } from '../descriptors/uniforms/unpack.js';
import type { UniformValue } from '../descriptors/uniforms/values.js';
import type { Slot } from '../shaders/uniform-table.js';
import { boundOf, sharedWords, type Bound, type Part, type Run } from './plan.js';
import { slotsInUse } from './checks/uniforms.js';
import { readNumbers, viewWords, type Words } from '../descriptors/uniforms/words.js';

function valueOf(slot: Slot, words: Words, at: number, { resources }: Bound): UniformValue {
  const numbers = readNumbers(words, at, slot.scalars);
  let [number, resource] = [0, slot.resource];
  return readSlot(slot, {
    number: () => numbers[number++],
    resource: () => resources[resource++] as GivenResource,
  });
}

/** The uniforms that a transform or dispatch uses, in the shader's order. */
export function boundUniforms(bound: Bound): [string, UniformValue][] {
  const words = viewWords(bound.words);
  return slotsInUse(bound.code, bound.resources).map((slot) => [
    slot.name,
    valueOf(slot, words, slot.offset, bound),
  ]);
}

/** Calls `visit` for each draw of a run, with its number in the pass and the uniforms that it uses, in the shader's order. */
export function forEachDraw(
  run: Run,
  part: Part,
  visit: (index: number, uniforms: [string, UniformValue][]) => void,
): void {
  const { setup, offset, length } = run;
  const { own } = setup;
  const bound = boundOf(run, sharedWords(setup, part));
  const words = viewWords(bound.words);
  const slots = slotsInUse(setup.code, run.resources);
  const shared = slots.map((slot) =>
    own.has(slot) ? undefined : valueOf(slot, words, slot.offset, bound),
  );
  for (let draw = 0; draw < length; draw++) {
    const row = offset + draw * own.stride;
    const uniforms = slots.map((slot, index): [string, UniformValue] => [
      slot.name,
      shared[index] ?? valueOf(slot, part.segment.rows, row + own.offsetOf(slot), bound),
    ]);
    visit(part.firstDraw + run.index + draw, uniforms);
  }
}
