/** Loading models and environments, for any host. */
import * as z from 'zod/mini';
import { DrawlistError, type Pixels } from '../index.js';
import { checked, options, placed, shown, valueThat } from './checks.js';
import type { Gltf } from './gltf.js';
import { environmentOf, panoramaSchema, type Environment } from './light/environment.js';
import { decodeRadiance } from './light/radiance.js';
import type { DecoderSource, GltfDecoders } from './read/decoders.js';
import { readModel } from './read/model.js';
import { decodeDataUri, isDataUri, noFolder, toBytes, type Resolver } from './read/resources.js';

/** What differs between Node and a browser. */
export interface Host extends DecoderSource {
  read(address: string | URL): Promise<Uint8Array>;
  /** Reads the files in the folder of this one, and no others. */
  resolverFor(address: string | URL): Resolver;
  decodeImage(bytes: Uint8Array): Promise<Pixels>;
}

/** A path in Node, a URL in a browser, or the file's bytes, also as a `data:` URL. */
export type FileSource = string | URL | Blob | ArrayBufferLike | ArrayBufferView;

/** What `loadGltf` takes after the file. */
export interface LoadGltfOptions {
  /** Gives the bytes of each URI in the model. Default: only files in the model's own folder are read. */
  readonly resolve?: Resolver;
  /** In Node, the default is the packages that are installed. */
  readonly decoders?: GltfDecoders;
}

const decoder = z.optional(valueThat<object>('a decoder', (value) => Object(value) === value));
const loadSchema = options({
  resolve: z.optional(valueThat<Resolver>('a function', (value) => typeof value === 'function')),
  decoders: z.optional(options({ draco: decoder, meshopt: decoder })),
});

function isAddress(source: unknown): source is string | URL {
  if (isDataUri(source)) return false;
  return typeof source === 'string' || Object.prototype.toString.call(source) === '[object URL]';
}

/** Reads the source, and gives any error of `use` its name. */
async function withBytes<T>(
  host: Host,
  source: unknown,
  caller: string,
  use: (bytes: Uint8Array) => T,
): Promise<Awaited<T>> {
  const name = isAddress(source) ? String(source) : (source as File | undefined)?.name;
  try {
    if (isDataUri(source)) return await use(decodeDataUri(source));
    const bytes = await (isAddress(source) ? host.read(source) : toBytes(source));
    if (bytes) return await use(bytes);
    const reason = `give a path, a URL, a Blob or a file's bytes, got ${shown(source)}`;
    throw new DrawlistError('invalid-value', reason);
  } catch (error) {
    throw placed(name || caller, error);
  }
}

export async function loadGltfOn(host: Host, source: FileSource, given: unknown): Promise<Gltf> {
  // `paths.map(loadGltf)` gives an index.
  const own = checked(loadSchema, typeof given === 'number' ? {} : (given ?? {}), 'loadGltf');
  return withBytes(host, source, 'loadGltf', (bytes) =>
    readModel(bytes, {
      ...host,
      resolve: own.resolve ?? (isAddress(source) ? host.resolverFor(source) : noFolder),
      decoders: own.decoders ?? {},
    }),
  );
}

export async function loadEnvironmentOn(
  host: Host,
  source: FileSource | Pixels,
): Promise<Environment> {
  if (typeof source === 'object' && source !== null && 'format' in source) {
    return environmentOf(checked(panoramaSchema, source, 'loadEnvironment'));
  }
  return withBytes(host, source, 'loadEnvironment', (bytes) =>
    environmentOf(decodeRadiance(bytes)),
  );
}
