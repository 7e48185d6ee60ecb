/**
 * A 53-bit number for a command's content, by which commands are lined up. Paired commands are
 * still compared in full, so a collision could only make a diff longer.
 */
import { Numbers, Shared, type Fields } from './content.js';

/** They keep apart values of different types, and mark where a list ends. */
const TAGS = { text: 1, shared: 2, array: 3, object: 4, true: 5, false: 6 };

const float = new Float64Array(1);
const floatWords = new Int32Array(float.buffer);
/** Two hashes of 32 bits. */
const state = new Int32Array(2);

function addWord(word: number): void {
  const low = Math.imul(state[0] ^ word, 0x9e3779b1);
  const high = Math.imul(state[1] + word, 0x85ebca6b);
  state[0] = low ^ (low >>> 15);
  state[1] = high ^ (high >>> 13);
}

function addNumber(value: number): void {
  float[0] = value;
  addWord(floatWords[0]);
  addWord(floatWords[1]);
}

function addText(text: string): void {
  for (let at = 0; at < text.length; at++) addWord(text.charCodeAt(at));
  addWord(TAGS.text);
}

function add(value: unknown): void {
  if (typeof value === 'number') {
    addNumber(value);
  } else if (typeof value === 'string') {
    addText(value);
  } else if (typeof value === 'boolean') {
    addWord(value ? TAGS.true : TAGS.false);
  } else if (Array.isArray(value)) {
    for (let at = 0; at < value.length; at++) add(value[at]);
    addWord(TAGS.array);
  } else if (value instanceof Shared) {
    addWord(value.key);
    addWord(TAGS.shared);
  } else if (value instanceof Numbers) {
    add(value.record);
  } else {
    const fields = value as Record<string, unknown>;
    for (const name in fields) {
      if (fields[name] === undefined) continue;
      addText(name);
      add(fields[name]);
    }
    addWord(TAGS.object);
  }
}

/**
 * The same as `add`. A loop that also met arrays of objects would make V8 turn each vector and
 * matrix into one of those, with a box for each number, for as long as its trace lives.
 */
function addUniformArray(items: readonly unknown[]): void {
  for (let at = 0; at < items.length; at++) {
    if (typeof items[at] === 'number') addNumber(items[at] as number);
    else add(items[at]);
  }
  addWord(TAGS.array);
}

function start(seed: number): void {
  state[0] = state[1] = 1;
  addNumber(seed);
}

const result = (): number => (state[0] >>> 0) + (state[1] >>> 11) * 2 ** 32;

/** `seed` is the fingerprint of whatever else belongs to the content. */
export function fingerprint(content: unknown, seed = 0): number {
  start(seed);
  add(content);
  return result();
}

/** `seed` is the fingerprint of the draw's other fields. */
export function drawFingerprint(uniforms: Fields, seed: number): number {
  start(seed);
  for (const name in uniforms) {
    const value = uniforms[name];
    addText(name);
    if (Array.isArray(value)) addUniformArray(value);
    else add(value);
  }
  addWord(TAGS.object);
  return result();
}
