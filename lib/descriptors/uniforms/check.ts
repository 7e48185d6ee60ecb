/** Checks one value against its type, and appends its numbers and textures in packing order. */
import { DrawlistError } from '../../errors.js';
import { isPlainObject } from '../../schema.js';
import type {
  ArrayType,
  NumericType,
  Scalar,
  ShaderType,
  StructType,
} from '../../shaders/types.js';
import { plural, show, suggest } from '../../wording.js';
import type { Buffer } from '../buffer.js';
import { isTypedArray } from '../data.js';
import type { AnyTexture } from '../dynamic-texture.js';
import { kindOf } from '../value.js';

export type GivenResource = AnyTexture | Buffer;

export interface Sink {
  readonly numbers: number[];
  readonly resources: GivenResource[];
}

const SCALAR_RULES: Readonly<Record<Scalar, readonly [string, (value: unknown) => boolean]>> = {
  float: ['number', (value) => typeof value === 'number'],
  int: ['whole number', (value) => typeof value === 'number' && (value | 0) === value],
  uint: [
    'non-negative whole number',
    (value) => typeof value === 'number' && value >>> 0 === value,
  ],
  bool: ['boolean', (value) => typeof value === 'boolean' || value === 0 || value === 1],
};

const HINTS: Readonly<Record<string, string | undefined>> = {
  function: 'for uniforms that are functions, use animated()',
  framebuffer: 'sample its color[0]',
  'effect-chain': 'sample its .texture',
};

export function wrongType(
  name: string,
  type: string,
  takes: string,
  value: unknown,
  got = show(value),
  hint = HINTS[kindOf(value) ?? typeof value],
): DrawlistError {
  const reason = `uniform ${show(name)} is ${type} and takes ${takes}, got ${got}${hint ? `; ${hint}` : ''}`;
  return new DrawlistError('uniform-type', reason);
}

/** GL leaves the rest of a short array as an earlier draw had it. Here nothing leaks between draws. */
function lengthFix(type: ShaderType, given: number, wanted: number): string | undefined {
  if (type.kind !== 'array') return undefined;
  return given < wanted
    ? `pad it to all ${type.length} elements, and tell the shader how many count in another uniform`
    : 'cut it, or enlarge the array in the shader';
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || isTypedArray(value);
}

function appendNumbers(
  name: string,
  type: ShaderType,
  scalar: Scalar,
  count: number,
  value: unknown,
  sink: Sink,
): void {
  const [noun, fits] = SCALAR_RULES[scalar];
  const takes = (): string => (count === 1 ? `a ${noun}` : plural(count, noun));
  const list = count === 1 && !isList(value) ? [value] : value;
  if (!isList(list)) throw wrongType(name, type.name, takes(), value);
  if (list.length !== count) {
    const fix = lengthFix(type, list.length, count);
    throw wrongType(name, type.name, takes(), value, String(list.length), fix);
  }
  for (let index = 0; index < count; index++) {
    const item = list[index];
    if (!fits(item))
      throw wrongType(
        name,
        type.name,
        takes(),
        item,
        show(item) + (count > 1 ? ` at [${index}]` : ''),
      );
    sink.numbers.push(Number(item));
  }
}

const componentsOf = ({ rows, columns }: NumericType): number => rows * columns;

function appendArray(name: string, type: ArrayType, value: unknown, sink: Sink): void {
  const { element, length } = type;
  if (element.kind === 'numeric' && isList(value) && typeof value[0] !== 'object') {
    return appendNumbers(name, type, element.scalar, componentsOf(element) * length, value, sink);
  }
  if (!Array.isArray(value) || value.length !== length) {
    const got = Array.isArray(value) ? String(value.length) : show(value);
    const fix = Array.isArray(value) ? lengthFix(type, value.length, length) : undefined;
    throw wrongType(name, type.name, `an array of ${length}`, value, got, fix);
  }
  for (let index = 0; index < length; index++)
    append(`${name}[${index}]`, element, value[index], sink);
}

export function checkMemberNames(name: string, value: object, known: readonly string[]): void {
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const reason = `uniform ${show(name)} has no member ${show(unknown)}; ${suggest(unknown, known)}`;
  throw new DrawlistError('uniform-unknown', reason);
}

function appendStruct(name: string, type: StructType, value: unknown, sink: Sink): void {
  const names = type.fields.map((field) => field.name);
  if (!isPlainObject(value))
    throw wrongType(name, type.name, `an object with ${names.join(', ')}`, value);
  checkMemberNames(name, value, names);
  for (const field of type.fields) {
    const path = `${name}.${field.name}`;
    if (!Object.hasOwn(value, field.name)) {
      throw new DrawlistError(
        'uniform-missing',
        `uniform ${show(path)} (${field.type.name}) has no value; give every member`,
      );
    }
    append(path, field.type, value[field.name], sink);
  }
}

export function isTextureValue(value: unknown): value is AnyTexture {
  const kind = kindOf(value);
  return kind === 'texture' || kind === 'dynamic-texture';
}

export function append(name: string, type: ShaderType, value: unknown, sink: Sink): void {
  if (type.kind === 'numeric')
    appendNumbers(name, type, type.scalar, componentsOf(type), value, sink);
  else if (type.kind === 'array') appendArray(name, type, value, sink);
  else if (type.kind === 'struct') appendStruct(name, type, value, sink);
  else if (isTextureValue(value)) sink.resources.push(value);
  else throw wrongType(name, type.name, 'a texture', value);
}
