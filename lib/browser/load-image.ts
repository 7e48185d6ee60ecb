import { readBrowserImage } from '../descriptors/browser-image.js';
import type { Pixels } from '../descriptors/pixels.js';
import { DrawlistError } from '../errors.js';
import { show } from '../wording.js';

async function blobOf(source: string | URL | Blob | Uint8Array): Promise<Blob> {
  if (source instanceof Blob) return source;
  if (source instanceof Uint8Array) return new Blob([source as Uint8Array<ArrayBuffer>]);
  if (typeof source !== 'string' && !(source instanceof URL)) {
    throw new DrawlistError(
      'invalid-value',
      `give a URL, a Blob or a file's bytes, got ${show(source)}`,
      { place: 'loadImage' },
    );
  }
  const failed = (why: unknown, cause?: unknown): DrawlistError =>
    new DrawlistError(
      'file',
      `cannot fetch it (${why}); check the address, and CORS if it has another origin`,
      { place: String(source), cause },
    );
  const response = await fetch(source).catch((cause: unknown) =>
    Promise.reject(failed(cause, cause)),
  );
  if (!response.ok) throw failed(`status ${response.status}`);
  return response.blob().catch((cause: unknown) => Promise.reject(failed(cause, cause)));
}

/** Loads any image that the browser can decode, upright, with its colours and alpha as they are stored. */
export async function loadImage(source: string | URL | Blob | Uint8Array): Promise<Pixels> {
  const blob = await blobOf(source);
  const bitmap = await createImageBitmap(blob, {
    premultiplyAlpha: 'none',
    colorSpaceConversion: 'none',
  }).catch((cause: unknown) => {
    const place =
      typeof source === 'string' || source instanceof URL ? String(source) : 'loadImage';
    throw new DrawlistError(
      'image',
      'the browser cannot decode it; give a PNG, a JPEG or another format that it knows',
      { place, cause },
    );
  });
  try {
    return readBrowserImage(bitmap);
  } finally {
    bitmap.close();
  }
}
