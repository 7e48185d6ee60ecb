import type { UniformRows } from '../descriptors/inference/index.js';
import { Model, modelSchema } from '../descriptors/model.js';
import { pack } from '../descriptors/uniforms/pack.js';
import { isWhole, NONE } from '../descriptors/uniforms/packed.js';
import { putRow, QuickPacked } from '../descriptors/uniforms/quick-pack.js';
import type { Uniforms } from '../descriptors/uniforms/values.js';
import { INSPECT, Value } from '../descriptors/value.js';
import { DrawlistError } from '../errors.js';
import { parse } from '../schema.js';
import type { Typed } from '../shaders/inference/index.js';
import type { RowLayout } from '../shaders/row-layout.js';
import type { UniformTable } from '../shaders/uniform-table.js';
import { named, show } from '../wording.js';
import { group, MAX_COMMANDS, tooMany } from './command.js';
import { Draw, draw } from './draw.js';
import { checkRowWords, readNumbers, writeNumbers } from '../descriptors/uniforms/words.js';
import type { List } from './scopes.js';

/** Many draws of one model, whose uniforms are packed in rows. */
export interface DrawEach {
  readonly kind: 'drawEach';
  readonly model: Model;
  /** How many draws it stands for. */
  readonly draws: number;
  /** @internal */
  readonly layout: RowLayout;
  /** @internal */
  readonly words: Int32Array;
}

/** All share this getter. One of its own would keep a command's rows alive until a full collection. */
const UNIFORMS_PER_DRAW: PropertyDescriptor = {
  enumerable: true,
  get(this: DrawEach) {
    return drawsOf(this).map(({ uniforms }) => uniforms);
  },
};

/** Its rows are hidden, and stand as `uniformsPerDraw` wherever it is printed or compared. */
class PackedDraws extends Value implements DrawEach {
  readonly kind = 'drawEach';
  declare readonly layout: RowLayout;
  declare readonly words: Int32Array;

  constructor(
    readonly model: Model,
    readonly draws: number,
    { layout, words }: Pick<DrawEach, 'layout' | 'words'>,
  ) {
    super();
    Object.defineProperties(this, {
      layout: { value: layout },
      words: { value: words },
      uniformsPerDraw: UNIFORMS_PER_DRAW,
    });
    Object.freeze(this);
  }

  /** Node would print a getter as `[Getter]`. */
  [INSPECT](): object {
    return { ...this };
  }
}

/** Gives up unless all rows give the same uniforms, and only numbers that fit. */
function packRows(
  table: UniformTable,
  rows: readonly Uniforms[],
): Pick<DrawEach, 'layout' | 'words'> | undefined {
  const first = pack(table, rows[0]);
  if (!isWhole(first)) return undefined;
  const { layout } = first;
  const { stride } = layout;
  const order = first instanceof QuickPacked ? first.order : table.noKeys;
  const words = new Int32Array(checkRowWords(rows.length * stride));
  const floats = new Float32Array(words.buffer);
  for (let index = 0; index < rows.length; index++) {
    if (putRow(order, rows[index], floats, index * stride)) continue;
    const packed = pack(table, rows[index]);
    if (packed.layout !== layout || stride === 0 || packed.resources.length > 0 || !isWhole(packed))
      return undefined;
    writeNumbers({ words, floats }, index * stride, layout, packed.numbers);
  }
  return { layout, words };
}

/** The same as one `draw` for each item of `uniformsPerDraw`, but packed at once, which is faster. */
export function drawEach<Declared extends string = string, Values = {}>(
  model: Typed<Model, Declared>,
  uniformsPerDraw: UniformRows<Declared, Values>,
): DrawEach | List;
export function drawEach(model: Model, uniformsPerDraw: readonly Uniforms[]): DrawEach | List {
  parse(modelSchema, model, 'drawEach');
  if (!Array.isArray(uniformsPerDraw)) {
    const reason = `give an array with the uniforms of each draw, got ${show(uniformsPerDraw)}`;
    throw new DrawlistError('invalid-value', reason, { place: named('drawEach', model.label) });
  }
  const draws = uniformsPerDraw.length;
  if (draws > MAX_COMMANDS) throw tooMany();
  const rows = draws > 0 && packRows(Model.tableOf(model), uniformsPerDraw);
  if (rows) return new PackedDraws(model, draws, rows);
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
