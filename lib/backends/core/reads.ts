/** What a read of pixels comes to: a view that the device can read, and the conversion of its result. */
import { rectWithin } from '../../commands/region.js';
import { standsInForCanvas } from '../../descriptors/attachments.js';
import type { TypedArray } from '../../descriptors/data.js';
import { FORMATS } from '../../descriptors/formats.js';
import type { Framebuffer } from '../../descriptors/framebuffer.js';
import { flipRows, withChannels, type Pixels } from '../../descriptors/pixels.js';
import type { Texture } from '../../descriptors/texture.js';
import { DrawlistError } from '../../errors.js';
import type { Capabilities } from '../../plan/capabilities.js';
import { planners } from '../../plan/planners.js';
import type { PixelRead } from '../../plan/texture-reads.js';
import type { ReadPixelsOptions } from './backend.js';
import type { Surface } from './device.js';

export function planPixelRead(
  source: Framebuffer | Texture | null,
  given: ReadPixelsOptions,
  surface: Surface,
  capabilities: Capabilities,
): PixelRead {
  if (source) return planners.readTexture!(source, given, capabilities);
  if (given.attachment || given.layer || given.level) {
    throw new DrawlistError(
      'invalid-value',
      'only the colour of the canvas can be read; draw to a framebuffer for more',
    );
  }
  return { view: null, rect: rectWithin(surface, given), format: 'rgba8unorm', scratch: [] };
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
