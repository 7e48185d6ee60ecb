/** Packs uniform values by a shader's table. This runs once for every draw, so floats come first. */
import { DrawlistError } from '../../errors.js';
import { isPlainObject } from '../../schema.js';
import { leavesOf, pathName } from '../../shaders/types.js';
import type {
  BlockSlot,
  Layout,
  Slot,
  UniformSlot,
  UniformTable,
} from '../../shaders/uniform-table.js';
import { nearest, show, suggest } from '../../wording.js';
import { kindOf } from '../value.js';
import {
  append,
  checkMemberNames,
  isTextureValue,
  wrongType,
  type GivenResource,
  type Sink,
} from './check.js';
import { findPath, type Path } from './paths.js';
import type { Uniforms } from './values.js';

/** A value that does not fit. It is reported when its place in the list is known. */
export interface Rejected {
  readonly name: string;
  readonly error: DrawlistError;
}

/** A checked value for a part of a uniform, such as `lights[0].color`. */
export interface PackedPart extends Path, Readonly<Sink> {
  readonly name: string;
}

/** Checked values: a number for each word of the layout, and its slots' resources in order. */
export interface Packed {
  readonly layout: Layout;
  readonly numbers: readonly number[];
  readonly resources: readonly GivenResource[];
  readonly rejected: readonly Rejected[];
  /** Parts of uniforms that are not in the layout. They are laid over what lies further out. */
  readonly parts: readonly PackedPart[];
}

export const NONE: readonly never[] = Object.freeze([]);

/**
 * Writes `size` floats at `at`, if `value` is just that many numbers. Anything else is left to the
 * general path, which also words the errors.
 */
export function putFloats(
  size: number,
  value: unknown,
  into: number[] | Float32Array,
  at: number,
): boolean {
  if (typeof value === 'number') {
    into[at] = value;
    return size === 1;
  }
  if (!Array.isArray(value) && !(value instanceof Float32Array)) return false;
  if (value.length !== size) return false;
  for (let index = 0; index < size; index++) {
    const item = value[index];
    if (typeof item !== 'number') return false;
    into[at + index] = item;
  }
  return true;
}

function appendUniform(
  slot: UniformSlot,
  name: string,
  value: unknown,
  before: Layout,
  sink: Sink,
): Layout {
  const layout = before.with(slot);
  while (sink.numbers.length < layout.start) sink.numbers.push(0);
  append(name, slot.info.type, value, sink);
  return layout;
}

function appendBlock(
  slot: BlockSlot,
  name: string,
  value: Record<string, unknown>,
  before: Layout,
  sink: Sink,
): Layout {
  const names = slot.info.members.map((member) => member.name);
  checkMemberNames(name, value, names);
  let layout = before;
  slot.members.forEach((member, index) => {
    const given = Object.hasOwn(value, names[index]) ? value[names[index]] : undefined;
    if (given === undefined) return;
    layout = appendUniform(member, `${name}.${names[index]}`, given, layout, sink);
  });
  return layout;
}

function appendSlot(slot: Slot, name: string, value: unknown, layout: Layout, sink: Sink): Layout {
  if (slot.kind === 'uniform') return appendUniform(slot, name, value, layout, sink);
  if (slot.kind === 'block' && isPlainObject(value))
    return appendBlock(slot, name, value, layout, sink);
  const wantsTexture = slot.kind === 'storage' && slot.info.texture;
  if (wantsTexture ? !isTextureValue(value) : kindOf(value) !== 'buffer') {
    if (slot.kind === 'block')
      throw wrongType(name, 'a block', 'an object of its members, or a buffer', value);
    throw wrongType(name, 'storage', wantsTexture ? 'a texture' : 'a buffer', value);
  }
  sink.resources.push(value as GivenResource);
  return layout.with(slot);
}

function unknownUniform(table: UniformTable, name: string): DrawlistError {
  const [root] = name.split(/[.[]/);
  const whole = table.byName.get(root);
  if (whole?.kind === 'uniform') {
    const leaves = leavesOf(whole.info.type).map(({ path }) => pathName(root, path));
    const fault = `uniform ${show(root)} is ${whole.info.type.name}, and has no part ${show(name)}`;
    return new DrawlistError('uniform-unknown', `${fault}; ${suggest(name, leaves)}`);
  }
  const fix = suggest(name, [...table.byName.keys()]);
  const shared = nearest(name, table.byName.keys())
    ? ''
    : ', or give it in withUniforms if only some shaders have it';
  return new DrawlistError(
    'uniform-unknown',
    `the shader has no uniform ${show(name)}; ${fix}${shared}`,
  );
}

function packPart(name: string, path: Path, value: unknown): PackedPart {
  const part = { ...path, name, numbers: [], resources: [] };
  append(name, path.type, value, part);
  return part;
}

/** Writes a part into its whole, if the layout has that. */
function mergePart(part: PackedPart, { slots, offsets }: Layout, sink: Sink): boolean {
  const index = slots.lastIndexOf(part.slot);
  if (index < 0) return false;
  const firstWord = offsets[index] + part.offset;
  const firstResource = slots
    .slice(0, index)
    .reduce((sum, slot) => sum + slot.resources, part.resource);
  part.numbers.forEach((number, at) => (sink.numbers[firstWord + at] = number));
  part.resources.forEach((resource, at) => (sink.resources[firstResource + at] = resource));
  return true;
}

function packAny(table: UniformTable, values: Uniforms, ignoreUnknown: boolean): Packed {
  const sink: Sink = { numbers: [], resources: [] };
  const rejected: Rejected[] = [];
  const parts: PackedPart[] = [];
  let layout = table.emptyLayout;
  for (const name of Object.keys(values)) {
    const value = values[name];
    const slot = table.byName.get(name);
    const path = slot || !/[.[]/.test(name) ? undefined : findPath(table, name);
    if (!slot && !path && !ignoreUnknown)
      rejected.push({ name, error: unknownUniform(table, name) });
    if (value === undefined) continue;
    const resources = sink.resources.length;
    try {
      if (slot) layout = appendSlot(slot, name, value, layout, sink);
      else if (path) parts.push(packPart(name, path, value));
    } catch (error) {
      if (!(error instanceof DrawlistError)) throw error;
      sink.numbers.length = layout.size;
      sink.resources.length = resources;
      rejected.push({ name: path?.slot.name ?? name, error });
    }
  }
  // A smaller part wins over a larger one that holds it.
  parts.sort((a, b) => a.name.length - b.name.length);
  return {
    layout,
    numbers: sink.numbers,
    resources: sink.resources.length > 0 ? sink.resources : NONE,
    rejected,
    parts: parts.length > 0 ? parts.filter((part) => !mergePart(part, layout, sink)) : NONE,
  };
}

/** Filled and then copied, which gives an array of just the right length. */
const scratch: number[] = [0.5];

/** Never throws for a bad value. A scope sets `ignoreUnknown`, since it serves many shaders. */
export function pack(table: UniformTable, values: Uniforms, ignoreUnknown = false): Packed {
  let layout = table.emptyLayout;
  for (const name in values) {
    const value = values[name];
    const next = layout.withFloats(name, table);
    if (next === undefined) return packAny(table, values, ignoreUnknown);
    for (let gap = layout.size; gap < next.start; gap++) scratch[gap] = 0;
    if (!putFloats(next.size - next.start, value, scratch, next.start))
      return packAny(table, values, ignoreUnknown);
    layout = next;
  }
  return {
    layout,
    numbers: scratch.slice(0, layout.size),
    resources: NONE,
    rejected: NONE,
    parts: NONE,
  };
}

/** For a descriptor, whose place is known at once. */
export function packOrThrow(table: UniformTable, values: Uniforms): Packed {
  const packed = pack(table, values);
  if (packed.rejected.length > 0) throw packed.rejected[0].error;
  return packed;
}
