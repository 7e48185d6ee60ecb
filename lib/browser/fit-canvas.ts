import * as z from 'zod/mini';
import { tagOf } from '../descriptors/data.js';
import { custom, options, parse } from '../schema.js';

export const pixelRatioSchema = z.number().check(z.gt(0));

export function isHtmlCanvas(value: unknown): value is HTMLCanvasElement {
  return tagOf(value) === 'HTMLCanvasElement';
}

const schema = options({
  canvas: custom<HTMLCanvasElement>(
    'an HTML canvas (an offscreen one is sized by its width and height)',
    isHtmlCanvas,
  ),
  pixelRatio: pixelRatioSchema,
});

/** In CSS pixels, without padding. */
function shownSize(canvas: HTMLCanvasElement): [number, number] {
  const { paddingLeft, paddingRight, paddingTop, paddingBottom } = getComputedStyle(canvas);
  const inner = (outer: number, ...paddings: string[]): number =>
    paddings.reduce((size, padding) => size - (parseFloat(padding) || 0), outer);
  return [
    inner(canvas.clientWidth, paddingLeft, paddingRight),
    inner(canvas.clientHeight, paddingTop, paddingBottom),
  ];
}

/**
 * Gives a canvas `pixelRatio` pixels for each CSS pixel that it is shown at, which clears it if that
 * is a change. A canvas that is not shown keeps its size.
 */
export function fitCanvas(
  canvas: HTMLCanvasElement,
  pixelRatio = globalThis.devicePixelRatio,
): void {
  parse(schema, { canvas, pixelRatio }, 'fitCanvas');
  const [shownWidth, shownHeight] = shownSize(canvas);
  if (shownWidth <= 0 || shownHeight <= 0) return;
  const [width, height] = [shownWidth, shownHeight].map((size) =>
    Math.max(1, Math.round(size * pixelRatio)),
  );
  if (canvas.width === width && canvas.height === height) return;
  Object.assign(canvas, { width, height });
  // A side that no style sets follows the pixels, and would grow again with every call.
  const [nowWidth, nowHeight] = shownSize(canvas);
  const pin = (side: 'width' | 'height', size: number): void => {
    canvas.style.boxSizing = 'content-box';
    canvas.style[side] = `${size}px`;
  };
  if (Math.abs(nowWidth - shownWidth) > 1) pin('width', shownWidth);
  if (Math.abs(nowHeight - shownHeight) > 1 && Math.abs(shownSize(canvas)[1] - shownHeight) > 1)
    pin('height', shownHeight);
}
