/** Builds PNG files byte by byte, from the specification and without pngjs. */
import { deflateSync } from 'node:zlib';

// The pass of each pixel in a block of 8 by 8, as the specification draws it.
// prettier-ignore
const ADAM7 = ['16462646', '77777777', '56565656', '77777777', '36463646', '77777777', '56565656', '77777777'];

function uint32(value: number) {
  return Buffer.from([value >>> 24, value >>> 16, value >>> 8, value]);
}

function crc(bytes: Uint8Array) {
  let value = ~0;
  for (const byte of bytes) {
    value ^= byte;
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  }
  return ~value;
}

export function chunk(type: string, data: Uint8Array | number[] = []) {
  const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
  return Buffer.concat([uint32(data.length), body, uint32(crc(body))]);
}

export function header({ width, height, depth = 8, colorType = 0, interlaced = false }) {
  const size = [...uint32(width), ...uint32(height)];
  return chunk('IHDR', [...size, depth, colorType, 0, 0, Number(interlaced)]);
}

export const imageData = (raw: Uint8Array | number[]) =>
  chunk('IDAT', deflateSync(Buffer.from(raw)));

export function pngFile(...chunks: Uint8Array[]) {
  return Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), ...chunks, chunk('IEND')]);
}

export function pack(samples: number[], depth: number) {
  const bits = samples.map((sample) => sample.toString(2).padStart(depth, '0')).join('');
  return (bits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
}

/** Unfiltered scanlines from rows of pixels, each an array of samples, with the top row first. */
export function scanlines(rows: number[][][], depth: number, interlaced: boolean) {
  const inPass = (pass: string) =>
    rows.map((row, y) => row.filter((_, x) => ADAM7[y % 8][x % 8] === pass));
  const lines = interlaced ? '1234567'.split('').flatMap(inPass) : rows;
  return lines
    .filter((line) => line.length > 0)
    .flatMap((line) => [0, ...pack(line.flat(), depth)]);
}
