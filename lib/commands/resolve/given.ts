/** The uniforms that one shader has been given so far. Each nearer source is laid over a copy. */
import type { ShaderCode } from '../../descriptors/shader.js';
import type { GivenResource } from '../../descriptors/uniforms/check.js';
import { pack, type Packed } from '../../descriptors/uniforms/pack.js';
import type { Uniforms } from '../../descriptors/uniforms/values.js';
import type { DrawlistError } from '../../errors.js';
import type { UniformTable } from '../../shaders/uniform-table.js';

/**
 * Where a slot's value comes from. `inherited` is from outside a retained list, and `own` is from a
 * draw's row. An error stands for a value that does not fit: it counts only if nothing nearer wins.
 */
export type Origin = 'missing' | 'given' | 'inherited' | 'own' | DrawlistError;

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

export function layOver(
  given: Given,
  table: UniformTable,
  packed: Packed,
  origin: 'given' | 'own' = 'given',
): void {
  const { origins, words, resources } = given;
  const { slots, offsets } = packed.layout;
  let resource = 0;
  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index];
    origins[slot.index] = origin;
    // What a draw's row replaces is cleared, so that setups compare equal whatever stood there.
    const isCleared = origin === 'own' || !slot.used;
    for (let word = 0; word < slot.size; word++) {
      const value = isCleared ? 0 : packed.numbers[offsets[index] + word];
      oneFloat[0] = value;
      words[slot.offset + word] = slot.scalars[word] === 'float' ? oneWord[0] : value;
    }
    for (let one = 0; one < slot.resources; one++)
      resources[slot.resource + one] = packed.resources[resource++];
    const block = table.blocks.length > 0 ? table.blockOf.get(slot) : undefined;
    if (block) [origins[block.index], resources[block.resource]] = ['missing', undefined];
  }
  for (const { name, error } of packed.rejected) {
    const slot = table.byName.get(name);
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

/** Whether a list that was resolved under `before` holds under `now`: only words may differ. */
export function sameShape(before: Given, now: Given): boolean {
  if (before === now) return true;
  return (
    before.origins.every((origin, index) => origin === now.origins[index]) &&
    before.resources.every((resource, index) => resource === now.resources[index])
  );
}
