/** The uniforms that one shader has been given so far. Each nearer source is laid over a copy. */
import type { ShaderCode } from '../descriptors/shader.js';
import type { GivenResource } from '../descriptors/uniforms/check.js';
import { pack } from '../descriptors/uniforms/pack.js';
import type { Packed, PackedPart } from '../descriptors/uniforms/packed.js';
import type { Uniforms } from '../descriptors/uniforms/values.js';
import type { DrawlistError } from '../errors.js';
import type { Slot, UniformTable } from '../shaders/uniform-table.js';

/**
 * Where a slot's value comes from. `inherited` is from outside a kept list, and `own` is from a
 * draw's row. `mixed` is an inherited value of which a nearer source has replaced a part. `Incomplete`
 * has some parts only. An error stands for a value that does not fit: it counts only if nothing nearer wins.
 */
export type Origin =
  'missing' | 'given' | 'inherited' | 'own' | 'mixed' | Incomplete | DrawlistError;

/** For each word of a slot, and then for each of its textures, whether it has been given. */
export type Incomplete = readonly boolean[];

export interface Given {
  readonly origins: Origin[];
  readonly words: Int32Array;
  readonly resources: (GivenResource | undefined)[];
}

export function copyGiven({ origins, words, resources }: Given): Given {
  return { origins: origins.slice(), words: words.slice(), resources: resources.slice() };
}

const oneFloat = new Float32Array(1);
const oneWord = new Int32Array(oneFloat.buffer);

function toWord({ used, scalars }: Slot, word: number, value: number): number {
  if (!used) return 0;
  oneFloat[0] = value;
  return scalars[word] === 'float' ? oneWord[0] : value;
}

/** A member's value wins over a buffer that feeds its block from further out. */
function unbindBlock({ origins, resources }: Given, table: UniformTable, slot: Slot): void {
  const block = table.blocks.length > 0 ? table.blockOf.get(slot) : undefined;
  if (block) [origins[block.index], resources[block.resource]] = ['missing', undefined];
}

function originWith(part: PackedPart, before: Origin): Origin {
  if (before === 'inherited') return 'mixed';
  if (before !== 'missing' && !Array.isArray(before)) return before;
  const { slot, offset, numbers, resources } = part;
  const firstTexture = slot.size + part.resource;
  const isGiven = Array.from(
    { length: slot.size + slot.resources },
    (_, at) => before !== 'missing' && before[at],
  )
    .fill(true, offset, offset + numbers.length)
    .fill(true, firstTexture, firstTexture + resources.length);
  return isGiven.includes(false) ? isGiven : 'given';
}

function layPartOver(given: Given, table: UniformTable, part: PackedPart): void {
  const { slot, offset } = part;
  given.origins[slot.index] = originWith(part, given.origins[slot.index]);
  part.numbers.forEach((value, at) => {
    given.words[slot.offset + offset + at] = toWord(slot, offset + at, value);
  });
  given.resources.splice(slot.resource + part.resource, part.resources.length, ...part.resources);
  unbindBlock(given, table, slot);
}

export function layOver(
  given: Given,
  table: UniformTable,
  packed: Packed,
  origin: 'given' | 'own' = 'given',
): void {
  const { origins, words, resources } = given;
  const { layout } = packed;
  let resource = 0;
  for (const slot of layout.slots) {
    origins[slot.index] = origin;
    // What a draw's row replaces is cleared, so that setups compare equal whatever stood there.
    for (let word = 0; word < slot.size; word++) {
      const value = origin === 'own' ? 0 : packed.numbers[layout.offsetOf(slot) + word];
      words[slot.offset + word] = toWord(slot, word, value);
    }
    for (let one = 0; one < slot.resources; one++)
      resources[slot.resource + one] = packed.resources[resource++];
    unbindBlock(given, table, slot);
  }
  for (const part of packed.parts) layPartOver(given, table, part);
  for (const { slotName, error } of packed.rejected) {
    const slot = table.byName.get(slotName);
    if (slot) origins[slot.index] = error;
  }
}

const defaults = new WeakMap<ShaderCode, Given>();

/** The defaults of the shader's modules. */
export function defaultsOf(code: ShaderCode): Given {
  let given = defaults.get(code);
  if (given) return given;
  const { table, signature } = code;
  given = {
    origins: table.slots.map(() => 'missing'),
    words: new Int32Array(table.words),
    resources: Array.from({ length: table.resources }),
  };
  const fallbacks = Object.fromEntries(
    signature.uniforms.map(({ name, fallback }) => [name, fallback]),
  );
  layOver(given, table, pack(table, fallbacks as Uniforms));
  defaults.set(code, given);
  return given;
}

/** Whether a list that was planned under `before` holds under `now`: only words may differ. */
export function sameShape(before: Given, now: Given): boolean {
  if (before === now) return true;
  return (
    before.origins.every((origin, index) => origin === now.origins[index]) &&
    before.resources.every((resource, index) => resource === now.resources[index])
  );
}
