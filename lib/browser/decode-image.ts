/** Has the browser decode an image file, by whichever way keeps its colours as they are stored. */
import { readBrowserImage } from '../descriptors/browser-image.js';
import type { Pixels } from '../descriptors/pixels.js';

/** A PNG of one pixel, with grey 128, alpha 3 and a gamma of 1. Any conversion changes its grey. */
const PROBE =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAQAAAC1HAwCAAAABGdBTUEAAYagMeiWXwAAAAtJREFUeJxjaGAGAAEGAISetBDqAAAAAElFTkSuQmCC';
const PROBE_GREY = 128;

async function throughBitmap(file: Blob): Promise<Pixels> {
  const options = { premultiplyAlpha: 'none', colorSpaceConversion: 'none' } as const;
  const bitmap = await createImageBitmap(file, options);
  try {
    return readBrowserImage(bitmap);
  } finally {
    bitmap.close();
  }
}

/** From a data URL, because an SVG with a `foreignObject` cannot be read back from a blob URL. */
async function throughElement(file: Blob): Promise<Pixels> {
  const [reader, image] = [new FileReader(), new Image()];
  await new Promise((resolve, reject) => {
    reader.onload = () => (image.src = reader.result as string);
    reader.onerror = image.onerror = reject;
    image.onload = resolve;
    reader.readAsDataURL(file);
  });
  return readBrowserImage(image);
}

let probed: Promise<boolean> | undefined;

/** WebKit ignores the options of `createImageBitmap`. */
function bitmapsAreExact(): Promise<boolean> {
  const file = new Blob([Uint8Array.from(atob(PROBE), (letter) => letter.charCodeAt(0))]);
  return (probed ??= throughBitmap(file).then(({ data }) => data[0] === PROBE_GREY));
}

export function decodeSvg(file: Blob): Promise<Pixels> {
  return throughElement(new Blob([file], { type: 'image/svg+xml' }));
}

/** A bitmap comes first: it is decoded off the main thread, and workers have no elements. */
export async function decodeRaster(file: Blob): Promise<Pixels> {
  if (await bitmapsAreExact()) return throughBitmap(file);
  return throughElement(file).catch(() => throughBitmap(file));
}
