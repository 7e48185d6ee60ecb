/** The errors of a file, and the limits that keep a small file from asking for endless work. */
import { DrawlistError } from '../../index.js';

/** Each limit, and what it counts. */
const LIMITS = {
  fileBytes: [2 ** 30, 'bytes in the files of one model'],
  jsonBytes: [2 ** 27, 'bytes of JSON'],
  items: [1_000_000, 'items in one list'],
  numbers: [2 ** 28, 'numbers in all accessors'],
  unpackedBytes: [2 ** 30, 'bytes that compressed buffer views unpack to'],
  pixels: [2 ** 29, 'pixels in all textures'],
  depth: [1000, 'levels of nodes'],
  draws: [1_000_000, 'primitives in all nodes'],
  instances: [2 ** 22, 'instances of primitives'],
  vertices: [2 ** 30, 'vertices drawn, with every instance'],
  deformations: [2 ** 28, 'vertices times their morph targets and joints'],
} as const;

export const MAX_FILE_BYTES = LIMITS.fileBytes[0];

export function checkLimit(limit: keyof typeof LIMITS, amount: number, place?: string): void {
  const [most, what] = LIMITS[limit];
  if (amount <= most) return;
  const reason = `there are ${amount} ${what}, and the limit is ${most}; simplify or split the model`;
  throw new DrawlistError('limit', reason, { place });
}

/** A function that adds to a running total, and refuses the part that takes it past the limit. */
export function budget(limit: keyof typeof LIMITS): (amount: number, place: string) => void {
  let total = 0;
  return (amount, place) => checkLimit(limit, (total += amount), place);
}

/** `place` is the part at fault, such as `accessors[3]`. */
export function invalid(place: string | undefined, fault: string, cause?: unknown): DrawlistError {
  const reason = `${fault}; get or export the model again`;
  return new DrawlistError('invalid-value', reason, { place, cause });
}
