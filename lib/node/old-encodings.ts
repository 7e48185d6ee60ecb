/** Old shaders are often not UTF-8, most often for one character in a comment. */
import { isUtf8 } from 'node:buffer';
import { decodeText } from '../text.js';

/** Bytes 0x80 to 0x9f of Windows-1252. Some versions of Node decode them as Latin-1 instead. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** `line` has one character for each byte. */
function decodeLine(line: string): string {
  const bytes = Buffer.from(line, 'latin1');
  if (isUtf8(bytes)) return bytes.toString();
  return line.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

/**
 * Like `decodeText`, but a line that is not UTF-8 is Windows-1252. Each line is judged alone, since
 * files get pasted together. A file with a zero byte is UTF-16 or no text, and gets no such help.
 */
export function decodeSource(bytes: Uint8Array, name: string): string {
  const isMarkedUtf16 = ['255,254', '254,255'].includes(bytes.subarray(0, 2).join());
  if (isUtf8(bytes) || bytes.includes(0) || isMarkedUtf16) return decodeText(bytes, name);
  const raw = Buffer.from(bytes).toString('latin1');
  return raw.replace(/^(\xef\xbb\xbf)+/, '').replace(/[^\r\n]+/g, decodeLine);
}
