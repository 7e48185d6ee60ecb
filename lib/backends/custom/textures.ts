/** The author's textures: their first contents, copies and reads. */
import type { Rect } from '../../commands/region.js';
import { isTypedArray, uploadable, type TypedArray } from '../../descriptors/data.js';
import { FORMATS, type TextureFormat } from '../../descriptors/formats.js';
import type { TextureView } from '../../descriptors/framebuffer.js';
import { fromPacked } from '../../descriptors/packed-texels.js';
import { fromHalfBits } from '../../descriptors/halves.js';
import { withChannels } from '../../descriptors/pixels.js';
import { levelCount, levelData, levelExtent } from '../../descriptors/texture-shape.js';
import type { Texture } from '../../descriptors/texture.js';
import { DrawlistError } from '../../errors.js';
import type { CopyTextureStep } from '../../plan/plan.js';
import { show } from '../../wording.js';
import type { Context } from './context.js';
import type { DeviceView } from './interface.js';

export interface TextureHandle {
  readonly own: unknown;
  /** Set while the mip levels are those that were generated with the texture. */
  hasFirstMipmaps: boolean;
}

/** New depth reads 1, where a new texture of the device has 0. */
function clearDepth({ device }: Context, texture: Texture, own: unknown, level: number): void {
  const { width, height, depth } = levelExtent(texture, level);
  for (let layer = 0; layer < depth; layer++) {
    const depthStencil = { texture: own, layer, level, clearDepth: 1, clearStencil: undefined };
    device.runPass({ label: texture.label, width, height, color: [], depthStencil, draws: [] });
  }
}

function fill(context: Context, texture: Texture, own: unknown): void {
  for (let level = 0; level < levelCount(texture); level++) {
    const data = levelData(texture, level);
    const region = { x: 0, y: 0, layer: 0, level, ...levelExtent(texture, level) };
    if (data) context.device.writeTexture(own, uploadable(data), region);
    else if (FORMATS[texture.format].depth) clearDepth(context, texture, own, level);
  }
}

/** A texture is made whole or not at all. So its mip levels are generated here, before the core asks. */
export function createTexture(context: Context, texture: Texture): TextureHandle {
  const { device } = context;
  const { label, format, width, height, depth, samples } = texture;
  const dimension = texture.dimension === '1d' ? '2d' : texture.dimension;
  const levels = levelCount(texture);
  const info = { label, format, dimension, width, height, depth, levels, samples };
  const own = device.createTexture(info);
  const hasFirstMipmaps = texture.mipmaps === true && texture.data !== undefined;
  try {
    fill(context, texture, own);
    if (hasFirstMipmaps) device.generateMipmaps?.(own);
  } catch (error) {
    device.destroyTexture?.(own);
    throw error;
  }
  return { own, hasFirstMipmaps };
}

export function generateMipmaps({ device, host }: Context, texture: Texture): void {
  const { handle } = host.texture(texture);
  if (!handle.hasFirstMipmaps) device.generateMipmaps?.(handle.own);
  handle.hasFirstMipmaps = false;
}

export function viewOf({ host }: Context, view: TextureView): DeviceView<unknown> {
  return { texture: host.texture(view.texture).handle.own, layer: view.layer, level: view.level };
}

export function copyTexture(context: Context, { source, target, from, to }: CopyTextureStep): void {
  for (let index = 0; index < from.depth; index++) {
    const read = viewOf(context, { texture: source, layer: from.layer + index, level: from.level });
    const written = viewOf(context, { texture: target, layer: to.layer + index, level: to.level });
    context.device.copyTexture?.(
      { ...read, x: from.x, y: from.y },
      { ...written, x: to.x, y: to.y },
      { width: from.width, height: from.height },
    );
  }
}

/** Takes what is natural to either API: four channels of a wide type, or the texels as they are stored. */
export async function readPixels(
  { device }: Context,
  view: DeviceView<unknown>,
  format: TextureFormat,
  rect: Rect,
): Promise<TypedArray> {
  const { channels, component, Class, packed } = FORMATS[format];
  const pixels = rect.width * rect.height;
  const read = await device.readPixels(view, rect);
  const given = isTypedArray(read) ? read.length / pixels : undefined;
  if (packed && given === 1) return fromPacked(format, read);
  if (given !== channels && given !== 4) {
    const got = given === undefined ? show(read) : `one of ${read.length}`;
    const reason = `readPixels must give a typed array of ${pixels * channels} numbers for ${rect.width} by ${rect.height} pixels of ${format}, got ${got}`;
    throw new DrawlistError('device', reason);
  }
  const isHalfBits = component === '16float' && read.BYTES_PER_ELEMENT === 2;
  const numbers = withChannels(isHalfBits ? fromHalfBits(read) : read, given, channels, 1);
  const isFloat = packed || component?.endsWith('float');
  return isFloat ? new Float32Array(numbers) : new Class(numbers);
}
