/** Packs uniform values of any form by a shader's table, and words what does not fit. */
import { DrawlistError } from '../../errors.js';
import { isPlainObject } from '../../schema.js';
import type { RowLayout } from '../../shaders/row-layout.js';
import { leavesOf, pathName, type ShaderType } from '../../shaders/types.js';
import type { BlockSlot, Slot, UniformTable } from '../../shaders/uniform-table.js';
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
import { NONE, type Packed, type PackedPart, type Rejected } from './packed.js';
import { findPath } from './paths.js';
import { quickPack } from './quick-pack.js';
import { copyUniforms, type Uniforms, type UniformValue } from './values.js';

type Checked = readonly [Slot, Sink];

function checkValue(name: string, type: ShaderType, value: unknown): Sink {
  const sink: Sink = { numbers: [], resources: [] };
  append(name, type, value, sink);
  return sink;
}

function checkMembers(slot: BlockSlot, name: string, value: Record<string, unknown>): Checked[] {
  const names = slot.info.members.map((member) => member.name);
  checkMemberNames(name, value, names);
  return slot.members.flatMap((member, index): Checked[] => {
    const given = Object.hasOwn(value, names[index]) ? value[names[index]] : undefined;
    if (given === undefined) return [];
    return [[member, checkValue(`${name}.${names[index]}`, member.info.type, given)]];
  });
}

function checkSlot(slot: Slot, name: string, value: unknown): Checked[] {
  if (slot.kind === 'uniform') return [[slot, checkValue(name, slot.info.type, value)]];
  if (slot.kind === 'block' && isPlainObject(value)) return checkMembers(slot, name, value);
  const wantsTexture = slot.kind === 'storage' && slot.info.texture;
  if (wantsTexture ? !isTextureValue(value) : kindOf(value) !== 'buffer') {
    if (slot.kind === 'block')
      throw wrongType(name, 'a block', 'an object of its members, or a buffer', value);
    throw wrongType(name, 'storage', wantsTexture ? 'a texture' : 'a buffer', value);
  }
  return [[slot, { numbers: [], resources: [value as GivenResource] }]];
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

/** Copies a slot's value, or a part of it, to its place in the row. */
function place(
  row: Sink,
  layout: RowLayout,
  part: Pick<PackedPart, 'offset' | 'resource'> & Sink,
  slot: Slot,
): void {
  const firstWord = layout.offsetOf(slot) + part.offset;
  const firstResource = layout.resourceOffsetOf(slot) + part.resource;
  part.numbers.forEach((number, at) => (row.numbers[firstWord + at] = number));
  part.resources.forEach((resource, at) => (row.resources[firstResource + at] = resource));
}

const orNone = <T>(items: readonly T[]): readonly T[] => (items.length > 0 ? items : NONE);

function assemble(
  table: UniformTable,
  wholes: ReadonlyMap<Slot, Sink>,
  parts: PackedPart[],
  rejected: readonly Rejected[],
): Packed {
  const layout = table.emptyLayout.with([...wholes.keys()]);
  const row: Sink = { numbers: layout.zeros(), resources: [] };
  for (const slot of layout.slots) {
    const { numbers, resources } = wholes.get(slot) as Sink;
    place(row, layout, { numbers, resources, offset: 0, resource: 0 }, slot);
  }
  // A smaller part wins over a larger one that holds it.
  parts.sort((a, b) => a.name.length - b.name.length || (a.name < b.name ? -1 : 1));
  for (const part of parts) if (layout.has(part.slot)) place(row, layout, part, part.slot);
  return {
    layout,
    numbers: row.numbers,
    resources: orNone(row.resources),
    rejected: orNone(rejected),
    parts: orNone(parts.filter(({ slot }) => !layout.has(slot))),
  };
}

/** One that contains itself stays as it is. Its draw is refused in any case. */
function copyOf(value: UniformValue | undefined): UniformValue | undefined {
  try {
    return copyUniforms({ value }).value;
  } catch {
    return value;
  }
}

function packAny(table: UniformTable, values: Uniforms, ignoreUnknown: boolean): Packed {
  const wholes = new Map<Slot, Sink>();
  const parts: PackedPart[] = [];
  const rejected: Rejected[] = [];
  for (const name of Object.keys(values)) {
    const value = values[name];
    const slot = table.byName.get(name);
    const path = slot || !/[.[]/.test(name) ? undefined : findPath(table, name);
    if (!slot && !path && !ignoreUnknown)
      rejected.push({
        name,
        value: copyOf(value),
        slotName: name,
        error: unknownUniform(table, name),
      });
    if (value === undefined) continue;
    try {
      if (path) parts.push({ ...path, name, ...checkValue(name, path.type, value) });
      for (const [given, checked] of slot ? checkSlot(slot, name, value) : []) {
        wholes.set(given, checked);
        // Of a block's buffer and its members, what is given later wins.
        wholes.delete(table.blockOf.get(given) as Slot);
      }
    } catch (error) {
      if (!(error instanceof DrawlistError)) throw error;
      rejected.push({ name, value: copyOf(value), slotName: path?.slot.name ?? name, error });
    }
  }
  return assemble(table, wholes, parts, rejected);
}

/** Never throws for a bad value. A scope sets `ignoreUnknown`, since it serves many shaders. */
export function pack(table: UniformTable, values: Uniforms, ignoreUnknown = false): Packed {
  return quickPack(table, values) ?? packAny(table, values, ignoreUnknown);
}

/** For a descriptor, whose place is known at once. */
export function packOrThrow(table: UniformTable, values: Uniforms): Packed {
  const packed = pack(table, values);
  if (packed.rejected.length > 0) throw packed.rejected[0].error;
  return packed;
}
