/** Counts the pixels in which two pictures differ, and shows where. */
import pixelmatch from 'pixelmatch';
import type { Rgba8 } from '../node/rgba8.js';

const MARK = [255, 0, 0, 255];

/** The picture at the bottom left of a larger, transparent one. */
function padded(image: Rgba8, width: number, height: number): Uint8Array {
  const data = new Uint8Array(width * height * 4);
  const rowLength = image.width * 4;
  for (let row = 0; row < image.height; row++)
    data.set(image.data.subarray(row * rowLength, (row + 1) * rowLength), row * width * 4);
  return data;
}

function makeOpaque(data: Uint8Array): void {
  for (let alpha = 3; alpha < data.length; alpha += 4) data[alpha] = 255;
}

/**
 * pixelmatch compares pixels as they look on a background, where a low alpha hides any colour and a
 * colour like the background hides any alpha. So colour and alpha are also compared each alone.
 * `marks` is a pale copy of `golden`, with the differing pixels in red.
 */
export function differingPixels(
  golden: Rgba8,
  actual: Rgba8,
  threshold: number,
): { count: number; marks: Rgba8 } {
  const width = Math.max(golden.width, actual.width);
  const height = Math.max(golden.height, actual.height);
  const data = new Uint8Array(width * height * 4);
  const [before, after] = [golden, actual].map((image) => padded(image, width, height));
  // pixelmatch would overlook what it takes for antialiasing, which is also how a thin line looks.
  const settings = { threshold, includeAA: true };
  pixelmatch(before, after, data, width, height, settings);
  for (let at = 0; at < data.length; at += 4) {
    if (Math.abs(before[at + 3] - after[at + 3]) > threshold * 255) data.set(MARK, at);
  }
  [before, after].forEach(makeOpaque);
  pixelmatch(before, after, data, width, height, { ...settings, diffMask: true });

  let count = 0;
  // Every pixel without a mark is grey.
  for (let red = 0; red < data.length; red += 4) if (data[red] !== data[red + 1]) count++;
  return { count, marks: { width, height, format: 'rgba8unorm', data } };
}
