/** `compressedTexImage` and `compressedTexSubImage`. */
import { int, long, overloaded, uint, view, type Call, type Calls } from '../binding/idl.js';
import { GL, nameOf } from '../constants.js';
import {
  checkNotNegative,
  invalidEnum,
  invalidOperation,
  invalidValue,
  unsupported,
} from '../errors.js';
import { compressedFormats, hasClearTexel } from '../formats/compressed.js';
import type { Extent } from '../formats/convert.js';
import { bytesOf } from '../formats/layouts.js';
import type { Format } from '../formats/table.js';
import type { State } from '../state.js';
import { compressedBytes } from '../storage/fill.js';
import type { Region } from '../storage/images.js';
import { partOf } from './buffers.js';
import {
  checkDefinition,
  define,
  imageFor,
  pixelBuffer,
  siteOf,
  wholeRegion,
  type Site,
} from './texture-sites.js';

function formatOf(gl: State, internal: number): Format {
  const found = compressedFormats(gl).find((format) => format.internal === internal);
  return found ?? invalidEnum('the compressed format', internal);
}

/** The desktop formats need a level 0 of whole blocks. */
export function checkBlockSize({ stored }: Format, level: number, { width, height }: Extent): void {
  if (stored.startsWith('bc') && ((width << level) % 4 !== 0 || (height << level) % 4 !== 0))
    invalidOperation(
      `level 0 must be whole blocks of 4x4, got ${width}x${height} for level ${level}`,
    );
}

/** From an array with an offset and a length, or from a size and an offset in the unpack buffer. */
function givenBytes(gl: State, [first, second, third]: unknown[]): Uint8Array {
  const isOffset = gl.isWebGL2 && typeof first === 'number';
  const array = isOffset ? undefined : view(first, gl);
  const buffer = pixelBuffer(gl, GL.PIXEL_UNPACK_BUFFER, isOffset);
  if (array) return bytesOf(gl.isWebGL2 ? partOf(array, uint(second, gl), uint(third, gl)) : array);
  const [size, offset] = [int(first, gl), long(second, gl)];
  checkNotNegative('the size and the offset', size, offset);
  if (!buffer || offset + size > buffer.size)
    invalidOperation('the blocks pass the end of the buffer');
  return buffer.bytes().subarray(offset, offset + size);
}

function blocksOf(gl: State, format: Format, size: Extent, source: unknown[]): Uint8Array {
  const bytes = givenBytes(gl, source);
  const needed = compressedBytes(format, size);
  if (bytes.length !== needed)
    invalidValue(
      `this size of ${nameOf(format.internal)} takes ${needed} bytes, got ${bytes.length}`,
    );
  if (format.channels === 'rgb' && hasClearTexel(bytes))
    unsupported(
      'dxt1-black',
      'RGB DXT1 with the black of three-colour blocks is not supported; use RGBA DXT1',
    );
  return bytes.slice();
}

function image(
  gl: State,
  site: Site,
  internal: number,
  size: Extent,
  border: number,
  source: unknown[],
): void {
  const format = formatOf(gl, internal);
  checkDefinition(gl, site, size, format, border);
  const blocks = blocksOf(gl, format, size, source);
  checkBlockSize(format, site.level, size);
  site.texture.images.write(define(site, size, internal, format), wholeRegion(size), blocks);
}

function subImage(
  gl: State,
  site: Site,
  region: Region,
  internal: number,
  source: unknown[],
): void {
  const format = formatOf(gl, internal);
  const target = imageFor(site, region);
  if (target.format !== format) invalidOperation(`the level is ${nameOf(target.internal)}`);
  const blocks = blocksOf(gl, format, region, source);
  const fits = (start: number, side: 'width' | 'height'): boolean => {
    const block = format.block?.[side] ?? 1;
    return (
      start % block === 0 && (region[side] % block === 0 || start + region[side] === target[side])
    );
  };
  if (!fits(region.x, 'width') || !fits(region.y, 'height'))
    invalidOperation('the region must be whole blocks');
  site.texture.images.write(target, region, blocks);
}

/** A call with `count` whole numbers, and then its data. */
function withData(
  count: number,
  run: (gl: State, numbers: number[], source: unknown[]) => void,
): Call {
  return overloaded(count + 1, (gl, args) =>
    run(
      gl,
      args.slice(0, count).map((one) => int(one, gl)),
      args.slice(count),
    ),
  );
}

export const webgl1: Calls = {
  compressedTexImage2D: withData(
    6,
    (gl, [target, level, internal, width, height, border], source) =>
      image(
        gl,
        siteOf(gl, target, level, false),
        internal,
        { width, height, depth: 1 },
        border,
        source,
      ),
  ),
  compressedTexSubImage2D: withData(
    7,
    (gl, [target, level, x, y, width, height, internal], source) =>
      subImage(
        gl,
        siteOf(gl, target, level, false),
        { x, y, z: 0, width, height, depth: 1 },
        internal,
        source,
      ),
  ),
};

export const webgl2: Calls = {
  compressedTexImage3D: withData(
    7,
    (gl, [target, level, internal, width, height, depth, border], source) =>
      image(
        gl,
        siteOf(gl, target, level, true),
        internal,
        { width, height, depth },
        border,
        source,
      ),
  ),
  compressedTexSubImage3D: withData(
    9,
    (gl, [target, level, x, y, z, width, height, depth, internal], source) =>
      subImage(
        gl,
        siteOf(gl, target, level, true),
        { x, y, z, width, height, depth },
        internal,
        source,
      ),
  ),
};
