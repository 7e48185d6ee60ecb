/**
 * Reads uniforms from rows of four words in std140. WGSL's own layout rules cannot express std140
 * (bool, mat2, float[], row_major), so the offsets are worked out here. Only the part that the
 * shader names is loaded: `bones[i]` reads four rows, whatever the array's length.
 */
import { measure } from '../front/measure.js';
import { std140 } from '../std140.js';
import type { Variable } from '../tree.js';
import type { ArrayType, NumericType, ShaderType } from '../types.js';
import { AXES, listOf, numericName, vectorName } from './module.js';
import type { Home } from './resources.js';
import type { Context } from './writer.js';

/** A number that is known now, plus terms that are known when the shader runs. */
interface Sum {
  readonly fixed: number;
  readonly terms: string;
}

/** A part of a uniform. */
export interface Address {
  readonly type: ShaderType;
  /** Absent for a uniform that holds only samplers. */
  readonly home?: Home;
  /** `fixed` counts words, `terms` count rows. */
  readonly offset: Sum;
  /** The number of its first texture. */
  readonly texture: Sum;
}

const plus = (sum: Sum, fixed: number): Sum => ({ fixed: sum.fixed + fixed, terms: sum.terms });

export function uniformAddress({ resources }: Context, { name, type }: Variable): Address {
  const home = resources.homes.get(name);
  return {
    type,
    home,
    offset: { fixed: home?.start ?? 0, terms: '' },
    texture: { fixed: resources.firstLeaf.get(name) ?? 0, terms: '' },
  };
}

interface Layout {
  /** Of each field, in words. */
  readonly starts: readonly number[];
  /** In words. */
  readonly stride: number;
}

const columnMajorLayouts = /* @__PURE__ */ new WeakMap<ShaderType, Layout>();
const rowMajorLayouts = /* @__PURE__ */ new WeakMap<ShaderType, Layout>();

function layoutOf(type: ShaderType, rowMajor = false): Layout {
  const layouts = rowMajor ? rowMajorLayouts : columnMajorLayouts;
  let layout = layouts.get(type);
  if (!layout) {
    const parts = type.kind === 'struct' ? type.fields : [{ type }];
    const { positions, words } = std140(parts.map((part) => ({ type: part.type, rowMajor })));
    layout = { starts: positions.map(([start]) => start ?? 0), stride: words };
    layouts.set(type, layout);
  }
  return layout;
}

export function fieldAddress(address: Address, name: string): Address {
  const { type, index, firstSampler } = measure(address.type).fields!.get(name)!;
  return {
    type,
    home: address.home,
    offset: plus(address.offset, layoutOf(address.type, address.home?.rowMajor).starts[index]),
    texture: plus(address.texture, firstSampler),
  };
}

/** `index` is a number, or the text of an `i32` within the array's bounds. */
export function elementAddress(address: Address, index: number | string): Address {
  const { home, offset, texture } = address;
  const { element } = address.type as ArrayType;
  const { stride } = layoutOf(element, home?.rowMajor);
  const textures = measure(element).samplers;
  const moved = (sum: Sum, byNumber: number, byTerm: number): Sum => {
    if (typeof index === 'number') return plus(sum, index * byNumber);
    return { fixed: sum.fixed, terms: `${sum.terms}${index} * ${byTerm} + ` };
  };
  return {
    type: element,
    home,
    offset: moved(offset, stride, stride / 4),
    texture: moved(texture, textures, textures),
  };
}

function loadNumeric(context: Context, { home, offset }: Address, type: NumericType): string {
  const { memory, rowMajor } = home as Home;
  const rows = context.resources.rows(context.module, memory);
  const vector = (row: number, size: number): string => {
    const first = offset.fixed & 3;
    const part = size === 4 ? '' : `.${AXES.slice(first, first + size)}`;
    const words = `${rows}[${offset.terms}${(offset.fixed >> 2) + row}]${part}`;
    const name = vectorName(type.scalar, size);
    if (type.scalar === 'uint') return words;
    return type.scalar === 'bool' ? `${name}(${words})` : `bitcast<${name}>(${words})`;
  };
  if (type.columns === 1) return vector(0, type.rows);
  if (!rowMajor)
    return `${numericName(type)}(${listOf(type.columns, (at) => vector(at, type.rows))})`;
  const stored = listOf(type.rows, (at) => vector(at, type.columns));
  return `transpose(mat${type.rows}x${type.columns}f(${stored}))`;
}

function loaderBody(context: Context, address: Address): string[] {
  const { type } = address;
  const name = context.module.type(type);
  if (type.kind === 'struct') {
    const fields = type.fields.map((field) => load(context, fieldAddress(address, field.name)));
    return [`return ${name}(${fields.join(', ')});`];
  }
  return [
    `var whole = ${name}();`,
    `for (var i = 0; i < ${(type as ArrayType).length}; i++) {`,
    `whole[i] = ${load(context, elementAddress(address, 'i'))};`,
    '}',
    'return whole;',
  ];
}

/** The value at an address. */
export function load(context: Context, address: Address): string {
  const { type, home, offset, texture } = address;
  const firstTexture = `i32(${texture.terms}${texture.fixed})`;
  if (type.kind === 'numeric') return loadNumeric(context, address, type);
  if (type.kind === 'sampler') return firstTexture;
  const { module } = context;
  const signature = `(row: i32, first: i32) -> ${module.type(type)}`;
  const key = `load ${home?.memory.isBlock} ${home?.memory.name} ${home?.rowMajor} ${signature}`;
  const loader = module.once(key, 'load', (name) => [
    `fn ${name}${signature} {`,
    ...loaderBody(context, {
      type,
      home,
      offset: { fixed: 0, terms: 'row + ' },
      texture: { fixed: 0, terms: 'first + ' },
    }),
    '}',
  ]);
  return `${loader}(${offset.terms}${offset.fixed >> 2}, ${firstTexture})`;
}
