/** Files, pictures and decoders in a page or a worker. */
import { loadImage } from '../../browser/index.js';
import { DrawlistError } from '../../index.js';
import type { Host } from '../load.js';
import { outsideFolder } from '../read/resources.js';

async function fetchBytes(address: string | URL): Promise<Uint8Array> {
  try {
    const response = await fetch(address);
    if (!response.ok) throw new Error(`status ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  } catch (error) {
    const fix = 'check the address, and CORS if it has another origin';
    const reason = `cannot fetch ${address} (${(error as Error).message}); ${fix}`;
    throw new DrawlistError('file', reason, { cause: error });
  }
}

/** A request from the page carries the user's cookies, so a model may not choose where it goes. */
function fetchBeside(model: string | URL, uri: string): Promise<Uint8Array> {
  const folder = new URL('.', new URL(model, globalThis.document?.baseURI ?? location.href));
  const address = new URL(uri, folder);
  // Some servers take an escaped slash for a plain one.
  const isInside = address.href.startsWith(folder.href) && !/%(2f|5c)/i.test(uri);
  if (!isInside) throw outsideFolder(uri);
  return fetchBytes(address);
}

export const browserHost: Host = {
  read: fetchBytes,
  resolverFor: (address) => (uri) => fetchBeside(address, uri),
  decodeImage: (bytes) => loadImage(bytes),
  // Importing them here would break the build of every page that has not installed them.
  findDecoder: async () => undefined,
  decoderAdvice: (name) => `give loadGltf its decoder as decoders.${name}`,
};
