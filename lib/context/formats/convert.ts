/** Copies boxes of pixels from one layout to another. */
import { bytesOf, type Layout, type Texels } from './layouts.js';

export interface Extent {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

/** Pixels in memory. `start` and the steps between rows and between images are in bytes. */
export interface PixelBox {
  readonly bytes: Uint8Array;
  readonly layout: Layout;
  readonly start: number;
  readonly rowStep: number;
  readonly imageStep: number;
}

export function tightBox(data: ArrayBufferView, layout: Layout, size: Extent): PixelBox {
  const rowStep = size.width * layout.bytes;
  return { bytes: bytesOf(data), layout, start: 0, rowStep, imageStep: rowStep * size.height };
}

/** The part of a box that starts at a pixel. */
export function boxFrom(box: PixelBox, x: number, y: number, z = 0): PixelBox {
  return { ...box, start: box.start + x * box.layout.bytes + y * box.rowStep + z * box.imageStep };
}

export function flipped(box: PixelBox, height: number): PixelBox {
  return { ...boxFrom(box, 0, height - 1), rowStep: -box.rowStep };
}

/** After a pixel's own numbers come these two, for the channels that it lacks. */
const [ZERO, ONE] = [4, 5];

function sourceOf(channel: string, channels: string): number {
  // Luminance is red, green and blue at once, and depth waits in red.
  const names = { r: 'rld', g: 'gl', b: 'bl', l: 'lr' }[channel] ?? channel;
  const found = [...names].map((name) => channels.indexOf(name)).find((index) => index >= 0);
  return found ?? (channel === 'a' ? ONE : ZERO);
}

type RowCopier = (fromByte: number, toByte: number) => void;

function converter(from: PixelBox, to: PixelBox, width: number, premultiply: boolean): RowCopier {
  const [source, target] = [from, to].map(
    ({ bytes }) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength),
  );
  const order = [...to.layout.channels].map((channel) => sourceOf(channel, from.layout.channels));
  const alpha = premultiply ? from.layout.channels.indexOf('a') : -1;
  const [read, written] = [Float64Array.of(0, 0, 0, 0, 0, 1), new Float64Array(4)];
  return (fromByte, toByte) => {
    for (let x = 0; x < width; x++) {
      from.layout.read(source, fromByte + x * from.layout.bytes, read);
      for (let index = 0; index < alpha; index++) read[index] *= read[alpha];
      for (let index = 0; index < order.length; index++) written[index] = read[order[index]];
      to.layout.write(target, toByte + x * to.layout.bytes, written);
    }
  };
}

/** Nearly every picture is 8-bit RGBA, and this is ten times as fast as `converter`. */
function premultiplier(
  { bytes: from }: PixelBox,
  { bytes: to }: PixelBox,
  width: number,
): RowCopier {
  return (fromByte, toByte) => {
    for (let at = 0; at < width * 4; at += 4) {
      const alpha = (to[toByte + at + 3] = from[fromByte + at + 3]);
      for (let index = at; index < at + 3; index++)
        to[toByte + index] = (from[fromByte + index] * alpha) / 255 + 0.5;
    }
  };
}

function rowCopier(from: PixelBox, to: PixelBox, width: number, premultiply: boolean): RowCopier {
  const { key, Class, bytes, channels } = from.layout;
  const isAlike = key === to.layout.key;
  if (isAlike && !premultiply)
    return (start, toByte) =>
      to.bytes.set(from.bytes.subarray(start, start + width * bytes), toByte);
  if (isAlike && Class === Uint8Array && channels === 'rgba') return premultiplier(from, to, width);
  return converter(from, to, width, premultiply);
}

export function copyPixels(from: PixelBox, to: PixelBox, size: Extent, premultiply = false): void {
  if (size.width === 0) return;
  const copyRow = rowCopier(from, to, size.width, premultiply);
  for (let z = 0; z < size.depth; z++) {
    for (let y = 0; y < size.height; y++) {
      copyRow(
        from.start + z * from.imageStep + y * from.rowStep,
        to.start + z * to.imageStep + y * to.rowStep,
      );
    }
  }
}

export function newTexels({ Class, bytes }: Layout, { width, height, depth }: Extent): Texels {
  return new Class((width * height * depth * bytes) / Class.BYTES_PER_ELEMENT);
}

/** A tightly packed copy in another layout. */
export function converted(
  from: PixelBox,
  layout: Layout,
  size: Extent,
  premultiply = false,
): Texels {
  const texels = newTexels(layout, size);
  copyPixels(from, tightBox(texels, layout, size), size, premultiply);
  return texels;
}
