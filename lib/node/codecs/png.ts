/** PNG through pngjs, behind the checks that it does not make itself. */
import { inflateSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { checkSize, damaged, decoding, type StoredImage } from './image.js';

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
/** A chunk's length, type and checksum. */
const CHUNK_FRAME = 12;
/** Where the signature and IHDR end. */
const HEADER_END = 33;
/** A text chunk, with its length and checksum. It tells `matchImage` how to compare the file. */
const WAS_PREMULTIPLIED = Buffer.from(
  '\0\0\0\x2atEXtComment\0Converted from premultiplied alpha\x64\x3b\xcf\xf5',
  'latin1',
);
const MAX_CHUNKS = 2 ** 20;
const COLOR_TYPES = new Map([
  [0, { channels: 1, depths: [1, 2, 4, 8, 16] }],
  [2, { channels: 3, depths: [8, 16] }],
  [3, { channels: 1, depths: [1, 2, 4, 8] }],
  [4, { channels: 2, depths: [8, 16] }],
  [6, { channels: 4, depths: [8, 16] }],
]);
/** The first column and row of each pass, and its steps across and down. */
const ONE_PASS = [[0, 0, 1, 1]];
// prettier-ignore
const ADAM7 = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

interface Chunks {
  readonly byType: ReadonlyMap<string, readonly Buffer[]>;
  /** Where IEND ends. Browsers ignore what follows, and pngjs does not. */
  readonly end: number;
}

export function isPng(bytes: Buffer): boolean {
  return SIGNATURE.equals(bytes.subarray(0, SIGNATURE.length));
}

function readChunks(bytes: Buffer): Chunks {
  const byType = new Map<string, Buffer[]>();
  let end = SIGNATURE.length;
  for (let count = 0; !byType.has('IEND'); count++) {
    const start = end;
    end += CHUNK_FRAME;
    if (end <= bytes.length) end += bytes.readUInt32BE(start);
    if (end > bytes.length) throw damaged('PNG', 'it is cut off');
    if (count === MAX_CHUNKS) throw damaged('PNG', `it has over ${MAX_CHUNKS} chunks`);
    const type = bytes.toString('latin1', start + 4, start + 8);
    const sameType = byType.get(type) ?? [];
    sameType.push(bytes.subarray(start + 8, end - 4));
    byType.set(type, sameType);
  }
  return { byType, end };
}

/** How many bytes the image data must inflate to. */
function rawLength(header: Buffer): number {
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  checkSize('PNG', width, height);
  const [depth, colorType, , , interlaced] = header.subarray(8);
  const layout = COLOR_TYPES.get(colorType);
  if (!layout?.depths.includes(depth)) {
    throw damaged('PNG', `there is no colour type ${colorType} with ${depth} bits`);
  }
  let length = 0;
  for (const [x, y, across, down] of interlaced ? ADAM7 : ONE_PASS) {
    const columns = Math.ceil((width - x) / across);
    const rows = Math.ceil((height - y) / down);
    if (columns > 0) length += rows * (1 + Math.ceil((columns * layout.channels * depth) / 8));
  }
  return length;
}

/** pngjs inflates interlaced data without bound, and pads short data with stale memory. */
function checkImageData(parts: readonly Buffer[], expected: number): void {
  let length = Infinity;
  try {
    length = inflateSync(Buffer.concat(parts), { maxOutputLength: expected }).length;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') throw error;
  }
  if (length === expected) return;
  throw damaged('PNG', `it holds ${length < expected ? 'less' : 'more'} data than its size needs`);
}

/** pngjs turns the transparent colour black, which would show as a fringe once filtered. */
function restoreTransparentColor(
  data: StoredImage['data'],
  key: readonly number[],
  depth: number,
): void {
  const largest = 2 ** (8 * data.BYTES_PER_ELEMENT) - 1;
  const color = [0, 1, 2].map((at) =>
    Math.round((key[at % key.length] * largest) / (2 ** depth - 1)),
  );
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + 3] === 0) data.set(color, at);
  }
}

/** With `keep16Bits`, a file of that depth gives a `Uint16Array`. */
export function decodePng(bytes: Buffer, keep16Bits = false): StoredImage {
  return decoding('PNG', () => {
    if (!isPng(bytes)) throw damaged('PNG', 'it does not start as one');
    const { byType, end } = readChunks(bytes);
    const headers = byType.get('IHDR') ?? [];
    if (headers.length !== 1 || headers[0].length !== 13) {
      throw damaged('PNG', 'it does not have exactly one whole header');
    }
    checkImageData(byType.get('IDAT') ?? [], rawLength(headers[0]));
    const skipRescale = keep16Bits && headers[0][8] === 16;
    const png = PNG.sync.read(bytes.subarray(0, end), { skipRescale });
    const { transColor } = png as { transColor?: number[] };
    if (transColor) restoreTransparentColor(png.data, transColor, png.depth);
    return { width: png.width, height: png.height, data: png.data, exif: byType.get('eXIf')?.[0] };
  });
}

/** The bytes of a PNG file, from 8-bit RGBA with the top row first. */
export function encodeRgba({ width, height, data }: StoredImage, isConverted: boolean): Uint8Array {
  const rows = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  const file = PNG.sync.write({ width, height, data: rows } as PNG, {
    deflateLevel: 6,
    deflateStrategy: 0,
  });
  if (!isConverted) return file;
  return Buffer.concat([
    file.subarray(0, HEADER_END),
    WAS_PREMULTIPLIED,
    file.subarray(HEADER_END),
  ]);
}

/** Whether `encodeRgba` wrote the file from colours that had been divided by their alpha. */
export function wasPremultiplied(bytes: Buffer): boolean {
  return WAS_PREMULTIPLIED.equals(
    bytes.subarray(HEADER_END, HEADER_END + WAS_PREMULTIPLIED.length),
  );
}
