/** Scales RGBA pictures on the CPU, in linear light. */
import type { SamplerOptions } from '../index.js';

type AddressMode = NonNullable<SamplerOptions['addressModeU']>;

export interface Picture<Data extends Uint8Array | Float32Array> {
  readonly width: number;
  readonly height: number;
  readonly data: Data;
}

export interface Resampling {
  /** Whether red, green and blue are sRGB bytes. */
  readonly isSrgb?: boolean;
  /** Whether texels grow into blocks, as with the filter `nearest`. */
  readonly isBlocky?: boolean;
  readonly addressModes: readonly [AddressMode, AddressMode];
}

export function srgbToLinear(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

function linearToSrgb(value: number): number {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055;
}

/** Enough that each sRGB byte has several. */
const LINEAR_STEPS = 16383;
let tables: { toLinear: Float32Array; toSrgb: Uint8Array } | undefined;

function srgbTables(): NonNullable<typeof tables> {
  return (tables ??= {
    toLinear: Float32Array.from(
      { length: 256 },
      (_, byte) => LINEAR_STEPS * srgbToLinear(byte / 255),
    ),
    toSrgb: Uint8Array.from({ length: LINEAR_STEPS + 1 }, (_, step) =>
      Math.round(255 * linearToSrgb(step / LINEAR_STEPS)),
    ),
  });
}

/** The source texels that make one texel of the result, along one axis. */
interface Taps {
  readonly texels: number[];
  readonly weights: number[];
}

function tapsOf(from: number, to: number, mode: AddressMode, isBlocky = false): Taps[] {
  const ratio = from / to;
  // One texel past the edge, a mirror gives what clamping does.
  const inside = (texel: number): number =>
    mode === 'repeat' ? (texel + from) % from : Math.max(0, Math.min(from - 1, texel));
  // The mean over a window. One that is a texel wide gives linear interpolation.
  const half = Math.max(ratio, 1) / 2;
  return Array.from({ length: to }, (_, index) => {
    const middle = (index + 0.5) * ratio;
    if (isBlocky && ratio < 1) return { texels: [Math.floor(middle)], weights: [1] };
    const taps: Taps = { texels: [], weights: [] };
    for (let texel = Math.floor(middle - half); texel < middle + half; texel++) {
      const covered = Math.min(texel + 1, middle + half) - Math.max(texel, middle - half);
      taps.texels.push(inside(texel));
      taps.weights.push(covered / (2 * half));
    }
    return taps;
  });
}

export function resample<Data extends Uint8Array | Float32Array>(
  source: Picture<Data>,
  width: number,
  height: number,
  { isSrgb = false, isBlocky, addressModes }: Resampling,
): Picture<Data> {
  const from = source.data;
  const isFloat = from.BYTES_PER_ELEMENT === 4;
  const data = new (isFloat ? Float32Array : Uint8Array)(width * height * 4);
  const rounding = isFloat ? 0 : 0.5;
  const { toLinear, toSrgb } = srgbTables();
  const columns = tapsOf(source.width, width, addressModes[0], isBlocky);
  let at = 0;
  for (const row of tapsOf(source.height, height, addressModes[1], isBlocky)) {
    for (const column of columns) {
      let red = rounding;
      let green = rounding;
      let blue = rounding;
      let alpha = rounding;
      for (let y = 0; y < row.texels.length; y++) {
        for (let x = 0; x < column.texels.length; x++) {
          const weight = row.weights[y] * column.weights[x];
          const texel = 4 * (row.texels[y] * source.width + column.texels[x]);
          red += weight * (isSrgb ? toLinear[from[texel]] : from[texel]);
          green += weight * (isSrgb ? toLinear[from[texel + 1]] : from[texel + 1]);
          blue += weight * (isSrgb ? toLinear[from[texel + 2]] : from[texel + 2]);
          alpha += weight * from[texel + 3];
        }
      }
      data[at++] = isSrgb ? toSrgb[red | 0] : red;
      data[at++] = isSrgb ? toSrgb[green | 0] : green;
      data[at++] = isSrgb ? toSrgb[blue | 0] : blue;
      data[at++] = alpha;
    }
  }
  return { width, height, data: data as Data };
}
