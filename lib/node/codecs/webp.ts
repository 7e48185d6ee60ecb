/** WebP through libwebp, after a look at the header that bounds its work. */
import { DrawlistError } from '../../errors.js';
import { checkSize, damaged, type StoredImage } from './image.js';
import { decodeWithWasm, type WasmDecoder } from './wasm.js';

/** The RIFF header, and the type and length of the first chunk. */
const HEADER_BYTES = 20;
const ANIMATION_FLAG = 0x02;

const LIBWEBP: WasmDecoder = {
  type: 'WebP',
  binary: '@jsquash/webp/codec/dec/webp_dec.wasm',
  script: () => import('@jsquash/webp/codec/dec/webp_dec.js'),
  options: [],
};

const fourteenBits = (value: number): number => value & 0x3fff;

/** The width and height in each kind of first chunk: lossy, lossless and extended. */
const SIZES = new Map<string, (chunk: Buffer) => number[]>([
  ['VP8 ', (chunk) => [6, 8].map((at) => fourteenBits(chunk.readUInt16LE(at)))],
  ['VP8L', (chunk) => [0, 14].map((shift) => fourteenBits(chunk.readUInt32LE(1) >>> shift) + 1)],
  ['VP8X', (chunk) => [4, 7].map((at) => chunk.readUIntLE(at, 3) + 1)],
]);

export function isWebp(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, 4) === 'RIFF' && bytes.toString('latin1', 8, 12) === 'WEBP';
}

export async function decodeWebp(bytes: Buffer): Promise<StoredImage> {
  if (bytes.length < 8 + bytes.readUInt32LE(4)) throw damaged('WebP', 'it is cut off');
  const kind = bytes.toString('latin1', 12, 16);
  const sizeOf = SIZES.get(kind);
  if (!sizeOf) throw damaged('WebP', 'it starts with no picture');
  // Padded, since a damaged chunk may end before its size does.
  const chunk = Buffer.concat([bytes.subarray(HEADER_BYTES)], 10);
  if (kind === 'VP8X' && chunk[0] & ANIMATION_FLAG) {
    throw new DrawlistError('image', 'the WebP file is animated; save one frame as a still');
  }
  const [width, height] = sizeOf(chunk);
  checkSize('WebP', width, height);
  return decodeWithWasm(LIBWEBP, bytes);
}
