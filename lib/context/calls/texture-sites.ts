/** The image that an upload or a copy names, and the checks that all of them share. */
import { GL, nameOf } from '../constants.js';
import { checkSingleUse } from '../drawing/feedback-object.js';
import {
  checkIndex,
  checkNotNegative,
  invalidEnum,
  invalidOperation,
  invalidValue,
} from '../errors.js';
import type { Extent } from '../formats/convert.js';
import { isColor, type Format } from '../formats/table.js';
import type { State } from '../state.js';
import type { BufferObject } from '../storage/buffer.js';
import type { Region } from '../storage/images.js';
import type { Image } from '../storage/stores.js';
import { isPowerOfTwo, type TextureObject } from '../storage/texture.js';
import { boundTexture } from './textures.js';

export interface Site {
  readonly texture: TextureObject;
  readonly level: number;
  readonly face: number;
}

/** The face of a cube that a target names. */
export function faceOf(target: number): number | undefined {
  const face = target - GL.TEXTURE_CUBE_MAP_POSITIVE_X;
  return face >= 0 && face < 6 ? face : undefined;
}

export const isLayered = (target: number): boolean =>
  target === GL.TEXTURE_3D || target === GL.TEXTURE_2D_ARRAY;

export function maxSizeOf({ limits }: State, target: number): number {
  if (target === GL.TEXTURE_3D) return limits.MAX_3D_TEXTURE_SIZE;
  return target === GL.TEXTURE_CUBE_MAP
    ? limits.MAX_CUBE_MAP_TEXTURE_SIZE
    : limits.MAX_TEXTURE_SIZE;
}

export function checkLevel(gl: State, target: number, level: number): void {
  checkIndex('the level', level, 32 - Math.clz32(maxSizeOf(gl, target)));
}

/** `layered` is for the calls whose name ends in 3D. */
export function siteOf(gl: State, target: number, level: number, layered: boolean): Site {
  const face = faceOf(target);
  if (layered ? !isLayered(target) : target !== GL.TEXTURE_2D && face === undefined)
    invalidEnum('target', target);
  const texture = boundTexture(gl, face === undefined ? target : GL.TEXTURE_CUBE_MAP);
  checkLevel(gl, texture.target, level);
  return { texture, level, face: face ?? 0 };
}

/** For a new image. */
export function checkDefinition(
  gl: State,
  { texture, level }: Site,
  size: Extent,
  format: Format,
  border = 0,
): void {
  const { width, height, depth } = size;
  const { target } = texture;
  const most = maxSizeOf(gl, target) >> level;
  const deepest = target === GL.TEXTURE_3D ? most : Math.max(1, gl.limits.MAX_ARRAY_TEXTURE_LAYERS);
  checkNotNegative('the size', width, height, depth);
  if (Math.max(width, height) > most || depth > deepest)
    invalidValue(`level ${level} may be ${most} texels a side, and ${deepest} deep`);
  if (target === GL.TEXTURE_CUBE_MAP && width !== height) invalidValue("a cube's faces are square");
  if (border !== 0) invalidValue(`the border must be 0, got ${border}`);
  if (!gl.isWebGL2 && level > 0 && !(isPowerOfTwo(width) && isPowerOfTwo(height)))
    invalidValue('in WebGL 1, the sides of a mip level are powers of two');
  if (texture.immutableLevels > 0) invalidOperation('texStorage has fixed the size and the format');
  if (target === GL.TEXTURE_3D && (format.block || !isColor(format)))
    invalidOperation(`a 3D texture cannot be ${nameOf(format.internal)}`);
  if (!gl.isWebGL2 && !isColor(format) && (target !== GL.TEXTURE_2D || level > 0))
    invalidOperation('in WebGL 1, depth is only for level 0 of a 2D texture');
}

export function define(
  { texture, level, face }: Site,
  { width, height, depth }: Extent,
  internal: number,
  format: Format,
): Image {
  return texture.images.define({ level, face, width, height, depth, internal, format, samples: 0 });
}

/** The image of which a call replaces a region. */
export function imageFor({ texture, level, face }: Site, region: Region): Image {
  const { x, y, z, width, height, depth } = region;
  checkNotNegative('the offsets and the size', x, y, z, width, height, depth);
  const image = texture.images.at(level, face) ?? invalidOperation(`level ${level} is not defined`);
  if (x + width > image.width || y + height > image.height || z + depth > image.depth)
    invalidValue(
      `the region passes the level's ${image.width}x${image.height}x${image.depth} texels`,
    );
  return image;
}

export const wholeRegion = ({ width, height, depth }: Extent): Region => ({
  x: 0,
  y: 0,
  z: 0,
  width,
  height,
  depth,
});

/** The pixel buffer at `target`, for a call that gives an offset. One that gives an array or a picture must have none. */
export function pixelBuffer(
  gl: State,
  target: number,
  isOffset: boolean,
): BufferObject | undefined {
  const buffer = gl.buffers.get(target) ?? undefined;
  if (isOffset && !buffer) invalidOperation(`an offset needs a buffer at ${nameOf(target)}`);
  if (buffer && !isOffset)
    invalidOperation(`a buffer is bound to ${nameOf(target)}; unbind it, or give an offset`);
  if (buffer) checkSingleUse(gl, buffer);
  return buffer;
}
