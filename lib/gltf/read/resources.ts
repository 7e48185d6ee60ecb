/** The bytes that a model's URIs stand for. */
import { DrawlistError } from '../../index.js';
import { placed, shown } from '../checks.js';
import { budget, invalid } from './faults.js';

/** Gives the bytes of a URI in a model, exactly as the model spells it. */
export type Resolver = (
  uri: string,
) => Uint8Array | ArrayBuffer | Blob | Promise<Uint8Array | ArrayBuffer | Blob>;

/** Reads a URI for the part of the model that `place` names. */
export type ReadUri = (uri: string, place: string) => Promise<Uint8Array>;

/** A copy, since the caller may reuse its memory while pictures are decoded. Anything but bytes gives `undefined`. */
export async function toBytes(source: unknown): Promise<Uint8Array | undefined> {
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength).slice();
  }
  // By tag, since a test runner or a frame has classes of its own.
  const tag = (source as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag];
  if (tag === 'Blob' || tag === 'File') return new Uint8Array(await (source as Blob).arrayBuffer());
  return tag?.endsWith('ArrayBuffer') ? new Uint8Array(source as ArrayBuffer).slice() : undefined;
}

export function outsideFolder(uri: string): DrawlistError {
  const fix = 'move it there, or give loadGltf a resolve function';
  return new DrawlistError('file', `${shown(uri)} is not in the model's own folder; ${fix}`);
}

/** For a model that was given as bytes. */
export function noFolder(uri: string): never {
  const fix = "give loadGltf the model's path or URL, or a resolve function";
  throw new DrawlistError('file', `${shown(uri)} is a file of its own; ${fix}`);
}

export const isDataUri = (uri: unknown): uri is string =>
  typeof uri === 'string' && /^data:/i.test(uri);

export function decodeDataUri(uri: string): Uint8Array {
  const start = uri.indexOf(',') + 1;
  if (!/;base64,$/i.test(uri.slice(0, start))) throw invalid(undefined, 'its data is not base64');
  let text: string;
  try {
    text = atob(uri.slice(start));
  } catch (error) {
    throw invalid(undefined, 'its base64 is damaged', error);
  }
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

async function resolved(resolve: Resolver, uri: string): Promise<Uint8Array> {
  let given: unknown;
  try {
    given = await resolve(uri);
  } catch (error) {
    if (error instanceof DrawlistError) throw error;
    throw new DrawlistError('file', `cannot read ${shown(uri)}: ${error}`, { cause: error });
  }
  const bytes = await toBytes(given);
  if (bytes) return bytes;
  const reason = `resolve must give the bytes of ${shown(uri)}, got ${shown(given)}`;
  throw new DrawlistError('file', reason);
}

/** Each URI is read once, and all of them count against one limit. */
export function uriReader(resolve: Resolver): ReadUri {
  const spend = budget('fileBytes');
  const known = new Map<string, Uint8Array>();
  return async (uri, place) => {
    let bytes = known.get(uri);
    if (bytes) return bytes;
    try {
      bytes = isDataUri(uri) ? decodeDataUri(uri) : await resolved(resolve, uri);
    } catch (error) {
      throw placed(place, error);
    }
    spend(bytes.length, place);
    known.set(uri, bytes);
    return bytes;
  };
}
