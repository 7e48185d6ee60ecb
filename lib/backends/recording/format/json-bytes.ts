/** JSON written as bytes. Short decimals need no search that way, and no string is made for each. */
import { fromUtf8, toUtf8 } from '../../../utf8.js';
import { decimalsOf, digitsOf } from './numbers.js';

const [COMMA, MINUS, POINT, ZERO, OPEN, CLOSE] = [...',-.0[]'].map((one) => one.charCodeAt(0));
/** The most bytes of a number and the sign that follows it. */
const NUMBER_ROOM = 32;
const MAX_KEPT = 2 ** 18;

class JsonBytes {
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

  value(value: unknown): void {
    if (typeof value === 'number') return this.#number(value);
    if (!Array.isArray(value) || value.length === 0) return this.#other(value);
    for (let at = 0; at < value.length; at++) {
      this.#byte(at === 0 ? OPEN : COMMA);
      if (typeof value[at] === 'number') this.#number(value[at]);
      else this.#other(value[at]);
    }
    this.#byte(CLOSE);
  }

  #other(value: unknown): void {
    this.append(toUtf8(JSON.stringify(value)));
  }

  #number(value: number): void {
    const size = Math.abs(value);
    const decimals = decimalsOf(size);
    if (decimals < 0) return this.ascii(JSON.stringify(value));
    if (value < 0) this.#byte(MINUS);
    this.#decimal(digitsOf(size, decimals), decimals);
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
