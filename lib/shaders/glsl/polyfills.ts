/** The built-in functions that GLSL ES 1.00 lacks, written in GLSL ES 1.00. */
import { times } from '../front/fold.js';
import { numeric, type NumericType } from '../types.js';
import type { Printer } from './printer.js';

const ROUND_EVEN = `float low = floor(x), rest = x - low;
  return rest > 0.5 || (rest == 0.5 && mod(low, 2.0) != 0.0) ? low + 1.0 : low`;

/** Bodies for scalars, over the parameters x, y and z. Vectors go component by component. */
const SCALAR_BODIES: Readonly<Record<string, string>> = {
  trunc: 'return x < 0.0 ? ceil(x) : floor(x)',
  round: ROUND_EVEN,
  roundEven: ROUND_EVEN,
  modf: 'y = x < 0.0 ? ceil(x) : floor(x); return x - y',
  sinh: 'return 0.5 * (exp(x) - exp(-x))',
  cosh: 'return 0.5 * (exp(x) + exp(-x))',
  tanh: 'float e = exp(-2.0 * abs(x)); return sign(x) * (1.0 - e) / (1.0 + e)',
  asinh:
    'float a = abs(x); return sign(x) * (a > 1e9 ? log(a) + log(2.0) : log(a + sqrt(a * a + 1.0)))',
  acosh: 'return log(x + sqrt(x - 1.0) * sqrt(x + 1.0))',
  atanh: 'return 0.5 * log((1.0 + x) / (1.0 - x))',
  isnan: 'return !(x < 1.0 || x > 0.0)',
  isinf: 'return abs(x) > 3.40282346e38',
};

/** The same, for functions that ES 1.00 has for floats alone. */
const OTHER_BODIES: Readonly<Record<string, string>> = {
  abs: 'return x < 0 ? -x : x',
  sign: 'return int(x > 0) - int(x < 0)',
  min: 'return y < x ? y : x',
  max: 'return x < y ? y : x',
  clamp: 'x = x < y ? y : x; return x > z ? z : x',
  remainder: 'return x - x / y * y',
  mix: 'return z ? y : x',
};

/** The determinant of those columns and rows of x, by expansion along the first column. */
function minor([column, ...columns]: readonly number[], rows: readonly number[]): string {
  if (rows.length === 1) return `x[${column}][${rows[0]}]`;
  const terms = rows.map((row, position) => {
    const sign = position % 2 ? ' - ' : position ? ' + ' : '';
    return `${sign}x[${column}][${row}] * ${minor(columns, rows.toSpliced(position, 1))}`;
  });
  return `(${terms.join('')})`;
}

function matrixBody(name: string, size: number): string | undefined {
  const all = times(size, (index) => index);
  const matrix = (entry: (column: number, row: number) => string): string =>
    `mat${size}(${all.flatMap((column) => all.map((row) => entry(column, row))).join(', ')})`;
  switch (name) {
    case 'transpose':
      return `return ${matrix((column, row) => `x[${row}][${column}]`)}`;
    case 'outerProduct':
      return `return ${matrix((column, row) => `x[${row}] * y[${column}]`)}`;
    case 'determinant':
      return `return ${minor(all, all)}`;
    case 'inverse': {
      const adjugate = matrix((column, row) => {
        const sign = (column + row) % 2 ? '-' : '';
        return sign + minor(all.toSpliced(row, 1), all.toSpliced(column, 1));
      });
      return `mat${size} a = ${adjugate}; return a / (x * a[0]).x`;
    }
    default:
      return undefined;
  }
}

/** Declares the function that stands in for a built-in one, if it needs one, and names it. */
export function polyfill(
  printer: Printer,
  name: string,
  result: NumericType,
  parameters: readonly NumericType[],
): string | undefined {
  const takesFloats = parameters[parameters.length - 1].scalar === 'float';
  const scalarBody = SCALAR_BODIES[name] ?? (takesFloats ? undefined : OTHER_BODIES[name]);
  let body = scalarBody ?? matrixBody(name, parameters[0].rows);
  if (body === undefined) return undefined;
  const standIn = `own_${name}`;
  if (scalarBody && result.rows > 1) {
    polyfill(
      printer,
      name,
      numeric(result.scalar),
      parameters.map(({ scalar }) => numeric(scalar)),
    );
    const calls = times(result.rows, (row) => {
      const args = parameters.map(({ rows }, i) => 'xyz'[i] + (rows > 1 ? `[${row}]` : ''));
      return `${standIn}(${args.join(', ')})`;
    });
    body = `return ${result.name}(${calls.join(', ')})`;
  }
  const list = parameters.map((type, i) => {
    return `${name === 'modf' && i === 1 ? 'out ' : ''}${type.name} ${'xyz'[i]}`;
  });
  printer.preamble.add(`${result.name} ${standIn}(${list.join(', ')}) { ${body}; }`);
  return standIn;
}
