/** What a read of pixels comes to: a view that the device can read, and the conversion of its result. */
import { attachmentOf, type Image } from '../../plan/attachment.js';
import { copyAsFloats } from '../../plan/sampling.js';
import { canDo, needFeature, type Capabilities } from '../../plan/capabilities.js';
import type { Commands } from '../../commands/command.js';
import { rectWithin, type Rect } from '../../commands/region.js';
import { checkResource } from '../../plan/checks/resources.js';
import type { TypedArray } from '../../descriptors/data.js';
import { FORMATS, type TextureFormat } from '../../descriptors/formats.js';
import { checkView, standsInForCanvas } from '../../descriptors/attachments.js';
import type { Framebuffer, TextureView } from '../../descriptors/framebuffer.js';
import { flipRows, withChannels, type Pixels } from '../../descriptors/pixels.js';
import { emptyTexture, levelExtent } from '../../descriptors/texture-shape.js';
import type { Texture } from '../../descriptors/texture.js';
import { DrawlistError } from '../../errors.js';
import type { ReadPixelsOptions } from './backend.js';
import type { Surface } from './device.js';

export interface PixelRead {
  /** `null` is the surface. */
  readonly view: TextureView | null;
  readonly rect: Rect;
  /** The format of the result. */
  readonly format: TextureFormat;
  /** What fills `view`, when the source cannot be read as it is. */
  readonly commands?: Commands;
  /** Textures that only this read uses. */
  readonly scratch: readonly Texture[];
}

function imageOf(
  source: Framebuffer | Texture,
  { attachment, layer, level }: ReadPixelsOptions,
): Image {
  const attached = attachmentOf(source, attachment);
  const image = { ...attached, layer: layer ?? attached.layer, level: level ?? attached.level };
  checkView(image);
  return image;
}

/** Depth, stencil, compressed and signed normalised texels are read through a blit to a format that can be. */
function throughBlit(image: Image, rect: Rect, capabilities: Capabilities): PixelRead {
  const { texture: source, level, aspect } = image;
  const format = ({ color: 'rgba32float', depth: 'r32float', stencil: 'r8unorm' } as const)[aspect];
  const target = emptyTexture('read', levelExtent(source, level), format);
  const { commands, scratch } = copyAsFloats(image, target, capabilities);
  const isCompressed = FORMATS[source.format].kind === 'compressed';
  return {
    view: { texture: target, layer: 0, level: 0 },
    rect,
    format: aspect === 'stencil' ? 'stencil8' : isCompressed ? format : source.format,
    commands,
    scratch: [...scratch, target],
  };
}

export function planPixelRead(
  source: Framebuffer | Texture | null,
  given: ReadPixelsOptions,
  surface: Surface,
  capabilities: Capabilities,
): PixelRead {
  if (!source) {
    if (given.attachment || given.layer || given.level) {
      throw new DrawlistError(
        'invalid-value',
        'only the colour of the canvas can be read; draw to a framebuffer for more',
      );
    }
    return { view: null, rect: rectWithin(surface, given), format: 'rgba8unorm', scratch: [] };
  }
  const image = imageOf(source, given);
  const { format } = image.texture;
  checkResource(image.texture, capabilities);
  const rect = rectWithin(levelExtent(image.texture, image.level), given);
  if (image.level > 0) needFeature(capabilities, 'render-to-level');
  const isReadable = image.aspect === 'color' && canDo(capabilities, format, 'render');
  return isReadable
    ? { view: image, rect, format, scratch: [] }
    : throughBlit(image, rect, capabilities);
}

export function refuseSyncRead(type: string, read: string): never {
  const reason = `the ${type} backend cannot read at once; use await backend.${read}(), or WebGL`;
  throw new DrawlistError('unsupported', reason, { feature: 'sync-read' });
}

const CHANNEL_NAMES = ['', 'r', 'rg', 'rgb', 'rgba'];

/** Without such a pixel, premultiplied and straight alpha look the same. */
function hasTranslucentPixel(rgba: TypedArray): boolean {
  for (let alpha = 3; alpha < rgba.length; alpha += 4) {
    if (rgba[alpha] !== 255 && rgba[alpha] !== 0) return true;
  }
  return false;
}

/** What the device read, as the user asked for it. Without `read`, the rectangle was empty. */
export function toPixels(
  { view, rect, format }: PixelRead,
  read: TypedArray | undefined,
  given: ReadPixelsOptions,
): Pixels {
  const { component, channels: own, Class, depth, scalar, packed } = FORMATS[format];
  const isFloat = depth || packed || component?.endsWith('float');
  const { channels = own } = given;
  let data = read ?? new (isFloat ? Float32Array : Class)(0);
  if (component === '8snorm') data = Int8Array.from(data, (value) => Math.round(value * 127));
  const normalised = component === '8snorm' ? 127 : 255;
  const one = isFloat || scalar !== 'float' ? 1 : normalised;
  data = withChannels(data, view ? FORMATS[view.texture.format].channels : 4, channels, one);
  if (given.flipY && data.length > 0) data = flipRows(data, rect.height);
  const renamed = `${CHANNEL_NAMES[channels]}${component ?? (isFloat ? '32float' : '8uint')}`;
  const { width, height } = rect;
  const pixels = {
    width,
    height,
    format: channels === own ? format : (renamed as Pixels['format']),
    data,
  };
  const isCanvas = !view || standsInForCanvas(view.texture);
  const isPremultiplied = isCanvas && channels === 4 && hasTranslucentPixel(data);
  return isPremultiplied ? { ...pixels, alpha: 'premultiplied' } : pixels;
}
