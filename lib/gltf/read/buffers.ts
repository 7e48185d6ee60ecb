/** Reads a model's buffers, and checks that every view and accessor stays inside its own. */
import { MESHOPT } from './extensions.js';
import { budget, invalid } from './faults.js';
import type { ReadUri } from './resources.js';
import type { Json } from './schema.js';

type Range = Pick<Json['bufferViews'][number], 'buffer' | 'byteOffset' | 'byteLength'>;
export type Accessor = Json['accessors'][number];

/** A buffer that only stands for what is unpacked into it has no bytes. */
export type Buffers = readonly (Uint8Array | undefined)[];

export const SIZES = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 };
const COMPONENT_BYTES = { 5120: 1, 5121: 1, 5122: 2, 5123: 2, 5125: 4, 5126: 4 };

export async function readBuffers(
  json: Json,
  binary: Uint8Array | undefined,
  readUri: ReadUri,
): Promise<Buffers> {
  const buffers: (Uint8Array | undefined)[] = [];
  for (const [index, { uri, byteLength }] of json.buffers.entries()) {
    const place = `buffers[${index}]`;
    const own = index === 0 ? binary : undefined;
    const bytes = uri === undefined ? own : await readUri(uri, place);
    if (bytes && bytes.length < byteLength) {
      throw invalid(place, `it is cut off: it has ${bytes.length} of its ${byteLength} bytes`);
    }
    buffers.push(bytes);
  }
  return buffers;
}

export function bytesIn(buffers: Buffers, range: Range, place: string): Uint8Array {
  const { buffer, byteOffset, byteLength } = range;
  const bytes = buffers[buffer];
  if (!bytes) throw invalid(place, `buffers[${buffer}] has no URI, and no binary chunk`);
  const end = byteOffset + byteLength;
  if (end <= bytes.length) return bytes.subarray(byteOffset, end);
  throw invalid(place, `it ends at byte ${end}, but buffers[${buffer}] has ${bytes.length}`);
}

/** Gives the length of each view, once it is unpacked. */
function checkViews(json: Json, buffers: Buffers): number[] {
  const spend = budget('unpackedBytes');
  return json.bufferViews.map((view, index) => {
    const place = `bufferViews[${index}]`;
    const packed = view.extensions?.[MESHOPT];
    const { length } = bytesIn(buffers, packed ?? view, place);
    if (!packed) return length;
    spend(packed.count * packed.byteStride, place);
    return packed.count * packed.byteStride;
  });
}

/** The parser trusts all of this, and would read a neighbour's bytes or allocate without end. */
export function checkRanges(json: Json, buffers: Buffers): void {
  const lengths = checkViews(json, buffers);
  const spend = budget('numbers');

  function checkRange(accessor: Accessor, place: string): void {
    const { bufferView, byteOffset, count, type, componentType } = accessor;
    if (bufferView === undefined) return;
    const bytes = SIZES[type] * COMPONENT_BYTES[componentType];
    const stride = json.bufferViews[bufferView].byteStride || bytes;
    if (stride < bytes) {
      throw invalid(place, `its elements have ${bytes} bytes, but lie only ${stride} apart`);
    }
    const end = byteOffset + stride * (count - 1) + bytes;
    if (end <= lengths[bufferView]) return;
    const has = `bufferViews[${bufferView}] has ${lengths[bufferView]}`;
    throw invalid(place, `its ${count} elements end at byte ${end}, but ${has}`);
  }

  json.accessors.forEach((accessor, index) => {
    const place = `accessors[${index}]`;
    const { count, type, sparse } = accessor;
    checkRange(accessor, place);
    spend((count + (sparse?.count ?? 0)) * SIZES[type], place);
    if (!sparse) return;
    const [indices, values] = sparseParts(accessor, sparse);
    checkRange(indices, `${place}.sparse.indices`);
    checkRange(values, `${place}.sparse.values`);
  });
}

/** The indices and the values of a sparse accessor, as plain accessors. */
export function sparseParts(
  accessor: Accessor,
  { count, indices, values }: NonNullable<Accessor['sparse']>,
): [Accessor, Accessor] {
  const plain = { ...accessor, count, sparse: undefined };
  return [
    { ...plain, ...indices, type: 'SCALAR' },
    { ...plain, ...values },
  ];
}
