/**
 * The JSON of draws that differ only in their uniforms, written as bytes. It is the text that
 * `JSON.stringify` gives, but the rest of the record is written once, and short decimals need no search.
 */
import type { DrawRecord } from '../format/draws.js';

const [COMMA, MINUS, POINT, ZERO, OPEN, CLOSE] = [...',-.0[]'].map((one) => one.charCodeAt(0));
/** Nine digits fit a small integer, and JavaScript writes no exponent for a size in this range. */
const [MIN_SIZE, MAX_DIGITS] = [1e-3, 1e9];
/** The most bytes of a number and the sign that follows it. */
const NUMBER_ROOM = 32;
const encoder = new TextEncoder();
const decoder = new TextDecoder();

class JsonBytes {
  #bytes = new Uint8Array(2 ** 14);
  #length = 0;

  /** Gives what was written, and starts again. */
  take(): string {
    const text = decoder.decode(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
    return text;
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
    this.append(encoder.encode(JSON.stringify(value)));
  }

  #number(value: number): void {
    const size = Math.abs(value);
    if (size < MIN_SIZE && size !== 0) return this.#other(value);
    for (let decimals = 0, scale = 1; size * scale < MAX_DIGITS; decimals++, scale *= 10) {
      const digits = Math.round(size * scale);
      if (digits / scale !== size) continue;
      if (value < 0) this.#byte(MINUS);
      return this.#decimal(digits | 0, decimals);
    }
    this.#other(value);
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

/** What stands before each value. The first also ends the line before it, and holds all but the uniforms. */
function openingsOf(record: DrawRecord, names: readonly string[]): Uint8Array[] {
  const { uniforms: _uniforms, ...others } = record;
  const head = `}}\n${JSON.stringify(others).slice(0, -1)},"uniforms":{`;
  return names.map((name, at) => encoder.encode(`${at ? ',' : head}${JSON.stringify(name)}:`));
}

/** Gives a function for the lines of such draws. It gives undefined if they do not name the same uniforms. */
export function likeDrawsWriter(): (draws: readonly DrawRecord[]) => string | undefined {
  const json = new JsonBytes();
  return (draws) => {
    const names = Object.keys(draws[0].uniforms ?? {});
    if (names.length === 0 || Object.keys(draws[0]).at(-1) !== 'uniforms') return undefined;
    const openings = openingsOf(draws[0], names);
    const isAlike = draws.every(({ uniforms }) => {
      let at = 0;
      for (const name in uniforms) {
        if (name !== names[at]) return false;
        json.append(openings[at++]);
        json.value(uniforms[name]);
      }
      return at === names.length;
    });
    const text = json.take();
    return isAlike ? `${text.slice('}}\n'.length)}}}` : undefined;
  };
}
