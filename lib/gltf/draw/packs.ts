/**
 * Small meshes with one material are copied into shared buffers. Their draws then differ only in a
 * range, so backends merge them, where each would otherwise need a call and a change of buffers.
 */
import type { Gltf, Primitive, Values } from '../gltf.js';
import { memo } from '../memo.js';

/** Where a primitive lies in a pack. */
export interface Packed {
  readonly pack: Primitive;
  readonly first: number;
  readonly count: number;
}

/** Fewer draws than this cost too little to be worth a copy. */
const LEAST_PRIMITIVES = 16;
/** A larger mesh keeps the GPU busy for longer than its call takes. */
const MOST_VERTICES = 2048;
/** A mesh on more nodes than this merges as instances. */
const MOST_USES = 3;
/** What 16-bit indices reach. */
const PACK_VERTICES = 0xffff;

const verticesOf = ({ attributes }: Primitive): number => attributes.position.count;

function isPackable(primitive: Primitive): boolean {
  const { topology, targets, influences, indices } = primitive;
  const isRigid = targets.length === 0 && influences.length === 0;
  const isSmall =
    verticesOf(primitive) <= MOST_VERTICES && (indices?.length ?? 0) <= 6 * MOST_VERTICES;
  return topology === 'triangle-list' && isRigid && isSmall;
}

/** The primitives that can share buffers, in groups that each fit one pack. */
function groupsOf({ nodes }: Gltf): Primitive[][] {
  const drawn = nodes.flatMap((node) => node.primitives);
  // By positions, since many primitives may have one accessor, and each would get a copy of it.
  const uses = new Map<Values, number>();
  for (const { attributes } of drawn) {
    uses.set(attributes.position, (uses.get(attributes.position) ?? 0) + 1);
  }
  const open = new Map<string, { members: Primitive[]; vertices: number }>();
  const groups: Primitive[][] = [];
  for (const primitive of new Set(drawn)) {
    const { attributes, material } = primitive;
    if (!isPackable(primitive) || (uses.get(attributes.position) ?? 0) > MOST_USES) continue;
    const key = `${material} ${Object.entries(attributes).map(([name, { size }]) => name + size)}`;
    let group = open.get(key);
    if (!group || group.vertices + verticesOf(primitive) > PACK_VERTICES) {
      open.set(key, (group = { members: [], vertices: 0 }));
      groups.push(group.members);
    }
    group.members.push(primitive);
    group.vertices += verticesOf(primitive);
  }
  return groups.filter((members) => members.length >= LEAST_PRIMITIVES);
}

function joined(parts: readonly Values[]): Values {
  const [{ size }] = parts;
  const count = parts.reduce((sum, part) => sum + part.count, 0);
  const data = new Float32Array(count * size);
  let at = 0;
  for (const part of parts) {
    data.set(part.data, at);
    at += part.data.length;
  }
  return { data, size, count };
}

function packOf(members: readonly Primitive[]): [Primitive, Packed][] {
  const indices: number[] = [];
  let firstVertex = 0;
  const ranges = members.map((member) => {
    const first = indices.length;
    for (const index of member.indices ?? Array(verticesOf(member)).keys())
      indices.push(firstVertex + index);
    firstVertex += verticesOf(member);
    return { first, count: indices.length - first };
  });
  const [leader] = members;
  const attributes = Object.keys(leader.attributes).map((name) => [
    name,
    joined(members.map((member) => member.attributes[name])),
  ]);
  const pack = {
    ...leader,
    label: `${leader.label} and ${members.length - 1} more`,
    attributes: Object.fromEntries(attributes),
    indices: Uint16Array.from(indices),
  };
  return members.map((member, index) => [member, { pack, ...ranges[index] }]);
}

const known = memo<ReadonlyMap<Primitive, Packed>>();

export function packsOf(gltf: Gltf): ReadonlyMap<Primitive, Packed> {
  return known(gltf.nodes, () => new Map(groupsOf(gltf).flatMap(packOf)));
}
