/** What the image decoders share: their result, their limits and their errors. */
import { DrawlistError } from '../../errors.js';

/** A picture as a file stores it: RGBA from the first stored row on, not yet turned. */
export interface StoredImage {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint16Array;
  /** Its Exif block, from the byte order on. */
  readonly exif?: Buffer;
}

export const MAX_IMAGE_SIDE = 32_768;
export const MAX_IMAGE_PIXELS = 2 ** 27;

export function damaged(type: string, fault: string, cause?: unknown): DrawlistError {
  const reason = `the ${type} file is damaged (${fault}); get or export it again`;
  return new DrawlistError('image', reason, { cause });
}

/** Refuses the size that a header states, before any memory is spent on it. */
export function checkSize(type: string, width: number, height: number): void {
  if (width === 0 || height === 0) throw damaged(type, `its size is ${width}x${height}`);
  if (Math.max(width, height) <= MAX_IMAGE_SIDE && width * height <= MAX_IMAGE_PIXELS) return;
  throw new DrawlistError(
    'limit',
    `the image is ${width}x${height}, and the limits are ${MAX_IMAGE_SIDE} pixels a side and ` +
      `${MAX_IMAGE_PIXELS} in all; scale it down`,
  );
}

/** Runs a decoder, whose libraries throw errors of every kind at a bad file. */
export function decoding<T>(type: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw error instanceof DrawlistError ? error : damaged(type, (error as Error).message, error);
  }
}
