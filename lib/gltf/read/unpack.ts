/** Has glTF Transform turn buffers into arrays: interleaved, compressed by Draco or by meshopt. */
import { Logger, WebIO, type GLTF, type TypedArray } from '@gltf-transform/core';
import {
  bytesIn,
  checkRanges,
  SIZES,
  sparseParts,
  type Accessor,
  type Buffers,
} from './buffers.js';
import type { DecoderName } from './decoders.js';
import { DRACO, MESHOPT } from './extensions.js';
import { budget, invalid } from './faults.js';
import type { Json } from './schema.js';

type Decoders = Readonly<Record<DecoderName, object | undefined>>;

/** Only what holds numbers. The parser is slow to build a graph of many nodes, and we need none. */
function dataOnly(json: Json, accessors: readonly Accessor[], decoders: Decoders): GLTF.IGLTF {
  const primitives = json.meshes
    .flatMap((mesh) => mesh.primitives)
    .filter(({ extensions }) => decoders.draco && extensions?.[DRACO])
    .map(({ attributes, indices, extensions }) => ({ attributes, indices, extensions }));
  return {
    asset: { version: '2.0' },
    extensionsUsed: [decoders.draco && DRACO, decoders.meshopt && MESHOPT].filter(Boolean),
    buffers: json.buffers.map(({ byteLength }, index) => ({ byteLength, uri: `${index}` })),
    bufferViews: json.bufferViews.map((view) => ({
      ...view,
      byteStride: view.byteStride || undefined,
    })),
    accessors: accessors.map((accessor) => ({ ...accessor, sparse: undefined })),
    meshes: [{ primitives }],
  } as GLTF.IGLTF;
}

async function parserFor({ draco, meshopt }: Decoders): Promise<WebIO> {
  const parser = new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT));
  if (!draco && !meshopt) return parser;
  const { EXTMeshoptCompression, KHRDracoMeshCompression } = await import('./codecs.js');
  return parser
    .registerExtensions([EXTMeshoptCompression, KHRDracoMeshCompression])
    .registerDependencies({ 'draco3d.decoder': draco, 'meshopt.decoder': meshopt });
}

function putSparse(array: TypedArray, [indices, values]: TypedArray[], place: string): void {
  const size = values.length / indices.length;
  indices.forEach((element: number, index: number) => {
    if (element * size >= array.length) {
      throw invalid(place, `it replaces element ${element} of ${array.length / size}`);
    }
    array.set(values.subarray(index * size, (index + 1) * size), element * size);
  });
}

/** The numbers of each accessor, tightly packed and in their own type. */
export async function unpackAccessors(
  file: Json,
  buffers: Buffers,
  decoders: Decoders,
): Promise<TypedArray[]> {
  const plainViews = file.bufferViews.map((view) => ({ ...view, extensions: undefined }));
  const json = decoders.meshopt ? file : { ...file, bufferViews: plainViews };
  checkRanges(json, buffers);
  for (const primitive of json.meshes.flatMap((mesh) => mesh.primitives)) {
    const view = primitive.extensions?.[DRACO]?.bufferView;
    if (view !== undefined) bytesIn(buffers, json.bufferViews[view], `bufferViews[${view}]`);
  }

  // Sparse parts are read as accessors of their own, since the parser does not check their indices.
  const parts = json.accessors.flatMap((one) => (one.sparse ? sparseParts(one, one.sparse) : []));
  const accessors = [...json.accessors, ...parts];
  const resources = Object.fromEntries(
    buffers.flatMap((bytes, index) => (bytes ? [[index, bytes as Uint8Array<ArrayBuffer>]] : [])),
  );
  const parser = await parserFor(decoders);
  const data = dataOnly(json, accessors, decoders);
  const document = await parser.readJSON({ json: data, resources }).catch((error: unknown) => {
    const fault = `its compressed data is damaged (${(error as Error).message ?? error})`;
    throw invalid(data.extensionsUsed?.join(' or '), fault, error);
  });
  const arrays = document
    .getRoot()
    .listAccessors()
    .map((accessor) => accessor.getArray() as TypedArray);

  const spend = budget('numbers');
  let nextPart = json.accessors.length;
  return json.accessors.map(({ sparse, type }, index) => {
    const [array, place] = [arrays[index], `accessors[${index}]`];
    // Draco's data has a size of its own, whatever the accessor says.
    spend(array.length, place);
    if (array.length % SIZES[type] !== 0)
      throw invalid(place, `its data is not of the type ${type}`);
    if (sparse) putSparse(array, arrays.slice(nextPart, (nextPart += 2)), `${place}.sparse`);
    return array;
  });
}
