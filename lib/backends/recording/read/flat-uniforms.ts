/**
 * Reads the JSON of uniforms whose names are known, and whose values are plain decimals, arrays of
 * those, or words. That is several times as fast as `JSON.parse`, which is left all else.
 */
import { codesOf } from '../format/json-bytes.js';
import { firstItems } from '../format/parts.js';

const [QUOTE, COMMA, MINUS, POINT, ZERO, NINE, OPEN, CLOSE] = codesOf('",-.09[]');
/** Up to this many digits are exact as a double, so one division rounds as parsing would. */
const MAX_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: MAX_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

export class FlatUniforms {
  readonly #names: string[];
  /** What stands before each value: `{"first":`, `,"second":`. */
  readonly #openings: string[];
  readonly #template: Record<string, unknown>;
  /** Holds an array while it is read, so that the copy has just the room that it needs. */
  readonly #numbers: number[] = [0.5];
  #at = 0;

  constructor(example: Readonly<Record<string, unknown>>) {
    this.#template = { ...example };
    this.#names = Object.keys(example);
    this.#openings = this.#names.map((name, at) => `${at ? ',' : '{'}${JSON.stringify(name)}:`);
  }

  /** The object from `start` up to the line's last brace, or undefined if it has another form. */
  read(line: string, start: number): Record<string, unknown> | undefined {
    const uniforms = { ...this.#template };
    this.#at = start;
    for (let index = 0; index < this.#names.length; index++) {
      if (!this.#skip(line, this.#openings[index])) return undefined;
      const value = this.#value(line);
      if (value === undefined) return undefined;
      uniforms[this.#names[index]] = value;
    }
    const isWhole = this.#at > start && this.#skip(line, '}}') && this.#at === line.length;
    return isWhole ? uniforms : undefined;
  }

  #skip(line: string, text: string): boolean {
    for (let index = 0; index < text.length; index++) {
      if (line.charCodeAt(this.#at++) !== text.charCodeAt(index)) return false;
    }
    return true;
  }

  #value(line: string): unknown {
    const first = line.charCodeAt(this.#at);
    if (first === OPEN) return this.#array(line);
    if (first === QUOTE) return this.#word(line);
    const number = this.#number(line);
    return Number.isNaN(number) ? undefined : number;
  }

  #word(line: string): string | undefined {
    const end = line.indexOf('"', this.#at + 1);
    const word = line.slice(this.#at + 1, end);
    this.#at = end + 1;
    // A slice of a long text would keep all of it alive, but so short a one is a copy.
    return end > 0 && /^[\w -]{1,12}$/.test(word) ? word : undefined;
  }

  #array(line: string): number[] | undefined {
    let length = 0;
    do {
      this.#at++;
      const number = this.#number(line);
      if (Number.isNaN(number)) return undefined;
      this.#numbers[length++] = number;
    } while (line.charCodeAt(this.#at) === COMMA);
    return line.charCodeAt(this.#at++) === CLOSE ? firstItems(this.#numbers, length) : undefined;
  }

  /** NaN for all but a short decimal of JSON. */
  #number(line: string): number {
    const isNegative = line.charCodeAt(this.#at) === MINUS;
    const start = isNegative ? this.#at + 1 : this.#at;
    let at = start;
    let digits = 0;
    let point = -1;
    for (let code = line.charCodeAt(at); ; code = line.charCodeAt(++at)) {
      if (code >= ZERO && code <= NINE) digits = digits * 10 + (code - ZERO);
      else if (code === POINT && point < 0) point = at;
      else break;
    }
    const wholeDigits = (point < 0 ? at : point) - start;
    const hasLeadingZero = wholeDigits > 1 && line.charCodeAt(start) === ZERO;
    if (wholeDigits === 0 || hasLeadingZero || point === at - 1 || at - start > MAX_DIGITS)
      return NaN;
    const size = point < 0 ? digits : digits / POWERS_OF_TEN[at - point - 1];
    this.#at = at;
    return isNegative ? -size : size;
  }
}
