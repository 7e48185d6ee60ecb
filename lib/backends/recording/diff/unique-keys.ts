/** Where each key stands, if it stands only once. A `Map` takes several times as long over keys of 53 bits. */

const [EMPTY, REPEATED] = [0, -1];

export class UniqueKeys {
  readonly #keys: Float64Array;
  /** For each key its place plus one, or `REPEATED`. */
  readonly #places: Int32Array;
  readonly #shift: number;

  /** The table has at least twice as many slots as there will be keys. */
  constructor(count: number) {
    this.#shift = Math.clz32(2 * count + 1);
    const slots = 2 ** (32 - this.#shift);
    this.#keys = new Float64Array(slots);
    this.#places = new Int32Array(slots);
  }

  add(key: number, place: number): void {
    const slot = this.#slotOf(key);
    this.#keys[slot] = key;
    this.#places[slot] = this.#places[slot] === EMPTY ? place + 1 : REPEATED;
  }

  placeOf(key: number): number | undefined {
    const stored = this.#places[this.#slotOf(key)];
    return stored > 0 ? stored - 1 : undefined;
  }

  /** The slot that has the key, or else the empty one where it belongs. */
  #slotOf(key: number): number {
    const last = this.#places.length - 1;
    let slot = Math.imul(key, 0x9e3779b1) >>> this.#shift;
    while (this.#places[slot] !== EMPTY && this.#keys[slot] !== key) slot = (slot + 1) & last;
    return slot;
  }
}
