/** Matrices as plain arrays, which keep 64-bit precision through a deep hierarchy. */
import { mat4 } from 'gl-matrix';
import type { Matrix } from '../gltf.js';

/** The fraction has the engine store floats from the start, which spares a conversion for each. */
const blank = (): Matrix => [0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

export const IDENTITY = mat4.identity(blank()) as Matrix;

export function compose(translation: number[], rotation: number[], scale: number[]): Matrix {
  return mat4.fromRotationTranslationScale(blank(), rotation, translation, scale) as Matrix;
}

export function product(left: ArrayLike<number>, right: ArrayLike<number>): Matrix {
  return mat4.multiply(blank(), left as Matrix, right as Matrix) as Matrix;
}

/** Whether it turns triangles inside out: the sign of the determinant of its upper 3x3. */
export function isMirroring(m: ArrayLike<number>): boolean {
  const x = m[5] * m[10] - m[6] * m[9];
  const y = m[6] * m[8] - m[4] * m[10];
  const z = m[4] * m[9] - m[5] * m[8];
  return m[0] * x + m[1] * y + m[2] * z < 0;
}
