/** How WebGL packs uniforms and varyings into rows of four components (GLSL ES 1.00, appendix A.7). */
import type { ShaderType } from './types.js';

/** A scalar, vector or matrix, or an array of them. It is never split. */
interface Rectangle {
  readonly width: number;
  readonly height: number;
}

function rectanglesOf(type: ShaderType): Rectangle[] {
  if (type.kind === 'struct') return type.fields.flatMap((field) => rectanglesOf(field.type));
  if (type.kind === 'numeric') {
    return [{ width: type.name === 'mat2' ? 4 : type.rows, height: type.columns }];
  }
  if (type.kind !== 'array') return [];
  const parts = rectanglesOf(type.element);
  if (type.element.kind === 'struct') return Array(type.length).fill(parts).flat();
  return parts.map(({ width, height }) => ({ width, height: height * type.length }));
}

/** Whether variables of these types fit in so many rows. */
export function fitsInRows(types: readonly ShaderType[], rows: number): boolean {
  const rectangles = types.flatMap(rectanglesOf);
  rectangles.sort((a, b) => b.width - a.width || b.height - a.height);
  /** The rows that are left in each column. */
  const free = [rows, rows, rows, rows];
  const firstColumn = ({ width, height }: Rectangle): number => {
    if (width > 2) return 0;
    if (width === 2) return free[0] >= height ? 0 : 2;
    const tightest = Math.min(...free.filter((left) => left >= height));
    return Math.max(free.indexOf(tightest), 0);
  };
  for (const rectangle of rectangles) {
    const first = firstColumn(rectangle);
    for (let column = first; column < first + rectangle.width; column++) {
      free[column] -= rectangle.height;
      if (free[column] < 0) return false;
    }
  }
  return true;
}
