/** JPEG through MozJPEG, which gives a browser's pixels, after a quick walk over the file's markers that bounds its work. */
import { DrawlistError } from '../../errors.js';
import { checkSize, damaged, decoding, MAX_IMAGE_PIXELS, type StoredImage } from './image.js';
import { decodeWithWasm, type WasmDecoder } from './wasm.js';

const END_OF_IMAGE = 0xd9;
const START_OF_SCAN = 0xda;
const EXIF = 0xe1;
/** Baseline, extended and progressive. */
const READABLE_FRAMES = [0xc0, 0xc1, 0xc2];
/** Lossless, hierarchical and arithmetic-coded, which browsers do not read either. */
const OTHER_FRAMES = [0xc3, 0xc5, 0xc6, 0xc7, 0xc9, 0xca, 0xcb, 0xcd, 0xce, 0xcf];
/** Encoders write about 10 scans. Each one costs a pass over the picture, however short it is. */
const MAX_SCANS = 100;
const MAX_SEGMENTS = 2 ** 16;
/** A block of 8 by 8 pixels takes at least one bit. */
const MAX_PIXELS_PER_BYTE = 64 * 8;
/** jpeg-js keeps, for each of 4 channels, 4 bytes of coefficient and 3 copies of the sample. */
const BYTES_PER_PIXEL = 4 * 7;

const MOZJPEG: WasmDecoder = {
  type: 'JPEG',
  binary: '@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm',
  script: () => import('@jsquash/jpeg/codec/dec/mozjpeg_dec.js'),
  options: [false],
  damage: /premature end|bad Huffman code|instead of RST/i,
};

interface Segment {
  readonly marker: number;
  readonly body: Buffer;
}

export function isJpeg(bytes: Buffer): boolean {
  return bytes[0] === 0xff && bytes[1] === 0xd8;
}

/** Stuffed zeros, fill bytes and restart markers have no segment after them. */
function startsSegment(marker: number): boolean {
  return marker >= 0xc0 && marker < 0xff && (marker < 0xd0 || marker > 0xd8);
}

function readSegments(bytes: Buffer): Segment[] {
  const segments: Segment[] = [];
  for (let at = 2; at < bytes.length; at++) {
    const marker = bytes[at + 1];
    if (bytes[at] !== 0xff || !startsSegment(marker)) continue;
    if (marker === END_OF_IMAGE) return segments;
    if (at + 4 > bytes.length) break;
    const length = bytes.readUInt16BE(at + 2);
    segments.push({ marker, body: bytes.subarray(at + 4, at + 2 + length) });
    if (segments.length > MAX_SEGMENTS) throw damaged('JPEG', 'it has too many segments');
    at += 1 + length;
  }
  throw damaged('JPEG', 'it is cut off');
}

/** Gives the body of the one frame header. */
function checkFrame(segments: readonly Segment[], fileLength: number): Buffer {
  const withMarker = (markers: readonly number[]): Segment[] =>
    segments.filter(({ marker }) => markers.includes(marker));
  const frames = withMarker(READABLE_FRAMES);
  if (withMarker(OTHER_FRAMES).length > 0 || frames.some(({ body }) => body[0] !== 8)) {
    const reason = 'only baseline and progressive JPEG of 8 bits is read; convert the file to PNG';
    throw new DrawlistError('image', reason);
  }
  if (frames.length !== 1) throw damaged('JPEG', `it has ${frames.length} frame headers`);
  const [{ body }] = frames;
  const [height, width] = [body.readUInt16BE(1), body.readUInt16BE(3)];
  checkSize('JPEG', width, height);
  const scans = withMarker([START_OF_SCAN]).length;
  if (scans === 0 || width * height > fileLength * MAX_PIXELS_PER_BYTE) {
    throw damaged('JPEG', 'it holds less data than its size needs');
  }
  if (scans > MAX_SCANS) {
    const reason = `the JPEG file has ${scans} scans, and the limit is ${MAX_SCANS}; save it as baseline`;
    throw new DrawlistError('limit', reason);
  }
  return body;
}

/** What follows `tag` in the first segment with this marker that starts with it. */
function tagged(segments: readonly Segment[], wanted: number, tag: string): Buffer | undefined {
  const matches = ({ marker, body }: Segment): boolean =>
    marker === wanted && body.toString('latin1', 0, tag.length) === tag;
  return segments.find(matches)?.body.subarray(tag.length);
}

/** This build of MozJPEG cannot convert the four channels of a file for print. */
async function decodeCmyk(bytes: Buffer): Promise<StoredImage> {
  const { default: jpeg } = await import('jpeg-js');
  return decoding('JPEG', () =>
    jpeg.decode(bytes, {
      useTArray: true,
      maxResolutionInMP: MAX_IMAGE_PIXELS / 1e6,
      maxMemoryUsageInMB: (MAX_IMAGE_PIXELS * BYTES_PER_PIXEL) / 2 ** 20,
    }),
  );
}

export async function decodeJpeg(bytes: Buffer): Promise<StoredImage> {
  const segments = readSegments(bytes);
  const channels = decoding('JPEG', () => checkFrame(segments, bytes.length))[5];
  const decoded = channels === 4 ? decodeCmyk(bytes) : decodeWithWasm(MOZJPEG, bytes);
  const { width, height, data } = await decoded;
  return { width, height, data, exif: tagged(segments, EXIF, 'Exif\0\0') };
}
