/** The types of shader values. Each carries its GLSL name, which errors and reflection show. */
import { measure } from './front/measure.js';

export type Scalar = 'float' | 'int' | 'uint' | 'bool';
export type Precision = 'lowp' | 'mediump' | 'highp';
export type Dimension = '1d' | '2d' | '3d' | '2d-array' | 'cube' | 'cube-array';

/** A scalar (1 row), a vector (1 column) or a matrix. Equal types are the same object. */
export interface NumericType {
  readonly kind: 'numeric';
  readonly name: string;
  readonly scalar: Scalar;
  readonly rows: number;
  readonly columns: number;
}

/** A texture with its sampler. Equal types are the same object. */
export interface SamplerType {
  readonly kind: 'sampler';
  readonly name: string;
  readonly dimension: Dimension;
  readonly scalar: 'float' | 'int' | 'uint';
  readonly shadow: boolean;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly name: string;
  readonly element: ShaderType;
  readonly length: number;
}

export interface Field {
  readonly name: string;
  readonly type: ShaderType;
  readonly precision?: Precision;
}

/** One object per declaration. Two declarations in different scopes may share a name. */
export interface StructType {
  readonly kind: 'struct';
  readonly name: string;
  readonly fields: readonly Field[];
}

export interface VoidType {
  readonly kind: 'void';
  readonly name: 'void';
}

export type ShaderType = NumericType | SamplerType | ArrayType | StructType | VoidType;

export const VOID: VoidType = { kind: 'void', name: 'void' };

const PREFIXES = { float: '', int: 'i', uint: 'u', bool: 'b' } as const;
const DIMENSION_NAMES = {
  '1d': '1D',
  '2d': '2D',
  '3d': '3D',
  '2d-array': '2DArray',
  cube: 'Cube',
  'cube-array': 'CubeArray',
} as const;

const numerics: NumericType[] = [];
const samplers = new Map<string, SamplerType>();
const SCALAR_INDEX = { float: 0, int: 1, uint: 2, bool: 3 } as const;

function numericName(scalar: Scalar, rows: number, columns: number): string {
  if (columns > 1) return rows === columns ? `mat${columns}` : `mat${columns}x${rows}`;
  return rows === 1 ? scalar : `${PREFIXES[scalar]}vec${rows}`;
}

export function numeric(scalar: Scalar, rows = 1, columns = 1): NumericType {
  const index = SCALAR_INDEX[scalar] * 16 + (rows - 1) * 4 + (columns - 1);
  return (numerics[index] ??= {
    kind: 'numeric',
    name: numericName(scalar, rows, columns),
    scalar,
    rows,
    columns,
  });
}

export function samplerType(
  dimension: Dimension,
  scalar: SamplerType['scalar'] = 'float',
  shadow = false,
): SamplerType {
  const name = `${PREFIXES[scalar]}sampler${DIMENSION_NAMES[dimension]}${shadow ? 'Shadow' : ''}`;
  const type = samplers.get(name) ?? { kind: 'sampler', name, dimension, scalar, shadow };
  samplers.set(name, type);
  return type;
}

export function arrayOf(element: ShaderType, length: number): ArrayType {
  return { kind: 'array', name: `${element.name}[${length}]`, element, length };
}

export function sameType(a: ShaderType, b: ShaderType): boolean {
  if (a.kind !== 'array' || b.kind !== 'array') return a === b;
  return a.length === b.length && sameType(a.element, b.element);
}

/**
 * How many numbers a value holds. Packed tightly, each is one 32-bit word, in this order: fields
 * as declared, array elements in turn, matrices column by column. A bool is the integer 0 or 1.
 */
export function wordCount(type: ShaderType): number {
  return measure(type).words;
}

/** How many textures a value holds. They are numbered in the same order as its words. */
export function samplerCount(type: ShaderType): number {
  return measure(type).samplers;
}

/** A field's name or an array's index. */
export type PathStep = string | number;

/** A part of a value that is no array and no struct. */
export interface Leaf {
  readonly path: readonly PathStep[];
  readonly type: NumericType | SamplerType;
}

/** The parts of a value, in packing order. */
export function leavesOf(type: ShaderType, path: readonly PathStep[] = []): Leaf[] {
  switch (type.kind) {
    case 'array':
      return Array.from({ length: type.length }, (_, index) =>
        leavesOf(type.element, [...path, index]),
      ).flat();
    case 'struct':
      return type.fields.flatMap((field) => leavesOf(field.type, [...path, field.name]));
    case 'void':
      return [];
    default:
      return [{ path, type }];
  }
}

/** `lights[0].color`. */
export function pathName(root: string, path: readonly PathStep[]): string {
  return root + path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
}
