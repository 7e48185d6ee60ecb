/** An attribute joined to a shader input: its layout with nothing left to deduce. */
import { DrawlistError } from '../errors.js';
import type { AttributeInfo } from '../shaders/program.js';
import { plural, show } from '../wording.js';
import type { Attribute, Attributes, BufferAttribute } from './attributes.js';
import type { Buffer } from './buffer.js';
import { arrayClassOf } from './data.js';
import {
  componentBytes,
  componentOf,
  SCALAR_COMPONENTS,
  splitFormat,
  type Component,
} from './vertex-formats.js';

export interface BufferBinding {
  readonly input: AttributeInfo;
  readonly buffer: Buffer;
  readonly component: Component;
  /** Components per column. The columns of a matrix follow each other with no gap. */
  readonly size: number;
  readonly offset: number;
  /** Never 0. */
  readonly stride: number;
  readonly divisor: number;
  /** How many whole elements the buffer holds. */
  readonly count: number;
}

export interface ConstantBinding {
  readonly input: AttributeInfo;
  readonly buffer?: undefined;
  /** Four numbers for each column, filled up with 0, 0, 0, 1. */
  readonly constant: readonly number[];
}

export type Binding = BufferBinding | ConstantBinding;

function mismatch({ name, type }: AttributeInfo, fault: string): DrawlistError {
  return new DrawlistError(
    'attribute-type',
    `attribute ${show(name)} is ${type.name}, but ${fault}`,
  );
}

function bindConstant(input: AttributeInfo, given: readonly number[]): ConstantBinding {
  const { rows, columns, scalar } = input.type;
  const fits =
    columns > 1 ? given.length === rows * columns : given.length >= 1 && given.length <= 4;
  if (!fits)
    throw mismatch(
      input,
      `its constant has ${plural(given.length, 'number')}; give ${rows * columns}`,
    );
  const isWhole = (value: number): boolean =>
    value === (scalar === 'int' ? value | 0 : value >>> 0);
  if (scalar !== 'float' && !given.every(isWhole)) {
    throw mismatch(input, `its constant is ${show(given)}; give whole numbers that fit`);
  }
  const size = given.length / columns;
  const constant = Array.from({ length: columns * 4 }, (_, index) =>
    index % 4 < size ? given[(index >> 2) * size + (index % 4)] : Number(index % 4 === 3),
  );
  return { input, constant };
}

function formatOf(
  input: AttributeInfo,
  { buffer, format, stride }: BufferAttribute,
): { component: Component; size: number } {
  if (format) return splitFormat(format);
  const { rows, columns, scalar } = input.type;
  const component = componentOf(arrayClassOf(buffer.data)) ?? SCALAR_COMPONENTS[scalar];
  // With a stride, the rows hold several attributes and say nothing of this one.
  const rowLength = stride ? undefined : buffer.rowLength;
  if (rowLength === undefined) return { component, size: rows };
  if (columns > 1 ? rowLength === rows * columns : rowLength >= 1 && rowLength <= 4) {
    return { component, size: rowLength / columns };
  }
  throw mismatch(
    input,
    `its rows have ${plural(rowLength, 'number')}; give ${rows * columns} in each, or a stride`,
  );
}

function bindBuffer(input: AttributeInfo, attribute: BufferAttribute): BufferBinding {
  const { buffer, offset = 0, divisor = 0 } = attribute;
  const { component, size } = formatOf(input, attribute);
  const { scalar, columns } = input.type;
  if (scalar !== 'float' && !component.startsWith(scalar === 'int' ? 'sint' : 'uint')) {
    const Class = scalar === 'int' ? 'Int32Array' : 'Uint32Array';
    throw mismatch(
      input,
      `its data is ${component}; give an ${Class}, or the format "${SCALAR_COMPONENTS[scalar]}"`,
    );
  }
  const unit = componentBytes(component);
  const elementBytes = unit * size * columns;
  const stride = attribute.stride || elementBytes;
  if (offset % unit !== 0 || stride % unit !== 0) {
    throw mismatch(
      input,
      `its offset (${offset}) and stride (${stride}) are in bytes and must be multiples of ${unit} for ${component}`,
    );
  }
  if (stride < elementBytes) {
    throw mismatch(
      input,
      `its stride of ${stride} bytes is less than the ${elementBytes} of one element; strides are in bytes`,
    );
  }
  const isWholeBuffer =
    !attribute.stride && offset === 0 && buffer.data?.byteLength === buffer.byteLength;
  if (isWholeBuffer && !attribute.format && buffer.byteLength % elementBytes !== 0) {
    const numbers = plural(buffer.byteLength / unit, 'number');
    throw mismatch(
      input,
      `its data has ${numbers}, which is no multiple of ${size * columns}; mend it, or give a format such as "float32x3"`,
    );
  }
  const count = Math.max(0, Math.floor((buffer.byteLength - offset - elementBytes) / stride) + 1);
  return { input, buffer, component, size, offset, stride, divisor, count };
}

export function bind(input: AttributeInfo, attribute: Attribute): Binding {
  return 'constant' in attribute
    ? bindConstant(input, attribute.constant)
    : bindBuffer(input, attribute);
}

/** The attribute for an input, from the first of `layers` that has one. */
export function findAttribute(
  input: AttributeInfo,
  layers: readonly (Attributes | undefined)[],
): Attribute | undefined {
  for (const layer of layers) {
    const key = [input.name, input.location].find((one) => layer && Object.hasOwn(layer, one));
    if (key !== undefined) return layer?.[key];
  }
  return undefined;
}

export function bindFrom(
  input: AttributeInfo,
  layers: readonly (Attributes | undefined)[],
): Binding {
  const attribute = findAttribute(input, layers);
  if (attribute) return bind(input, attribute);
  const reason = `attribute ${show(input.name)} (${input.type.name}) has no data; give it an array, a buffer or a { constant }`;
  throw new DrawlistError('attribute-missing', reason);
}

/** The binding that holds the fewest vertices, or with `instanced` the fewest instances, and how many. */
export function shortest(
  bindings: readonly Binding[],
  instanced: boolean,
): { name: string; count: number } | undefined {
  let found: { name: string; count: number } | undefined;
  for (const binding of bindings) {
    if (!binding.buffer || binding.divisor > 0 !== instanced) continue;
    const count = binding.count * (binding.divisor || 1);
    if (!found || count < found.count) found = { name: binding.input.name, count };
  }
  return found;
}
