/** The signatures of the built-in functions (GLSL ES 3.00, chapter 8). */
import { numeric, type NumericType, type SamplerType, type ShaderType } from '../types.js';
import { builtinTypes } from './keywords.js';

/** A function's result types, by the names of its parameters' types: `vec2, float`. */
export type Overloads = ReadonlyMap<string, NumericType>;

/**
 * Names, then signatures with the result first. F, I, U and B are float, int, uint and bool
 * scalars or vectors of one size. N is each of F, I and U, with n its scalar. A signature that
 * starts with + is for vectors only.
 */
const GENERIC = [
  [
    `radians degrees sin cos tan asin acos sinh cosh tanh asinh acosh atanh exp log exp2 log2 sqrt
    inversesqrt floor trunc round roundEven ceil fract normalize dFdx dFdy fwidth`,
    'F F',
  ],
  ['atan', 'F F', 'F F F'],
  ['pow reflect modf', 'F F F'],
  ['abs sign', 'F F', 'I I'],
  ['mod', 'F F F', 'F F float'],
  ['min max', 'N N N', 'N N n'],
  ['clamp', 'N N N N', 'N N n n'],
  ['mix', 'F F F F', 'F F F float', 'F F F B'],
  ['step', 'F F F', 'F float F'],
  ['smoothstep', 'F F F F', 'F float float F'],
  ['isnan isinf', 'B F'],
  ['floatBitsToInt', 'I F'],
  ['floatBitsToUint', 'U F'],
  ['intBitsToFloat', 'F I'],
  ['uintBitsToFloat', 'F U'],
  ['packSnorm2x16 packUnorm2x16 packHalf2x16', 'uint vec2'],
  ['unpackSnorm2x16 unpackUnorm2x16 unpackHalf2x16', 'vec2 uint'],
  ['length', 'float F'],
  ['distance dot', 'float F F'],
  ['cross', 'vec3 vec3 vec3'],
  ['faceforward', 'F F F F'],
  ['refract', 'F F F float'],
  ['lessThan lessThanEqual greaterThan greaterThanEqual', '+B N N'],
  ['equal notEqual', '+B N N', '+B B B'],
  ['any all', '+bool B'],
  ['not', '+B B'],
];

type Add = (name: string, result: ShaderType, parameters: readonly ShaderType[]) => void;

function addGeneric(add: Add, names: string, signature: string): void {
  const words = signature.replace('+', '').split(' ');
  for (const scalar of ['float', 'int', 'uint'] as const) {
    for (let rows = signature.startsWith('+') ? 2 : 1; rows <= 4; rows++) {
      const letters: Record<string, ShaderType> = {
        F: numeric('float', rows),
        I: numeric('int', rows),
        U: numeric('uint', rows),
        B: numeric('bool', rows),
        N: numeric(scalar, rows),
        n: numeric(scalar),
      };
      const [result, ...rest] = words.map((word) => letters[word] ?? builtinTypes().get(word));
      for (const name of names.split(/\s+/)) add(name, result, rest);
    }
  }
}

function addMatrix(add: Add, matrix: NumericType): void {
  const { rows, columns } = matrix;
  add('matrixCompMult', matrix, [matrix, matrix]);
  add('outerProduct', matrix, [numeric('float', rows), numeric('float', columns)]);
  add('transpose', numeric('float', columns, rows), [matrix]);
  if (rows !== columns) return;
  add('determinant', numeric('float'), [matrix]);
  add('inverse', matrix, [matrix]);
}

function addTexture(add: Add, sampler: SamplerType): void {
  const { dimension, scalar, shadow } = sampler;
  const [isCube, isArray] = [dimension === 'cube', dimension === '2d-array'];
  const [float, int] = [numeric('float'), numeric('int')];
  const axes = isCube || dimension === '3d' ? 3 : 2;
  const texel = shadow ? float : numeric(scalar, 4);
  const place = axes + Number(isArray);
  const gradient = numeric('float', axes);
  const hasBias = !(shadow && isArray);

  const addWithOffset = (name: string, parameters: ShaderType[], bias: boolean): void => {
    const hasOffset = !isCube && (hasBias || name === 'textureGrad');
    for (const last of bias ? [[], [float]] : [[]]) {
      add(name, texel, [sampler, ...parameters, ...last]);
      if (!hasOffset) continue;
      add(`${name}Offset`, texel, [sampler, ...parameters, numeric('int', axes), ...last]);
    }
  };
  const addLookups = (name: string, size: number): void => {
    const coordinate = numeric('float', size);
    addWithOffset(name, [coordinate], hasBias);
    addWithOffset(`${name}Grad`, [coordinate, gradient, gradient], false);
    if (!shadow || dimension === '2d') addWithOffset(`${name}Lod`, [coordinate, float], false);
  };

  add('textureSize', numeric('int', isCube ? 2 : place), [sampler, int]);
  addLookups('texture', place + Number(shadow));
  if (isCube) return;
  if (!shadow) addWithOffset('texelFetch', [numeric('int', place), int], false);
  if (isArray) return;
  if (axes === 2 && !shadow) addLookups('textureProj', 3);
  addLookups('textureProj', 4);
}

/** `vec2, float`. */
export function signatureOf(values: readonly { readonly type: ShaderType }[]): string {
  return values.map(({ type }) => type.name).join(', ');
}

let functions: Map<string, Map<string, NumericType>> | undefined;

/** Every built-in function, by its name in GLSL ES 3.00. */
export function builtinFunctions(): ReadonlyMap<string, Overloads> {
  if (functions) return functions;
  const table = new Map<string, Map<string, NumericType>>();
  const add: Add = (name, result, parameters) => {
    const overloads = table.get(name) ?? new Map<string, NumericType>();
    overloads.set(signatureOf(parameters.map((type) => ({ type }))), result as NumericType);
    table.set(name, overloads);
  };
  for (const [names, ...signatures] of GENERIC) {
    for (const signature of signatures) addGeneric(add, names, signature);
  }
  for (const type of builtinTypes().values()) {
    if (type.kind === 'sampler') addTexture(add, type);
    if (type.kind === 'numeric' && type.columns > 1) addMatrix(add, type);
  }
  return (functions = table);
}

/** For a lookup of GLSL ES 1.00 such as `texture2DLodEXT`: its new name, and its sampler. */
export function oldLookup(name: string): { name: string; sampler: string } | undefined {
  const parts = /^texture(2D(?:Proj)?|Cube)(|Lod|LodEXT|GradEXT)$/.exec(name);
  if (!parts) return undefined;
  const sampler = `sampler${parts[1].replace('Proj', '')}`;
  return { name: name.replace(/2D|Cube|EXT/g, ''), sampler };
}

/** Whether GLSL ES 1.00, with WebGL's extensions, lacks a function of this name. */
export function isNewFunction(name: string): boolean {
  return /^(a?(sin|cos|tan)h|trunc|round.*|modf|is.*|.*Bits.*|.*pack.*|outerProduct|transpose|determinant|inverse|tex.*)$/.test(
    name,
  );
}
