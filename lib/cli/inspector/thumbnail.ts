import type { TypedArray } from '../../descriptors/data.js';
import type { Pixels } from '../../descriptors/pixels.js';

/** The picture shrunk by a whole factor, each pixel the mean of a square, until it fits `side`. */
export function thumbnail(pixels: Pixels, side: number): Pixels {
  const factor = Math.ceil(Math.max(pixels.width, pixels.height) / side);
  if (factor <= 1) return pixels;
  const source = pixels.data;
  const [width, height] = [pixels.width, pixels.height].map((full) => Math.ceil(full / factor));
  const channels = source.length / (pixels.width * pixels.height);
  const sums = new Float32Array(width * height * channels);
  const counts = new Uint32Array(width * height);
  for (let y = 0, from = 0; y < pixels.height; y++) {
    const row = Math.floor(y / factor) * width;
    for (let x = 0; x < pixels.width; x++) {
      const to = row + Math.floor(x / factor);
      counts[to]++;
      for (let channel = 0; channel < channels; channel++) {
        sums[to * channels + channel] += source[from++];
      }
    }
  }
  const means = sums.map((sum, index) => sum / counts[Math.floor(index / channels)]);
  const data = source instanceof Float32Array ? means : new Uint8ClampedArray(means);
  return { ...pixels, width, height, data: data as TypedArray };
}
