/** Creating and writing textures. */
import type { Region } from '../../../commands/region.js';
import { storedOne } from '../../../descriptors/data-formats.js';
import { uploadable, type TypedArray } from '../../../descriptors/data.js';
import { byteLengthOf, FORMATS } from '../../../descriptors/formats.js';
import { withChannels } from '../../../descriptors/pixels.js';
import {
  levelCount,
  levelData,
  levelExtent,
  textureBytes,
} from '../../../descriptors/texture-shape.js';
import type { Texture } from '../../../descriptors/texture.js';
import type { GL } from '../context/versions.js';
import type { GlFormat } from './formats.js';
import { allocating, useTightRows, type GlTexture, type GlContext } from '../context/gl-context.js';

const TARGETS = {
  '1d': 'TEXTURE_2D',
  '2d': 'TEXTURE_2D',
  '3d': 'TEXTURE_3D',
  '2d-array': 'TEXTURE_2D_ARRAY',
  cube: 'TEXTURE_CUBE_MAP',
  'cube-array': 'NONE',
} as const;

export function isLayered({ dimension }: Texture): boolean {
  return dimension === '3d' || dimension === '2d-array';
}

/** The target for one image of a texture that is not layered. */
export function imageTarget(gl: GL, { dimension }: Texture, layer: number): number {
  return dimension === 'cube' ? gl.TEXTURE_CUBE_MAP_POSITIVE_X + layer : gl.TEXTURE_2D;
}

/** Whether it is stored with more channels than it has. */
export function isWidened(texture: Texture, format: GlFormat): boolean {
  return format.channels > FORMATS[texture.format].channels;
}

function stored(texture: Texture, format: GlFormat, data: TypedArray): TypedArray {
  const { channels } = FORMATS[texture.format];
  return withChannels(data, channels, format.channels, storedOne(texture.format));
}

function layerOf(data: TypedArray, index: number, layers: number): TypedArray {
  const length = data.length / layers;
  return data.subarray(index * length, (index + 1) * length);
}

function upload(
  { gl }: GlContext,
  texture: Texture,
  { target, format }: GlTexture,
  data: TypedArray,
  region: Region,
): void {
  const { x, y, width, height, depth, layer, level } = region;
  const isCompressed = FORMATS[texture.format].kind === 'compressed';
  if (isLayered(texture)) {
    if (isCompressed)
      gl.compressedTexSubImage3D(
        target,
        level,
        x,
        y,
        layer,
        width,
        height,
        depth,
        format.format,
        data,
      );
    else
      gl.texSubImage3D(
        target,
        level,
        x,
        y,
        layer,
        width,
        height,
        depth,
        format.format,
        format.type,
        data,
      );
    return;
  }
  for (let index = 0; index < depth; index++) {
    const [image, texels] = [imageTarget(gl, texture, layer + index), layerOf(data, index, depth)];
    if (isCompressed)
      gl.compressedTexSubImage2D(image, level, x, y, width, height, format.format, texels);
    else
      gl.texSubImage2D(
        image,
        level,
        x,
        y,
        width,
        height,
        format.format,
        format.type,
        stored(texture, format, texels),
      );
  }
}

function allocateImmutable(context: GlContext, texture: Texture, handle: GlTexture): void {
  const { width, height, depth } = texture;
  const levels = levelCount(texture);
  if (isLayered(texture))
    context.gl.texStorage3D(handle.target, levels, handle.format.internal, width, height, depth);
  else context.gl.texStorage2D(handle.target, levels, handle.format.internal, width, height);
  for (let level = 0; level < levels; level++) {
    const data = levelData(texture, level);
    if (data)
      upload(context, texture, handle, uploadable(data), {
        x: 0,
        y: 0,
        layer: 0,
        level,
        ...levelExtent(texture, level),
      });
  }
}

function allocateByImage({ gl }: GlContext, texture: Texture, { format }: GlTexture): void {
  const { kind, Class } = FORMATS[texture.format];
  const needsZeros = kind === 'compressed' || isWidened(texture, format);
  for (let level = 0; level < levelCount(texture); level++) {
    const extent = levelExtent(texture, level);
    const { width, height, depth } = extent;
    const zeros = (): TypedArray =>
      new Class(byteLengthOf(texture.format, extent) / Class.BYTES_PER_ELEMENT);
    const data = levelData(texture, level) ?? (needsZeros ? zeros() : undefined);
    for (let layer = 0; layer < depth; layer++) {
      const [image, texels] = [
        imageTarget(gl, texture, layer),
        data && uploadable(layerOf(data, layer, depth)),
      ];
      if (texels && kind === 'compressed')
        gl.compressedTexImage2D(image, level, format.internal, width, height, 0, texels);
      else
        gl.texImage2D(
          image,
          level,
          format.internal,
          width,
          height,
          0,
          format.format,
          format.type,
          texels ? stored(texture, format, texels) : null,
        );
    }
  }
}

function allocateRenderbuffer(
  { gl, bindings }: GlContext,
  { width, height, samples }: Texture,
  { object, format }: GlTexture,
): void {
  bindings.renderbuffer.set(object);
  if (samples > 1)
    gl.renderbufferStorageMultisample(gl.RENDERBUFFER, samples, format.renderbuffer, width, height);
  else gl.renderbufferStorage(gl.RENDERBUFFER, format.renderbuffer, width, height);
}

export function destroyTexture({ gl }: GlContext, { target, object }: GlTexture): void {
  if (target === gl.RENDERBUFFER) gl.deleteRenderbuffer(object);
  else gl.deleteTexture(object);
}

export function createTexture(context: GlContext, texture: Texture): GlTexture {
  const { gl } = context;
  const format = context.formats.get(texture.format) as GlFormat;
  const isOnlyDrawnTo =
    texture.samples > 1 || (!context.isWebGL2 && !format.abilities.includes('sample'));
  const handle = isOnlyDrawnTo
    ? { format, target: gl.RENDERBUFFER, object: gl.createRenderbuffer(), isNew: true }
    : { format, target: gl[TARGETS[texture.dimension]], object: gl.createTexture() };
  const allocate = (): void => {
    if (isOnlyDrawnTo) return allocateRenderbuffer(context, texture, handle);
    useTightRows(context);
    context.bindings.select(handle.target, handle.object);
    (context.isWebGL2 ? allocateImmutable : allocateByImage)(context, texture, handle);
  };
  allocating(context, textureBytes(texture), allocate, () => destroyTexture(context, handle));
  return handle;
}

/** Binds a resident texture so that calls such as `texSubImage2D` reach it. */
export function selectTexture({ host, bindings }: GlContext, texture: Texture): GlTexture {
  const { handle } = host.texture(texture);
  bindings.select(handle.target, handle.object);
  return handle;
}

export function writeTexture(
  context: GlContext,
  texture: Texture,
  data: TypedArray,
  region: Region,
): void {
  useTightRows(context);
  upload(context, texture, selectTexture(context, texture), data, region);
}
