import type { TypedArray } from '../../descriptors/data.js';
import type { Pixels } from '../../descriptors/pixels.js';

/** The picture shrunk by a whole factor, each pixel the mean of a square, until it fits `side`. */
export function thumbnail(pixels: Pixels, side: number): Pixels {
  const { width: fullWidth, height: fullHeight, data: source } = pixels;
  const factor = Math.ceil(Math.max(fullWidth, fullHeight) / side);
  if (factor <= 1) return pixels;
  const width = Math.ceil(fullWidth / factor);
  const height = Math.ceil(fullHeight / factor);
  const channels = source.length / (fullWidth * fullHeight);
  const rowLength = fullWidth * channels;
  const Class = source instanceof Float32Array ? Float32Array : Uint8ClampedArray;
  const data = new Class(width * height * channels);
  // A straight colour counts by its alpha, or what is transparent would tint the edges.
  const isStraight = channels === 4 && pixels.alpha !== 'premultiplied';
  for (let y = 0, to = 0; y < fullHeight; y += factor) {
    const rows = Math.min(factor, fullHeight - y);
    for (let x = 0; x < fullWidth; x += factor) {
      const columns = Math.min(factor, fullWidth - x);
      for (let channel = 0; channel < channels; channel++) {
        const corner = y * rowLength + x * channels + channel;
        const isWeighted = isStraight && channel < 3;
        let [sum, weights] = [0, 0];
        for (let row = 0; row < rows; row++) {
          const start = corner + row * rowLength;
          for (let column = 0; column < columns; column++) {
            const at = start + column * channels;
            const weight = isWeighted ? source[at - channel + 3] : 1;
            sum += source[at] * weight;
            weights += weight;
          }
        }
        data[to++] = weights > 0 ? sum / weights : 0;
      }
    }
  }
  return { ...pixels, width, height, data: data as TypedArray };
}
