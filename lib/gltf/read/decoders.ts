/** Finds the decoders that a compressed model needs. */
import { DrawlistError } from '../../index.js';
import { DRACO, MESHOPT } from './extensions.js';
import type { Json } from './schema.js';

/** Decoders for compressed meshes. Each may also be a function that loads it when it is needed. */
export interface GltfDecoders {
  /** What `createDecoderModule()` of the package `draco3dgltf` gives. */
  readonly draco?: object | (() => Promise<object>);
  /** `MeshoptDecoder` of the package `meshoptimizer`. */
  readonly meshopt?: object | (() => Promise<object>);
}

export type DecoderName = keyof GltfDecoders;

/** A host's own way to get a decoder, and its words for how to supply a missing one. */
export interface DecoderSource {
  findDecoder(name: DecoderName): Promise<object | undefined>;
  decoderAdvice(name: DecoderName, packageName: string): string;
}

const CODECS = {
  draco: { extension: DRACO, packageName: 'draco3dgltf' },
  meshopt: { extension: MESHOPT, packageName: 'meshoptimizer' },
} as const;

/** For each part of the file that is compressed, whether the file also has it uncompressed. */
function fallbacks(json: Json, name: DecoderName): boolean[] {
  if (name === 'meshopt') {
    return json.bufferViews
      .filter((view) => view.extensions?.[MESHOPT])
      .map((view) => json.buffers[view.buffer].uri !== undefined);
  }
  return json.meshes
    .flatMap((mesh) => mesh.primitives)
    .filter((primitive) => primitive.extensions?.[DRACO])
    .map(({ attributes }) => json.accessors[attributes.POSITION]?.bufferView !== undefined);
}

/** `undefined` means that the file can be read without it. */
export async function decoderFor(
  json: Json,
  name: DecoderName,
  given: GltfDecoders,
  host: DecoderSource,
): Promise<object | undefined> {
  const parts = fallbacks(json, name);
  if (parts.length === 0) return undefined;
  const own = given[name];
  const decoder = await (typeof own === 'function' ? own() : (own ?? host.findDecoder(name)));
  await (decoder as { ready?: unknown } | undefined)?.ready;
  const { extension, packageName } = CODECS[name];
  const isNeeded = json.extensionsRequired.includes(extension) || parts.includes(false);
  if (decoder || !isNeeded) return decoder;
  const reason = `${extension} needs the package "${packageName}"; ${host.decoderAdvice(name, packageName)}`;
  throw new DrawlistError('unsupported', reason, { feature: extension });
}
