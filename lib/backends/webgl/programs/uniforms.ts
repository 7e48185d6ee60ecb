/** Sends a program's loose uniforms, and only those whose bits have changed. */
import { viewWords } from '../../../descriptors/uniforms/words.js';
import type { GlslProgram } from '../../../shaders/glsl/index.js';
import {
  wordCount,
  type NumericType,
  type PathStep,
  type ShaderType,
} from '../../../shaders/types.js';
import type { RowLayout } from '../../../shaders/row-layout.js';
import type { Slot, UniformSlot } from '../../../shaders/uniform-table.js';
import type { GL } from '../context/versions.js';

/** What one GL call sets: a number, a vector or a matrix, or an array of them. */
export interface Leaf {
  /** Its first word, counted from its slot's, or from its row's. */
  readonly start: number;
  /** The words that GL has now. */
  readonly sent: Int32Array;
  send(): void;
}

type UniformPart = readonly [path: readonly PathStep[], element: NumericType, words: number];

function partsOf(type: ShaderType, path: readonly PathStep[]): UniformPart[] {
  if (type.kind === 'numeric') return [[path, type, wordCount(type)]];
  if (type.kind === 'struct')
    return type.fields.flatMap((field) => partsOf(field.type, [...path, field.name]));
  if (type.kind !== 'array') return [];
  if (type.element.kind === 'numeric') return [[[...path, 0], type.element, wordCount(type)]];
  return Array.from({ length: type.length }, (_, index) =>
    partsOf(type.element, [...path, index]),
  ).flat();
}

function senderOf(
  gl: GL,
  location: WebGLUniformLocation,
  { rows, columns, scalar }: NumericType,
  sent: Int32Array,
): () => void {
  const { floats } = viewWords(sent);
  // The commonest matrix gets a call of its own, which engines can make directly.
  if (columns === 4 && rows === 4) return () => gl.uniformMatrix4fv(location, false, floats);
  if (columns > 1) {
    const method =
      `uniformMatrix${columns}${rows === columns ? '' : `x${rows}`}fv` as 'uniformMatrix4fv';
    return () => gl[method](location, false, floats);
  }
  // Plain arguments are quicker than an array, most of all in headless-gl.
  if (scalar === 'float' && sent.length === rows) {
    return [
      () => gl.uniform1f(location, floats[0]),
      () => gl.uniform2f(location, floats[0], floats[1]),
      () => gl.uniform3f(location, floats[0], floats[1], floats[2]),
      () => gl.uniform4f(location, floats[0], floats[1], floats[2], floats[3]),
    ][rows - 1];
  }
  const views = {
    float: ['f', floats],
    uint: ['ui', new Uint32Array(sent.buffer)],
    int: ['i', sent],
    bool: ['i', sent],
  } as const;
  const [suffix, values] = views[scalar];
  const method = `uniform${rows}${suffix}v` as 'uniform4fv';
  return () => gl[method](location, values as Float32Array);
}

function leavesFor(gl: GL, program: WebGLProgram, glsl: GlslProgram, slot: UniformSlot): Leaf[] {
  let next = 0;
  return partsOf(slot.info.type, []).flatMap(([path, element, words]) => {
    const start = next;
    next += words;
    const location = gl.getUniformLocation(program, glsl.uniformName(slot.name, path));
    // A new program's uniforms are all 0, as this array is.
    const sent = new Int32Array(words);
    return location ? [{ start, sent, send: senderOf(gl, location, element, sent) }] : [];
  });
}

/** Sets leaves from the words at `at`, for the program in use. */
export function setLeaves(leaves: readonly Leaf[], words: Int32Array, at: number): void {
  for (let index = 0; index < leaves.length; index++) {
    const { start, sent, send } = leaves[index];
    const { length } = sent;
    let changed = 0;
    for (let word = 0, from = at + start; word < length; word++, from++) {
      const value = words[from];
      changed |= sent[word] ^ value;
      sent[word] = value;
    }
    if (changed !== 0) send();
  }
}

export class LooseUniforms {
  /** By the index of their slot. */
  readonly #leaves: Leaf[][] = [];

  constructor(gl: GL, program: WebGLProgram, glsl: GlslProgram, slots: readonly UniformSlot[]) {
    for (const slot of slots) this.#leaves[slot.index] = leavesFor(gl, program, glsl, slot);
  }

  set(slot: Slot, words: Int32Array, at: number): void {
    setLeaves(this.#leaves[slot.index] ?? [], words, at);
  }

  /** The leaves of a row's slots. */
  inRow(layout: RowLayout): Leaf[] {
    return layout.slots.flatMap((slot) =>
      (this.#leaves[slot.index] ?? []).map(({ start, sent, send }) => ({
        start: layout.offsetOf(slot) + start,
        sent,
        send,
      })),
    );
  }
}
