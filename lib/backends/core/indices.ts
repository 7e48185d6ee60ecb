/** Rewrites any topology as a plain list of 32-bit indices, for what an API cannot draw as it is. */
import { indexValues, largestIndex, type Contents } from '../../plan/contents.js';
import type { Run } from '../../plan/plan.js';
import type { Topology } from '../../descriptors/vertex-formats.js';
import { DrawlistError } from '../../errors.js';

export type ListTopology = 'point-list' | 'line-list' | 'triangle-list';

export function listTopologyOf(topology: Topology): ListTopology {
  return `${topology.split('-')[0]}-list` as ListTopology;
}

/** How many primitives `n` vertices make, and which of them form primitive `i`, in GL's order. */
const ASSEMBLY: Readonly<
  Record<Topology, [(n: number) => number, (i: number, n: number) => number[]]>
> = {
  'point-list': [(n) => n, (i) => [i]],
  'line-list': [(n) => n >> 1, (i) => [2 * i, 2 * i + 1]],
  'line-strip': [(n) => n - 1, (i) => [i, i + 1]],
  'line-loop': [(n) => (n > 1 ? n : 0), (i, n) => [i, (i + 1) % n]],
  'triangle-list': [(n) => Math.floor(n / 3), (i) => [3 * i, 3 * i + 1, 3 * i + 2]],
  'triangle-strip': [(n) => n - 2, (i) => (i % 2 === 0 ? [i, i + 1, i + 2] : [i + 1, i, i + 2])],
  'triangle-fan': [(n) => n - 2, (i) => [0, i + 1, i + 2]],
};

/** How many indices the list of `count` vertices has, if none of them restarts it. */
export function listLength(topology: Topology, count: number): number {
  const [primitivesOf, cornersOf] = ASSEMBLY[topology];
  return Math.max(0, primitivesOf(count)) * cornersOf(0, count).length;
}

const MAX_REWRITTEN = 2 ** 25;

type Drawn = Pick<Run, 'topology' | 'first' | 'count' | 'input'>;

function verticesOf(
  { first, count, input }: Drawn,
  contents: Contents | undefined,
): ArrayLike<number> {
  if (count > MAX_REWRITTEN) {
    const reason =
      `count is ${count}, but this backend must rewrite the draw as a list, ` +
      `and does so for at most ${MAX_REWRITTEN}; split the draw`;
    throw new DrawlistError('limit', reason);
  }
  if (!input.indices) return Uint32Array.from({ length: count }, (_, index) => first + index);
  const values = contents && indexValues(contents, input.indices, first, count);
  if (values) return values;
  const reason =
    'these indices must be rewritten for this backend, but a shader wrote them; ' +
    'use a list topology of 32-bit indices, and no flat varyings';
  throw new DrawlistError('unsupported', reason, { feature: 'rewritten-indices' });
}

/**
 * The list that draws the same primitives. `contents` are the index buffer's, if there is one. With
 * `lastFirst` each primitive is rotated, so that an API which takes flat values from the first vertex
 * gets those of GL's last.
 */
export function listIndices(
  drawn: Drawn,
  contents: Contents | undefined,
  lastFirst = false,
): Uint32Array<ArrayBuffer> {
  const { topology, input } = drawn;
  const vertices = verticesOf(drawn, contents);
  const restart = input.indices && !topology.endsWith('list') ? largestIndex(input.indices) : -1;
  const [primitivesOf, cornersOf] = ASSEMBLY[topology];
  const list: number[] = [];
  for (let start = 0, end = 0; start < vertices.length; start = ++end) {
    while (end < vertices.length && vertices[end] !== restart) end++;
    for (let primitive = 0; primitive < primitivesOf(end - start); primitive++) {
      const corners = cornersOf(primitive, end - start);
      if (lastFirst) corners.unshift(corners.pop() as number);
      for (const corner of corners) list.push(vertices[start + corner]);
    }
  }
  return new Uint32Array(list);
}

/** Equal for calls of `listIndices` that give the same list, `lastFirst` aside. */
export function listIndicesKey(
  { topology, first, count, input }: Drawn,
  contents: Contents | undefined,
): string {
  return `${topology} ${first} ${count} ${contents?.version} ${input.indices?.format} ${input.indices?.offset}`;
}
