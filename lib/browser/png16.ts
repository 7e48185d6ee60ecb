/** Decodes PNG files of 16 bits a sample, which browsers cut to 8. */
import type { Pixels } from '../descriptors/pixels.js';

const SIGNATURE_BYTES = 8;
const MAX_SAMPLE = 65535;

/** For each colour type, the stored samples that give red, green, blue and, if it has it, alpha. */
const SAMPLES: Readonly<Record<number, readonly number[]>> = {
  0: [0, 0, 0],
  2: [0, 1, 2],
  4: [0, 0, 0, 1],
  6: [0, 1, 2, 3],
};

/** The first column and row of each pass of an interlaced file, and its steps across and down. */
// prettier-ignore
const ADAM7 = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

/** Exif's entry for an orientation other than upright, as hexadecimal in either byte order. */
const TURNED = /011200030000000100(0[2-8])|1201030001000000(0[2-8])00/;

type Bytes = Uint8Array<ArrayBuffer>;

const viewOf = (bytes: Bytes): DataView => new DataView(bytes.buffer, bytes.byteOffset);

function chunksOf(file: Bytes, type: string): Bytes[] {
  const found: Bytes[] = [];
  for (let at = SIGNATURE_BYTES; ;) {
    const end = at + 8 + viewOf(file).getUint32(at);
    const name = String.fromCharCode(...file.subarray(at + 4, at + 8));
    if (name === 'IEND') return found;
    if (name === type) found.push(file.subarray(at + 8, end));
    at = end + 4;
  }
}

async function inflate(parts: Bytes[], length: number): Promise<Bytes> {
  const reader = new Blob(parts)
    .stream()
    .pipeThrough(new DecompressionStream('deflate'))
    .getReader();
  const bytes = new Uint8Array(length);
  let filled = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    if (filled + part.value.length > length)
      throw new Error('it holds more data than its size needs');
    bytes.set(part.value, filled);
    filled += part.value.length;
  }
  if (filled < length) throw new Error('it holds less data than its size needs');
  return bytes;
}

function paeth(left: number, above: number, corner: number): number {
  const toLeft = Math.abs(above - corner);
  const toAbove = Math.abs(left - corner);
  const toCorner = Math.abs(left + above - 2 * corner);
  if (toLeft <= toAbove && toLeft <= toCorner) return left;
  return toAbove <= toCorner ? above : corner;
}

/** What each filter type predicts for a byte, from the same byte of three neighbouring pixels. */
const FILTERS: readonly (typeof paeth)[] = [
  () => 0,
  (left) => left,
  (_left, above) => above,
  (left, above) => (left + above) >> 1,
  paeth,
];

function unfilter(row: Bytes, above: Bytes, filter: number, pixelBytes: number): void {
  const predict = FILTERS[filter];
  if (!predict) throw new Error(`there is no filter type ${filter}`);
  for (let at = 0; at < pixelBytes; at++) row[at] += predict(0, above[at], 0);
  for (let at = pixelBytes; at < row.length; at++)
    row[at] += predict(row[at - pixelBytes], above[at], above[at - pixelBytes]);
}

/** Throws a plain error with the reason if the file cannot be read. */
export async function decodePng16(file: Bytes): Promise<Pixels> {
  const [exif = []] = chunksOf(file, 'eXIf');
  if (TURNED.test(Array.from(exif, (byte) => byte.toString(16).padStart(2, '0')).join('')))
    throw new Error('it is stored turned, with an Exif orientation');
  const [header] = chunksOf(file, 'IHDR');
  const [width, height] = [0, 4].map((at) => viewOf(header).getUint32(at));
  const [, colorType, , , isInterlaced] = header.subarray(8);
  const samples = SAMPLES[colorType];
  const pixelBytes = 2 * new Set(samples).size;
  const [transparent] = chunksOf(file, 'tRNS');

  const passes = (isInterlaced ? ADAM7 : [[0, 0, 1, 1]])
    .filter(([left]) => left < width)
    .map(([left, top, across, down]) => {
      const rowBytes = Math.ceil((width - left) / across) * pixelBytes;
      return { left, top, across, down, rowBytes, rows: Math.ceil((height - top) / down) };
    });
  const length = passes.reduce((sum, { rows, rowBytes }) => sum + rows * (1 + rowBytes), 0);
  const stored = await inflate(chunksOf(file, 'IDAT'), length);

  const data = new Float32Array(width * height * 4);
  const writePixel = (row: Bytes, from: number, to: number): void => {
    const isClear = transparent?.every((byte, index) => byte === row[from + index]);
    data[to + 3] = isClear ? 0 : 1;
    for (let channel = 0; channel < samples.length; channel++) {
      const at = from + 2 * samples[channel];
      data[to + channel] = (row[at] * 256 + row[at + 1]) / MAX_SAMPLE;
    }
  };
  let start = 0;
  for (const { left, top, across, down, rowBytes } of passes) {
    let above = new Uint8Array(rowBytes);
    for (let y = top; y < height; y += down) {
      const row = stored.subarray(start + 1, start + 1 + rowBytes);
      unfilter(row, above, stored[start], pixelBytes);
      for (let x = left, from = 0; x < width; x += across, from += pixelBytes)
        writePixel(row, from, ((height - 1 - y) * width + x) * 4);
      above = row;
      start += 1 + rowBytes;
    }
  }
  return { width, height, format: 'rgba32float', data };
}
