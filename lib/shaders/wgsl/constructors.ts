/** GLSL's constructors convert, drop what is left over, and make matrices of nearly anything. */
import type { NumericType, ShaderType } from '../types.js';
import { AXES, listOf, numericName, vectorName } from './module.js';
import type { Numeric, Operand } from './operators.js';
import type { Writer } from './writer.js';

/** A run of components that is a scalar or a vector. */
interface Run {
  readonly text: string;
  readonly size: number;
}

const isScalar = ({ rows, columns }: NumericType): boolean => rows * columns === 1;

/** The first `count` components of the arguments, each run converted to the wanted scalar. */
function runsOf(
  out: Writer,
  { scalar }: NumericType,
  args: readonly Numeric[],
  count: number,
): Run[] {
  const runs: Run[] = [];
  let left = count;
  for (const { text, type, constant } of args) {
    // A constant float that does not fit an integer would be an error in WGSL.
    const mayNotFit = constant && type.scalar === 'float' && scalar !== 'float';
    let whole = text;
    if (mayNotFit) whole = out.temporary(text);
    else if (type.columns > 1) whole = out.hold(text);
    for (let column = 0; column < type.columns && left > 0; column++) {
      const size = Math.min(type.rows, left);
      const vector = type.columns > 1 ? `${whole}[${column}]` : whole;
      const part = size < type.rows ? `${vector}.${AXES.slice(0, size)}` : vector;
      runs.push({
        text: type.scalar === scalar ? part : `${vectorName(scalar, size)}(${part})`,
        size,
      });
      left -= size;
    }
  }
  return runs;
}

function matrix(out: Writer, type: NumericType, args: readonly Numeric[]): string {
  const { rows, columns } = type;
  const from = (cell: (column: number, row: number) => string): string =>
    `${numericName(type)}(${listOf(rows * columns, (at) => cell(Math.floor(at / rows), at % rows))})`;
  const [first] = args;
  if (args.length === 1 && first.type.columns > 1) {
    const source = out.hold(first.text);
    return from((column, row) => {
      if (column < first.type.columns && row < first.type.rows)
        return `${source}[${column}][${row}]`;
      return column === row ? '1f' : '0f';
    });
  }
  if (args.length === 1 && isScalar(first.type)) {
    const diagonal = out.hold(`f32(${first.text})`);
    return from((column, row) => (column === row ? diagonal : '0f'));
  }
  const runs = runsOf(out, type, args, rows * columns);
  if (runs.every(({ size }) => size === rows)) {
    return `${numericName(type)}(${runs.map(({ text }) => text).join(', ')})`;
  }
  const cells = runs.flatMap(({ text, size }) => {
    if (size === 1) return text;
    const vector = out.hold(text);
    return Array.from({ length: size }, (_, at) => `${vector}.${AXES[at]}`);
  });
  return from((column, row) => cells[column * rows + row]);
}

export function construct(out: Writer, type: ShaderType, args: readonly Operand[]): string {
  if (type.kind !== 'numeric') {
    return `${out.module.type(type)}(${args.map(({ text }) => text).join(', ')})`;
  }
  const numbers = args as readonly Numeric[];
  if (numbers[0].type === type) return numbers[0].text;
  if (type.columns > 1) return matrix(out, type, numbers);
  const runs = runsOf(out, type, numbers, type.rows);
  if (runs[0].size === type.rows) return runs[0].text;
  return `${numericName(type)}(${runs.map(({ text }) => text).join(', ')})`;
}
