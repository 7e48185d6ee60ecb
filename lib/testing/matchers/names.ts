/** Names a golden file after its test. Users' files have these names, so the rule must never change. */
import { createHash } from 'node:crypto';

const PLAIN = /^[a-z0-9]+( [a-z0-9]+)*$/;
const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)$/;
/** File systems allow 255 bytes, and endings follow. */
const MAX_BYTES = 120;

/**
 * The test's words in lower case, joined by hyphens. If that loses anything, a hash follows, so
 * that `x < 0` and `x > 0` get a file each, also on a file system that ignores case.
 */
export function fileNameOf(test: string, number: number): string {
  const title = test.normalize('NFC');
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const letters = [...words.join('-')].slice(0, MAX_BYTES);
  while (Buffer.byteLength(letters.join('')) > MAX_BYTES) letters.pop();
  const isWhole =
    PLAIN.test(title) && title.length <= MAX_BYTES && !RESERVED_ON_WINDOWS.test(title);
  const hash = isWhole ? '' : `_${createHash('sha256').update(title).digest('hex').slice(0, 6)}`;
  return `${letters.join('')}${hash}${number > 1 ? `.${number}` : ''}`;
}
