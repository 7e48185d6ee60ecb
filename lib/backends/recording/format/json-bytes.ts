/** JSON written as bytes. Short decimals need no search that way, and no string is made for each. */
import { fromUtf8, toUtf8 } from '../../../utf8.js';
import {
  decimalsOf,
  decimalsOfUsual,
  digitsOf,
  encodeNumber,
  isUsual,
  isZeroOrOne,
} from './numbers.js';

export const codesOf = (text: string): number[] => [...text].map((one) => one.charCodeAt(0));
const [COMMA, COLON, MINUS, POINT, ZERO] = codesOf(',:-.0');
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = codesOf('[]{}');
const [QUOTE, BACKSLASH, FIRST_PLAIN, LAST_PLAIN] = codesOf('"\\ ~');
/** The most bytes of a number and the sign that follows it. */
const NUMBER_ROOM = 32;
const MAX_KEPT = 2 ** 18;

type Members = Readonly<Record<string, unknown>>;

export class JsonBytes {
  #bytes = new Uint8Array(0);
  #length = 0;

  text(): string {
    return fromUtf8(this.#bytes.subarray(0, this.#length));
  }

  clear(): void {
    this.#length = 0;
    if (this.#bytes.length > MAX_KEPT) this.#bytes = new Uint8Array(0);
  }

  ascii(text: string): void {
    for (let at = 0; at < text.length; at++) this.#byte(text.charCodeAt(at));
  }

  append(part: Uint8Array): void {
    this.#reserve(part.length);
    this.#bytes.set(part, this.#length);
    this.#length += part.length;
  }

  /** The JSON of `encodeNumber` for some floats, with commas between. */
  floats(floats: Float32Array, start: number, count: number): void {
    for (let at = start; at < start + count; at++) {
      if (at > start) this.#byte(COMMA);
      if (isZeroOrOne(floats[at])) this.#byte(ZERO + floats[at]);
      else this.#float(floats, at);
    }
  }

  /** The same as `JSON.stringify`, for plain data. */
  value(value: unknown): void {
    if (typeof value === 'number') this.#number(value);
    else if (typeof value === 'string') this.#string(value);
    else if (Array.isArray(value)) this.#array(value);
    else if (typeof value === 'object' && value !== null) this.#object(value as Members);
    else this.ascii(JSON.stringify(value));
  }

  #array(items: readonly unknown[]): void {
    this.#byte(OPEN_ARRAY);
    for (let at = 0; at < items.length; at++) {
      if (at > 0) this.#byte(COMMA);
      // V8 would box each number that it passed to `value`.
      if (typeof items[at] === 'number') this.#number(items[at] as number);
      else this.value(items[at]);
    }
    this.#byte(CLOSE_ARRAY);
  }

  #object(members: Members): void {
    this.#byte(OPEN_OBJECT);
    const start = this.#length;
    for (const name in members) {
      const value = members[name];
      if (value === undefined) continue;
      if (this.#length > start) this.#byte(COMMA);
      this.#string(name);
      this.#byte(COLON);
      this.value(value);
    }
    this.#byte(CLOSE_OBJECT);
  }

  #string(text: string): void {
    this.#reserve(text.length + 2);
    const bytes = this.#bytes;
    let end = this.#length;
    bytes[end++] = QUOTE;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < FIRST_PLAIN || code > LAST_PLAIN || code === QUOTE || code === BACKSLASH)
        return this.append(toUtf8(JSON.stringify(text)));
      bytes[end++] = code;
    }
    bytes[end++] = QUOTE;
    this.#length = end;
  }

  #number(value: number): void {
    // Most of a matrix is often 0 or 1.
    if (value === 0 || value === 1) return this.#byte(ZERO + value);
    const size = Math.abs(value);
    const decimals = decimalsOf(size);
    if (decimals < 0) return this.ascii(JSON.stringify(value));
    if (value < 0) this.#byte(MINUS);
    this.#decimal(digitsOf(size, decimals), decimals);
  }

  /** It is given a place, since V8 would box the number. */
  #float(floats: Float32Array, at: number): void {
    const size = Math.abs(floats[at]);
    if (!isUsual(size)) return this.value(encodeNumber(floats[at]));
    let decimals = decimalsOfUsual(size);
    let digits = digitsOf(size, decimals);
    for (; decimals > 0 && digits % 10 === 0; decimals--) digits = (digits / 10) | 0;
    if (floats[at] < 0) this.#byte(MINUS);
    this.#decimal(digits, decimals);
  }

  /** Writes `digits`, with a point before the last `decimals` of them. */
  #decimal(digits: number, decimals: number): void {
    this.#reserve(NUMBER_ROOM);
    let count = 1;
    for (let bound = 10; bound <= digits; bound *= 10) count++;
    const start = this.#length;
    const end = start + Math.max(count, decimals + 1) + Math.sign(decimals);
    const point = decimals > 0 ? end - 1 - decimals : -1;
    const bytes = this.#bytes;
    for (let at = end - 1, rest = digits; at >= start; at--) {
      if (at === point) bytes[at--] = POINT;
      bytes[at] = ZERO + (rest % 10);
      rest = (rest / 10) | 0;
    }
    this.#length = end;
  }

  #byte(byte: number): void {
    this.#reserve(1);
    this.#bytes[this.#length++] = byte;
  }

  #reserve(more: number): void {
    if (this.#length + more <= this.#bytes.length) return;
    const larger = new Uint8Array(2 * (this.#length + more));
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}

/** One serves all, since V8 drops the compiled code of a class whenever its last instance goes. */
const shared = new JsonBytes();

/** The text that `write` writes. */
export function writtenBy(write: (json: JsonBytes) => void): string {
  try {
    write(shared);
    return shared.text();
  } finally {
    shared.clear();
  }
}
