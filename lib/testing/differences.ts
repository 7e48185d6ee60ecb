/** Says how two pictures of one size differ: in how many pixels, by how much, and where. */
import { encodeNumber } from '../backends/recording/format/numbers.js';

/** A picture's numbers, whether bytes or floats. */
export interface Samples {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  readonly data: Uint8Array | Float32Array;
}

export const sizeOf = ({ width, height }: Pick<Samples, 'width' | 'height'>): string =>
  `${width}x${height}`;

/** NaN equals NaN, and is infinitely far from all else. */
export function distance(golden: number, actual: number): number {
  if (golden === actual || Object.is(golden, actual)) return 0;
  const apart = Math.abs(golden - actual);
  return Number.isNaN(apart) ? Infinity : apart;
}

/** For each pixel 1 if `differs` holds for any of its channels, and else 0. */
export function maskOf(
  golden: Samples,
  actual: Samples,
  differs: (golden: number, actual: number) => boolean,
): Uint8Array {
  const mask = new Uint8Array(golden.width * golden.height);
  for (let at = 0; at < golden.data.length; at++) {
    if (differs(golden.data[at], actual.data[at])) mask[Math.floor(at / golden.channels)] = 1;
  }
  return mask;
}

function pixelText({ channels, data }: Samples, pixel: number): string {
  const values = Array.from(data.subarray(pixel * channels, (pixel + 1) * channels), encodeNumber);
  return channels === 1 ? `${values[0]}` : `[${values.join(', ')}]`;
}

/** Undefined if no more than `allowedPixels` are set in `mask`. `tolerance` is in words. */
export function summaryOf(
  golden: Samples,
  actual: Samples,
  mask: Uint8Array,
  { tolerance, allowedPixels }: { tolerance: string; allowedPixels: number },
): string | undefined {
  const { width, height, channels } = golden;
  const box = { left: width, right: 0, bottom: height, top: 0 };
  let [count, sum, largest, worst] = [0, 0, -1, 0];
  for (let pixel = mask.indexOf(1); pixel >= 0; pixel = mask.indexOf(1, pixel + 1)) {
    let apart = 0;
    for (let at = pixel * channels; at < (pixel + 1) * channels; at++) {
      apart = Math.max(apart, distance(golden.data[at], actual.data[at]));
    }
    count++;
    sum += apart;
    if (apart > largest) [largest, worst] = [apart, pixel];
    box.left = Math.min(box.left, pixel % width);
    box.right = Math.max(box.right, pixel % width);
    box.top = Math.floor(pixel / width);
    box.bottom = Math.min(box.bottom, box.top);
  }
  if (count <= allowedPixels) return undefined;
  const rounded = (value: number): number => Number(value.toPrecision(3));
  const place = `x ${worst % width}, y ${Math.floor(worst / width)}`;
  return [
    `${count} of ${width * height} pixels differ by more than ${tolerance}, and ${allowedPixels} may`,
    `they differ by ${rounded(sum / count)} on average, and by ${rounded(largest)} at most`,
    `they lie within x ${box.left} to ${box.right} and y ${box.bottom} to ${box.top}, from the bottom left`,
    `the worst is at ${place} (golden -> actual): ${pixelText(golden, worst)} -> ${pixelText(actual, worst)}`,
  ].join('\n  ');
}
