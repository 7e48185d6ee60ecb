/** GLSL's basic types, by name, as GL tells of them. */
import { GL, type EnumName } from '../constants.js';
import type { Scalar } from '../formats/table.js';

export interface GlslType {
  readonly name: string;
  readonly code: number;
  /** For a sampler, that of its texels. */
  readonly scalar: Scalar | 'bool';
  readonly rows: number;
  readonly columns: number;
  /** For a sampler: the target of the textures that it reads, and whether it compares. */
  readonly sampler?: { readonly target: number; readonly isShadow: boolean };
}

// prettier-ignore
const SCALARS = [
  ['float', '', 'FLOAT'], ['int', 'i', 'INT'], ['uint', 'u', 'UNSIGNED_INT'], ['bool', 'b', 'BOOL'],
] as const;
// prettier-ignore
const SAMPLERS = [
  ['2D', '2D', GL.TEXTURE_2D], ['3D', '3D', GL.TEXTURE_3D],
  ['Cube', 'CUBE', GL.TEXTURE_CUBE_MAP], ['2DArray', '2D_ARRAY', GL.TEXTURE_2D_ARRAY],
] as const;
const SIZES = [2, 3, 4];

const TYPES = new Map<string, GlslType>();

function add(name: string, enumName: string, more: Partial<GlslType>): void {
  const code = GL[enumName as EnumName];
  if (code) TYPES.set(name, { name, code, scalar: 'float', rows: 1, columns: 1, ...more });
}

for (const [scalar, prefix, word] of SCALARS) {
  add(scalar, word, { scalar });
  for (const rows of SIZES) add(`${prefix}vec${rows}`, `${word}_VEC${rows}`, { scalar, rows });
  for (const [shape, shapeWord, target] of SAMPLERS) {
    const enumName = `${prefix ? `${word}_` : ''}SAMPLER_${shapeWord}`;
    const name = `${prefix}sampler${shape}`;
    add(name, enumName, { scalar, sampler: { target, isShadow: false } });
    add(`${name}Shadow`, `${enumName}_SHADOW`, { sampler: { target, isShadow: true } });
  }
}
for (const columns of SIZES) {
  for (const rows of SIZES) {
    const shape = rows === columns ? rows : `${columns}x${rows}`;
    add(`mat${shape}`, `FLOAT_MAT${shape}`, { rows, columns });
  }
}

export function typeNamed(name: string): GlslType {
  return TYPES.get(name) as GlslType;
}

export const wordsOf = ({ rows, columns }: GlslType): number => rows * columns;

/** `a.b[3]` as `a.b` and 3. It serves types too. */
export function splitIndex(name: string): [base: string, index: number | undefined] {
  const found = /^(.*)\[(\d+)\]$/.exec(name);
  return found ? [found[1], Number(found[2])] : [name, undefined];
}
