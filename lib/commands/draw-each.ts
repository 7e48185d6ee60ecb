import { Model, modelSchema } from '../descriptors/model.js';
import { NONE, pack, putFloats } from '../descriptors/uniforms/pack.js';
import type { Uniforms } from '../descriptors/uniforms/values.js';
import { seal } from '../descriptors/value.js';
import { DrawlistError } from '../errors.js';
import { parse } from '../schema.js';
import type { Layout, UniformTable } from '../shaders/uniform-table.js';
import { named, show } from '../wording.js';
import { group, MAX_COMMANDS, tooMany } from './command.js';
import { Draw, draw } from './draw.js';
import { checkRowWords, readNumbers, writeNumbers } from './rows.js';
import type { List } from './scopes.js';

/** Many draws of one model, whose uniforms are packed in rows. */
export interface DrawEach {
  readonly kind: 'drawEach';
  readonly model: Model;
  /** How many draws it stands for. */
  readonly draws: number;
  /** @internal */
  readonly layout: Layout;
  /** @internal */
  readonly words: Int32Array;
}

/** Writes one row, if `values` has just these floats, in this order. */
function putRow(
  { names, sizes, offsets }: RowShape,
  values: Uniforms,
  floats: Float32Array,
  at: number,
): boolean {
  let index = 0;
  for (const name in values) {
    if (
      name !== names[index] ||
      !putFloats(sizes[index], values[name], floats, at + offsets[index])
    )
      return false;
    index++;
  }
  return index === names.length && index > 0;
}

interface RowShape {
  readonly names: readonly string[];
  readonly sizes: readonly number[];
  readonly offsets: readonly number[];
}

function shapeOf({ slots, offsets }: Layout, first: Uniforms): RowShape {
  // Names that come from an object's keys compare by identity; the shader's would compare by their letters.
  const keys = Object.keys(first ?? {});
  const names = slots.every(({ name, isFloats }, index) => isFloats && name === keys[index])
    ? keys.slice(0, slots.length)
    : [];
  return { names, offsets, sizes: slots.map(({ size }) => size) };
}

/** Gives up unless all rows give the same uniforms, and only numbers that fit. */
function packRows(
  table: UniformTable,
  rows: readonly Uniforms[],
): Pick<DrawEach, 'layout' | 'words'> | undefined {
  const { layout, rejected, parts } = pack(table, rows[0]);
  if (rejected.length + parts.length > 0) return undefined;
  const { stride } = layout;
  const shape = shapeOf(layout, rows[0]);
  const words = new Int32Array(checkRowWords(rows.length * stride));
  const floats = new Float32Array(words.buffer);
  for (let index = 0; index < rows.length; index++) {
    if (putRow(shape, rows[index], floats, index * stride)) continue;
    const packed = pack(table, rows[index]);
    if (
      packed.layout !== layout ||
      stride === 0 ||
      packed.resources.length + packed.rejected.length + packed.parts.length > 0
    )
      return undefined;
    writeNumbers({ words, floats }, index * stride, layout, packed.numbers);
  }
  return { layout, words };
}

/** The same as one `draw` for each item of `uniformsPerDraw`, but packed at once, which is faster. */
export function drawEach(model: Model, uniformsPerDraw: readonly Uniforms[]): DrawEach | List {
  parse(modelSchema, model, 'drawEach');
  if (!Array.isArray(uniformsPerDraw)) {
    const reason = `give an array with the uniforms of each draw, got ${show(uniformsPerDraw)}`;
    throw new DrawlistError('invalid-value', reason, { place: named('drawEach', model.label) });
  }
  const draws = uniformsPerDraw.length;
  if (draws > MAX_COMMANDS) throw tooMany();
  const rows = draws > 0 && packRows(Model.tableOf(model), uniformsPerDraw);
  if (rows) return seal<DrawEach>({ kind: 'drawEach', model, draws, ...rows });
  return group<List>(
    { kind: 'list' },
    Array.from(uniformsPerDraw, (uniforms) => draw(model, { uniforms })),
  );
}

/** @internal The draws that it stands for. */
export function drawsOf({ model, draws, layout, words }: DrawEach): Draw[] {
  const views = { words, floats: new Float32Array(words.buffer) };
  return Array.from({ length: draws }, (_, index) => {
    const numbers = readNumbers(views, index * layout.stride, layout.scalars);
    return new Draw(model, { layout, numbers, resources: NONE, rejected: NONE, parts: NONE });
  });
}
