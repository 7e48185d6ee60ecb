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
  // Most uniforms are numbers, vectors and matrices, and these need no walk through their type.
  const type = slot.kind === 'uniform' ? slot.info.type : undefined;
  if (type?.kind === 'numeric' && type.scalar !== 'bool')
    return numbers.length === 1 ? numbers[0] : numbers;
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

/** One uniform of the draws of a run. */
export interface RunUniform {
  readonly name: string;
  /** Whether each draw has a value of its own. */
  readonly varies: boolean;
  /** Its value in the draw whose row starts at this word. */
  valueAt(row: number): UniformValue;
}

/** The uniforms that a run uses, in the shader's order. They serve all runs of the part with its setup and resources. */
export function runUniforms(run: Run, part: Part): RunUniform[] {
  const { setup } = run;
  const { own } = setup;
  const { rows } = part.segment;
  const bound = boundOf(run, sharedWords(setup, part));
  const words = viewWords(bound.words);
  return slotsInUse(setup.code, run.resources).map((slot) => {
    const varies = own.has(slot) && slot.size > 0;
    const shared = varies ? undefined : valueOf(slot, words, slot.offset, bound);
    const valueAt = (row: number): UniformValue =>
      shared ?? valueOf(slot, rows, row + own.offsetOf(slot), bound);
    return { name: slot.name, varies, valueAt };
  });
}

/** Calls `visit` for each draw of a run, with its number in the pass and the uniforms that it uses, in the shader's order. */
export function forEachDraw(
  run: Run,
  part: Part,
  visit: (index: number, uniforms: [string, UniformValue][]) => void,
): void {
  const uniforms = runUniforms(run, part);
  for (let draw = 0; draw < run.length; draw++) {
    const row = run.offset + draw * run.setup.own.stride;
    const values = uniforms.map((one): [string, UniformValue] => [one.name, one.valueAt(row)]);
    visit(part.firstDraw + run.index + draw, values);
  }
}
