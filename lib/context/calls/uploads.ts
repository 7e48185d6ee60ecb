/** `texImage`, `texSubImage` and `texStorage`. */
import {
  call,
  convert,
  int,
  long,
  overloaded,
  uint,
  wrongType,
  type Calls,
} from '../binding/idl.js';
import { enums, GL, nameOf } from '../constants.js';
import {
  checkNotNegative,
  GlError,
  invalidEnum,
  invalidOperation,
  invalidValue,
  unsupported,
} from '../errors.js';
import { compressedFormats } from '../formats/compressed.js';
import { converted, type Extent, type PixelBox, flipped } from '../formats/convert.js';
import { bytesOf, isArrayFor, layoutOf, type Layout, type Texels } from '../formats/layouts.js';
import { isPicture, pictureAs, readPicture, type Picture } from '../formats/pictures.js';
import { boxIn } from '../formats/pixel-store.js';
import { checkFormatAndType, formatFor } from '../formats/rules.js';
import { hasStencil, isColor, SIZED_FORMATS, type Format } from '../formats/table.js';
import type { State } from '../state.js';
import type { Region } from '../storage/images.js';
import { halved, levelsOf } from '../storage/stores.js';
import { checkBlockSize } from './compressed.js';
import {
  checkDefinition,
  define,
  imageFor,
  isLayered,
  pixelBuffer,
  siteOf,
  wholeRegion,
  type Site,
} from './texture-sites.js';
import { boundTexture } from './textures.js';

/** The last arguments of an upload. */
interface Pixels {
  readonly format: number;
  readonly type: number;
  readonly picture?: Picture;
  /** `null`, an array, or an offset into the unpack buffer. */
  readonly data?: ArrayBufferView | number | null;
  /** In elements of the array. */
  readonly offset: number;
}

/** `isShort` is the overload that takes the size from a picture. */
function pixelsOf(gl: State, args: unknown[], isShort = false): Pixels {
  const [format, type] = convert(gl, [uint, uint], args);
  const [, , source = null] = args;
  const common = { format, type, offset: gl.isWebGL2 ? uint(args[3], gl) : 0 };
  if (isShort || (gl.isWebGL2 && isPicture(source))) {
    if (isPicture(source)) pixelBuffer(gl, GL.PIXEL_UNPACK_BUFFER, false);
    return { ...common, picture: readPicture(source, gl.pixelStore) };
  }
  if (source === null || ArrayBuffer.isView(source)) return { ...common, data: source };
  return gl.isWebGL2 ? { ...common, data: long(source, gl) } : wrongType('a typed array');
}

function bytesFor(
  gl: State,
  { data = null, offset, type }: Pixels,
  layout: Layout,
): Uint8Array | undefined {
  const buffer = pixelBuffer(gl, GL.PIXEL_UNPACK_BUFFER, typeof data === 'number');
  const step = layout.Class.BYTES_PER_ELEMENT;
  if (data === null) return undefined;
  if (typeof data === 'number') {
    checkNotNegative('the offset', data);
    if (data % step !== 0) invalidOperation(`the offset must be a multiple of ${step} bytes`);
    return buffer?.bytes().subarray(data);
  }
  if (!isArrayFor(layout, data) || type === GL.FLOAT_32_UNSIGNED_INT_24_8_REV)
    invalidOperation(`data of the type ${nameOf(type)} must be a ${layout.Class.name}`);
  if (offset * step > data.byteLength) invalidOperation("the offset passes the array's end");
  return bytesOf(data).subarray(offset * step);
}

function checkNoStencil(box: PixelBox, size: Extent): void {
  const words = converted(box, box.layout, size);
  const values = new Uint32Array(words.buffer).filter((_, at) => box.layout.bytes === 4 || at % 2);
  if (values.some((word) => word & 0xff))
    unsupported('write-stencil', 'stencil values cannot be uploaded; draw or clear them');
}

/** The pixels as `format` stores them, or undefined for `null`. */
function unpack(
  gl: State,
  { texture }: Site,
  size: Extent,
  format: Format,
  pixels: Pixels,
): Texels | undefined {
  const { pixelStore } = gl;
  const [stored, layered] = [layoutOf(...format.storedAs), isLayered(texture.target)];
  const { picture } = pixels;
  if (!isColor(format) && (picture || (pixels.data && !gl.isWebGL2)))
    invalidOperation('depth cannot be uploaded this way; give null, and draw to it');
  if (picture) {
    if (format.kind !== 'float' && (format.bits[0] > 10 || !format.kind.startsWith('u')))
      invalidValue(`a picture cannot fill ${nameOf(format.internal)}`);
    if (format.internal === GL.RGB10_A2UI || !PICTURE_TYPES.includes(pixels.type))
      invalidOperation(
        `a picture cannot fill ${nameOf(format.internal)} as ${nameOf(pixels.type)}`,
      );
    return converted(
      pictureAs(picture, [pixels.format, pixels.type], size, pixelStore, layered),
      stored,
      size,
    );
  }
  const layout = layoutOf(pixels.format, pixels.type);
  const bytes = bytesFor(gl, pixels, layout);
  if (!bytes) return undefined;
  const flips = pixelStore.UNPACK_FLIP_Y_WEBGL !== 0;
  const premultiplies = pixelStore.UNPACK_PREMULTIPLY_ALPHA_WEBGL !== 0;
  if ((flips || premultiplies) && (layered || typeof pixels.data === 'number'))
    invalidOperation('rows cannot be flipped or premultiplied for a 3D upload, or from a buffer');
  const box = boxIn(bytes, layout, size, pixelStore, layered ? '3D' : 'UNPACK');
  if (hasStencil(format)) checkNoStencil(box, size);
  return converted(flips ? flipped(box, size.height) : box, stored, size, premultiplies);
}

const PICTURE_TYPES =
  enums(`UNSIGNED_BYTE UNSIGNED_SHORT_5_6_5 UNSIGNED_SHORT_4_4_4_4 UNSIGNED_SHORT_5_5_5_1
  HALF_FLOAT HALF_FLOAT_OES FLOAT UNSIGNED_INT_10F_11F_11F_REV UNSIGNED_INT_2_10_10_10_REV`);

/** A texture may not be larger than a typed array. */
const MAX_BYTES = 2 ** 31 - 1;

function checkMemory({ width, height, depth }: Extent, format: Format): void {
  if (width * height * depth * (format.block ? 1 : layoutOf(...format.storedAs).bytes) > MAX_BYTES)
    throw new GlError(GL.OUT_OF_MEMORY, `${width}x${height}x${depth} texels take more than 2 GiB`);
}

function texImage(
  gl: State,
  site: Site,
  internal: number,
  size: Extent,
  border: number,
  pixels: Pixels,
): void {
  const format = formatFor(gl, internal, pixels.format, pixels.type);
  checkDefinition(gl, site, size, format, border);
  checkMemory(size, format);
  const texels = unpack(gl, site, size, format, pixels);
  const image = define(site, size, internal, format);
  if (texels) site.texture.images.write(image, wholeRegion(size), texels);
}

function texSubImage(gl: State, site: Site, region: Region, pixels: Pixels): void {
  checkFormatAndType(gl, pixels.format, pixels.type);
  const image = imageFor(site, region);
  if (image.format.block) invalidOperation('the level is compressed; use compressedTexSubImage');
  const given = formatFor(gl, image.internal, pixels.format, pixels.type);
  if (!gl.isWebGL2 && given !== image.format) invalidOperation('the type is not that of the level');
  const texels =
    unpack(gl, site, region, image.format, pixels) ?? invalidValue('give pixels, got null');
  site.texture.images.write(image, region, texels);
}

function texStorage(
  gl: State,
  target: number,
  levels: number,
  internal: number,
  size: Extent,
): void {
  const site = { texture: boundTexture(gl, target), level: 0, face: 0 };
  const { images } = site.texture;
  const format =
    SIZED_FORMATS.get(internal) ?? compressedFormats(gl).find((one) => one.internal === internal);
  if (!format || internal === GL.STENCIL_INDEX8) invalidEnum('the internal format', internal);
  if (Math.min(levels, size.width, size.height, size.depth) < 1)
    invalidValue('the levels and the size must be at least 1');
  checkDefinition(gl, site, size, format);
  checkBlockSize(format, 0, size);
  if (levels > levelsOf(size, images.dimension))
    invalidOperation(`this size has ${levelsOf(size, images.dimension)} levels, got ${levels}`);
  checkMemory(size, format);
  images.free();
  for (let level = 0; level < levels; level++) {
    for (let face = 0; face < images.faces; face++)
      define({ ...site, level, face }, halved(size, level, images.dimension), internal, format);
  }
  site.texture.immutableLevels = levels;
}

/** Between the two overloads there is none. */
function isShortForm(args: unknown[], short: number): boolean {
  if (args.length > short && args.length < 9) throw new TypeError(`give ${short} or 9 arguments`);
  return args.length === short;
}

export const webgl1: Calls = {
  texImage2D: overloaded(6, (gl, args) => {
    const isShort = isShortForm(args, 6);
    const pixels = pixelsOf(gl, args.slice(isShort ? 3 : 6), isShort);
    const [target, level, internal] = convert(gl, [uint, int, int], args);
    const [width, height, border] = isShort ? [] : convert(gl, [int, int, int], args.slice(3));
    const size = isShort ? (pixels.picture as Extent) : ({ width, height, depth: 1 } as Extent);
    texImage(gl, siteOf(gl, target, level, false), internal, size, border ?? 0, pixels);
  }),
  texSubImage2D: overloaded(7, (gl, args) => {
    const isShort = isShortForm(args, 7);
    const pixels = pixelsOf(gl, args.slice(isShort ? 4 : 6), isShort);
    const [target, level, x, y] = convert(gl, [uint, int, int, int], args);
    const sides = isShort ? [pixels.picture?.width, pixels.picture?.height] : args.slice(4);
    const [width, height] = convert(gl, [int, int], sides);
    texSubImage(
      gl,
      siteOf(gl, target, level, false),
      { x, y, z: 0, width, height, depth: 1 },
      pixels,
    );
  }),
};

export const webgl2: Calls = {
  texImage3D: overloaded(10, (gl, args) => {
    const pixels = pixelsOf(gl, args.slice(7));
    const [target, level, internal, width, height, depth, border] = args
      .slice(0, 7)
      .map((one) => int(one, gl));
    texImage(
      gl,
      siteOf(gl, target, level, true),
      internal,
      { width, height, depth },
      border,
      pixels,
    );
  }),
  texSubImage3D: overloaded(11, (gl, args) => {
    const pixels = pixelsOf(gl, args.slice(8));
    const [target, level, x, y, z, width, height, depth] = args
      .slice(0, 8)
      .map((one) => int(one, gl));
    texSubImage(gl, siteOf(gl, target, level, true), { x, y, z, width, height, depth }, pixels);
  }),
  texStorage2D: call([uint, int, uint, int, int], (gl, target, levels, internal, width, height) => {
    if (isLayered(target)) invalidEnum('target', target);
    texStorage(gl, target, levels, internal, { width, height, depth: 1 });
  }),
  texStorage3D: call(
    [uint, int, uint, int, int, int],
    (gl, target, levels, internal, width, height, depth) => {
      if (!isLayered(target)) invalidEnum('target', target);
      texStorage(gl, target, levels, internal, { width, height, depth });
    },
  ),
};
