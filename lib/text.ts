/** Turns the bytes of a text file into text, however an editor or a shell saved it. */
import { DrawlistError, type ErrorCode } from './errors.js';
import { fromUtf8 } from './utf8.js';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

const SNIFFED_BYTES = 4096;

function encodingOf(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows by the zero half of each ASCII character, always on one side.
  const length = Math.min(bytes.length, SNIFFED_BYTES);
  let lean = 0;
  for (let index = 0; index < length; index++) {
    if (bytes[index] === 0) lean += index % 2 === 1 ? 1 : -1;
  }
  if (Math.abs(lean) * 16 <= length) return 'utf-8';
  return lean > 0 ? 'utf-16le' : 'utf-16be';
}

function isUtf32(bytes: Uint8Array): boolean {
  return ['255,254,0,0', '0,0,254,255'].includes(bytes.subarray(0, 4).join());
}

/** With `stream`, bytes that end in the middle of a character are no fault. */
function attempt(bytes: Uint8Array, encoding: Encoding, stream: boolean): string | undefined {
  try {
    if (encoding === 'utf-8' && !stream) return fromUtf8(bytes);
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream });
  } catch {
    return undefined;
  }
}

/** A decoder does not tell where it failed, so this bisects for the longest good start. */
function lineOfFault(bytes: Uint8Array, encoding: Encoding): number {
  let [good, bad, text] = [0, bytes.length + 1, ''];
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    const start = attempt(bytes.subarray(0, middle), encoding, true);
    if (start === undefined) bad = middle;
    else [good, text] = [middle, start];
  }
  return text.split(/\r\n?|\n/).length;
}

/**
 * Decodes UTF-8, or UTF-16 of either byte order, with or without a byte-order mark. Line ends stay
 * as they are. Anything else is an error with `code`, at `name:line` or, without a name, `line N`.
 */
export function decodeText(bytes: Uint8Array, name?: string, code: ErrorCode = 'file'): string {
  const refuse = (fault: string, line: number): never => {
    const place = name === undefined ? `line ${line}` : `${name}:${line}`;
    throw new DrawlistError(code, `${fault}; save the file as UTF-8`, { place });
  };
  if (isUtf32(bytes)) refuse('the text is UTF-32', 1);
  const encoding = encodingOf(bytes);
  const text = attempt(bytes, encoding, false);
  // A tool that adds a mark may not notice that there is one already.
  if (text !== undefined) return text.replace(/^\uFEFF+/, '');
  const fault = `the text is cut off or not valid ${encoding.toUpperCase()}`;
  return refuse(fault, lineOfFault(bytes, encoding));
}

/** The text with LF for each CRLF and each lone CR. */
export function withUnixLineEnds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

export { printable } from './printable.js';
