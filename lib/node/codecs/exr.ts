/** OpenEXR, as far as golden pictures need it: one part of scan lines, plain or zipped, in floats. */
import { deflateSync, inflateSync } from 'node:zlib';
import { fromHalfBits } from '../../descriptors/halves.js';
import { DrawlistError } from '../../errors.js';
import { oneOf } from '../../wording.js';
import { checkSize, damaged, decoding } from './image.js';

/** From one to four floats for each pixel, with row 0 at the bottom. */
export interface FloatImage {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  readonly data: Float32Array;
}

interface Channel {
  readonly name: string;
  /** Of one number: 2 or 4. */
  readonly bytes: number;
}

const MAGIC = 20000630;
const VERSION = 2;
/** The flags for tiles, deep data and several parts. */
const OTHER_LAYOUTS = 0x1a00;
const [HALF, FLOAT] = [1, 2];
const [NONE, ZIPS, ZIP] = [0, 2, 3];
const ZIP_LINES = 16;
const LINES_PER_BLOCK = new Map([
  [NONE, 1],
  [ZIPS, 1],
  [ZIP, ZIP_LINES],
]);
/** By their count. Viewers show a lone `Y` as grey. */
const CHANNEL_NAMES = [[], ['Y'], ['R', 'G'], ['R', 'G', 'B'], ['R', 'G', 'B', 'A']];
/** No stream of zlib inflates to more than this many times its length. */
const MAX_ZLIB_RATIO = 1032;

function int32s(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  values.forEach((value, index) => bytes.writeInt32LE(value, index * 4));
  return bytes;
}

const terminated = (text: string): Buffer => Buffer.from(`${text}\0`, 'latin1');

/** Before zipping, the even bytes are put in front of the odd ones. This is where byte `at` goes. */
const placeOf = (at: number, length: number): number => (at >> 1) + (at & 1) * ((length + 1) >> 1);

/** A block that zipping does not shrink is stored as it is. */
function zip(block: Buffer): Buffer {
  const deltas = Buffer.alloc(block.length);
  for (let at = 0; at < block.length; at++) deltas[placeOf(at, block.length)] = block[at];
  for (let at = deltas.length - 1; at > 0; at--) deltas[at] += 128 - deltas[at - 1];
  const zipped = deflateSync(deltas);
  return zipped.length < block.length ? zipped : block;
}

function unzip(stored: Buffer, length: number): Buffer {
  if (stored.length === length) return stored;
  const deltas = inflateSync(stored, { maxOutputLength: length });
  if (deltas.length !== length) throw damaged('EXR', 'it holds less data than its size needs');
  for (let at = 1; at < length; at++) deltas[at] += deltas[at - 1] - 128;
  const block = Buffer.alloc(length);
  for (let at = 0; at < length; at++) block[at] = deltas[placeOf(at, length)];
  return block;
}

function headerOf({ width, height }: FloatImage, names: readonly string[]): Buffer {
  const channels = names.flatMap((name) => [terminated(name), int32s(FLOAT, 0, 1, 1)]);
  const window = int32s(0, 0, width - 1, height - 1);
  const one = Buffer.alloc(4);
  one.writeFloatLE(1);
  const attributes: [name: string, type: string, value: Buffer][] = [
    ['channels', 'chlist', Buffer.concat([...channels, Buffer.of(0)])],
    ['compression', 'compression', Buffer.of(ZIP)],
    ['dataWindow', 'box2i', window],
    ['displayWindow', 'box2i', window],
    ['lineOrder', 'lineOrder', Buffer.of(0)],
    ['pixelAspectRatio', 'float', one],
    ['screenWindowCenter', 'v2f', Buffer.alloc(8)],
    ['screenWindowWidth', 'float', one],
  ];
  const parts = attributes.flatMap(([name, type, value]) => [
    terminated(name),
    terminated(type),
    int32s(value.length),
    value,
  ]);
  return Buffer.concat([int32s(MAGIC, VERSION), ...parts, Buffer.of(0)]);
}

/** The bytes of an upright file that holds every float as it is. */
export function encodeExr(image: FloatImage): Uint8Array {
  const { width, height, channels, data } = image;
  checkSize('EXR', width, height);
  const names = CHANNEL_NAMES[channels].toSorted();
  const blocks: Buffer[] = [];
  for (let top = 0; top < height; top += ZIP_LINES) {
    const lines = Math.min(ZIP_LINES, height - top);
    const block = Buffer.alloc(lines * width * channels * 4);
    const view = new DataView(block.buffer, block.byteOffset, block.length);
    for (let line = top, to = 0; line < top + lines; line++) {
      for (const name of names) {
        const first =
          (height - 1 - line) * width * channels + CHANNEL_NAMES[channels].indexOf(name);
        for (let x = 0; x < width; x++, to += 4)
          view.setFloat32(to, data[first + x * channels], true);
      }
    }
    const stored = zip(block);
    blocks.push(Buffer.concat([int32s(top, stored.length), stored]));
  }
  const header = headerOf(image, names);
  const offsets = Buffer.alloc(blocks.length * 8);
  let offset = header.length + offsets.length;
  blocks.forEach((block, index) => {
    offsets.writeBigUInt64LE(BigInt(offset), index * 8);
    offset += block.length;
  });
  return Buffer.concat([header, offsets, ...blocks]);
}

class Cursor {
  #at = 0;

  constructor(readonly bytes: Buffer) {}

  take(length: number): Buffer {
    if (length < 0 || this.#at + length > this.bytes.length) throw damaged('EXR', 'it is cut off');
    return this.bytes.subarray(this.#at, (this.#at += length));
  }

  int32(): number {
    return this.take(4).readInt32LE();
  }

  text(): string {
    const length = this.bytes.indexOf(0, this.#at) - this.#at;
    const text = this.take(length).toString('latin1');
    this.take(1);
    return text;
  }
}

function notRead(what: string): DrawlistError {
  const fix = 'save it as scan lines of floats, with ZIP compression or none';
  return new DrawlistError('image', `the EXR file has ${what}, which is not read; ${fix}`);
}

function readChannels(list: Cursor): Channel[] {
  const channels: Channel[] = [];
  for (let name = list.text(); name !== ''; name = list.text()) {
    const [type, , xSampling, ySampling] = Array.from({ length: 4 }, () => list.int32());
    if (type !== HALF && type !== FLOAT) throw notRead('a channel of integers');
    if (xSampling !== 1 || ySampling !== 1) throw notRead('a subsampled channel');
    channels.push({ name, bytes: type === HALF ? 2 : 4 });
  }
  return channels;
}

/** For each channel of the file, its place in a pixel. A lone channel may have any name. */
function orderOf(channels: readonly Channel[]): number[] {
  if (channels.length === 1) return [0];
  const names = channels.map(({ name }) => name);
  const expected = CHANNEL_NAMES[names.length] ?? [];
  if (expected.length > 0 && expected.every((name) => names.includes(name))) {
    return names.map((name) => expected.indexOf(name));
  }
  const reason = `the EXR file has the channels ${oneOf(names, 'and')}; save it with one channel, RG, RGB or RGBA`;
  throw new DrawlistError('image', reason);
}

/** Gives a function that finds an attribute by its name. */
function readHeader(file: Cursor): (name: string) => Cursor {
  if (file.bytes.length < 4 || file.int32() !== MAGIC) {
    throw damaged('EXR', 'it does not start as one');
  }
  const version = file.int32();
  if ((version & 0xff) !== VERSION) throw notRead(`version ${version & 0xff} of the format`);
  if (version & OTHER_LAYOUTS) throw notRead('a layout of tiles, deep data or several parts');
  const attributes = new Map<string, Buffer>();
  for (let name = file.text(); name !== ''; name = file.text()) {
    file.text();
    attributes.set(name, file.take(file.int32()));
  }
  return (name) => {
    const value = attributes.get(name);
    if (!value) throw damaged('EXR', `its header lacks ${name}`);
    return new Cursor(value);
  };
}

function floatsOf(line: Buffer, { bytes }: Channel): Float32Array {
  if (bytes === 2) return fromHalfBits(line);
  const floats = new Float32Array(line.length / 4);
  const view = new DataView(line.buffer, line.byteOffset, line.length);
  for (let x = 0; x < floats.length; x++) floats[x] = view.getFloat32(x * 4, true);
  return floats;
}

/** @internal So that the declarations need no types of Node. */
export function decodeExr(bytes: Buffer): FloatImage {
  return decoding('EXR', () => {
    const file = new Cursor(bytes);
    const attribute = readHeader(file);
    const linesPerBlock = LINES_PER_BLOCK.get(attribute('compression').take(1)[0]);
    if (!linesPerBlock) throw notRead('a compression other than ZIP');
    const channels = readChannels(attribute('channels'));
    const order = orderOf(channels);
    const window = attribute('dataWindow');
    const [left, top, right, bottom] = Array.from({ length: 4 }, () => window.int32());
    const [width, height] = [right - left + 1, bottom - top + 1].map((side) => Math.max(0, side));
    checkSize('EXR', width, height);
    const lineBytes = width * channels.reduce((sum, channel) => sum + channel.bytes, 0);
    if (lineBytes * height > bytes.length * MAX_ZLIB_RATIO) throw damaged('EXR', 'it is cut off');

    const data = new Float32Array(width * height * channels.length);
    for (let first = 0; first < height; first += linesPerBlock) {
      const chunk = new Cursor(bytes.subarray(Number(file.take(8).readBigUInt64LE())));
      if (chunk.int32() !== top + first) throw damaged('EXR', `line ${first} is out of place`);
      const lines = Math.min(linesPerBlock, height - first);
      const block = new Cursor(unzip(chunk.take(chunk.int32()), lines * lineBytes));
      for (let line = first; line < first + lines; line++) {
        channels.forEach((channel, index) => {
          const floats = floatsOf(block.take(width * channel.bytes), channel);
          const start = (height - 1 - line) * width * channels.length + order[index];
          for (let x = 0; x < width; x++) data[start + x * channels.length] = floats[x];
        });
      }
    }
    return { width, height, channels: channels.length, data };
  });
}
