/** Reads the canvases that packages give Node, such as `canvas`, `@napi-rs/canvas` and `skia-canvas`. */
import { DrawlistError } from '../errors.js';
import { isBrowserImage } from './browser-image.js';
import { tagOf } from './data.js';
import { flipRows, type Pixels } from './pixels.js';

/** As much of such a canvas as is needed to read it. */
export interface Canvas2d {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Gives the context through which the pixels are read. */
  getContext(type: '2d'): {
    getImageData(x: number, y: number, width: number, height: number): { data: ArrayLike<number> };
  } | null;
}

/** These packages give their objects the tags of a browser's, so only the surroundings tell them apart. */
function isOutsideBrowser(): boolean {
  return typeof OffscreenCanvas === 'undefined' && typeof WebGLRenderingContext === 'undefined';
}

export function isCanvas2d(value: unknown): value is Canvas2d {
  if (typeof (value as Canvas2d | undefined)?.getContext !== 'function') return false;
  return !isBrowserImage(value) || isOutsideBrowser();
}

/** The `Image` of such a package shows its pixels only to a canvas. */
export function checkReadable(image: TexImageSource): void {
  if (tagOf(image) !== 'HTMLImageElement' || !isOutsideBrowser()) return;
  const fix = 'draw it to a canvas and give that, or use loadImage from drawlist/node';
  throw new DrawlistError('image', `an Image cannot be read outside a browser; ${fix}`);
}

export function readCanvas2d(canvas: Canvas2d): Pixels {
  const { width, height } = canvas;
  const context = width > 0 && height > 0 && canvas.getContext('2d');
  if (!context) {
    const reason = `the ${width}x${height} canvas has no pixels; give it a size and a 2d context`;
    throw new DrawlistError('image', reason);
  }
  const topFirst = new Uint8Array(context.getImageData(0, 0, width, height).data);
  return { width, height, format: 'rgba8unorm', data: flipRows(topFirst, height) };
}
