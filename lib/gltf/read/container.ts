/** Takes the JSON, and the binary chunk if there is one, out of a .glb or .gltf file. */
import { DrawlistError } from '../../index.js';
import { shown } from '../checks.js';
import { checkLimit, invalid } from './faults.js';

export interface Container {
  readonly json: unknown;
  readonly binary?: Uint8Array;
}

const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

const ascii = (bytes: Uint8Array, start: number, length: number): string =>
  String.fromCharCode(...bytes.subarray(start, start + length));

/** glTF is UTF-8, but an editor on Windows may have saved it as UTF-16. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xfe || (first === 0 && second > 0)) return 'utf-16be';
  return second === 0xfe || (first > 0 && second === 0) ? 'utf-16le' : 'utf-8';
}

function decode(bytes: Uint8Array, warnings: Set<string>): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    warnings.add('its JSON is not UTF-8, so names with accents are misread; save it as UTF-8');
    return new TextDecoder().decode(bytes);
  }
}

function parseJson(bytes: Uint8Array, warnings: Set<string>): unknown {
  checkLimit('jsonBytes', bytes.length, 'JSON');
  const text = decode(bytes, warnings);
  if (!text.trimStart().startsWith('{')) {
    const found = text === '' ? 'it is empty' : `it starts with ${shown(text.slice(0, 24))}`;
    throw new DrawlistError(
      'invalid-value',
      `it is not glTF (${found}); give a .glb or .gltf file`,
    );
  }
  try {
    // Some exporters pad the chunk with zeros instead of spaces.
    let end = text.length;
    while (text[end - 1] === '\0') end--;
    return JSON.parse(text.slice(0, end));
  } catch (error) {
    throw invalid('JSON', `it is cut off or damaged (${(error as Error).message})`, error);
  }
}

function readGlb(bytes: Uint8Array, warnings: Set<string>): Container {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const need = (end: number, place: string): void => {
    if (end <= bytes.length) return;
    throw invalid(place, `it is cut off: the file has ${bytes.length} bytes, and needs ${end}`);
  };
  need(HEADER_BYTES, 'header');
  const [version, length] = [4, 8].map((at) => view.getUint32(at, true));
  if (version !== 2) {
    const reason = `it is version ${version} of binary glTF; convert it to glTF 2.0`;
    throw new DrawlistError('unsupported', reason, { place: 'header', feature: 'gltf-version' });
  }

  function chunkAt(at: number, place: string): { type: string; data: Uint8Array; end: number } {
    const start = at + CHUNK_HEADER_BYTES;
    need(start, place);
    const end = start + view.getUint32(at, true);
    need(end, place);
    return { type: ascii(bytes, at + 4, 4), data: bytes.subarray(start, end), end };
  }
  const first = chunkAt(HEADER_BYTES, 'JSON chunk');
  if (first.type !== 'JSON') throw invalid('JSON chunk', `its type is ${shown(first.type)}`);
  const second = first.end < length ? chunkAt(first.end, 'binary chunk') : undefined;
  need(length, 'header');
  return {
    json: parseJson(first.data, warnings),
    binary: second?.type === 'BIN\0' ? second.data : undefined,
  };
}

export function readContainer(bytes: Uint8Array, warnings: Set<string>): Container {
  return ascii(bytes, 0, 4) === 'glTF'
    ? readGlb(bytes, warnings)
    : { json: parseJson(bytes, warnings) };
}
