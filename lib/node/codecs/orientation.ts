/** Turns a stored picture upright, as its Exif block says, with the bottom row first. */
import type { Pixels } from '../../descriptors/pixels.js';
import type { StoredImage } from './image.js';

const ORIENTATION_TAG = 0x0112;
const ENTRY_BYTES = 12;

/** For Exif's orientations 1 to 8: the sides of the picture at the first stored row and column. */
const SIDES = [
  ['top', 'left'],
  ['top', 'right'],
  ['bottom', 'right'],
  ['bottom', 'left'],
  ['left', 'top'],
  ['right', 'top'],
  ['right', 'bottom'],
  ['left', 'bottom'],
] as const;

/** As in browsers, a block that makes no sense leaves the picture as it is stored. */
function orientationOf(exif: Buffer | undefined): number {
  if (!exif || exif.length < 8) return 1;
  const view = new DataView(exif.buffer, exif.byteOffset, exif.length);
  const little = exif.toString('latin1', 0, 2) === 'II';
  const directory = view.getUint32(4, little);
  if (directory + 2 > exif.length) return 1;
  const end = Math.min(
    exif.length,
    directory + 2 + view.getUint16(directory, little) * ENTRY_BYTES,
  );
  for (let at = directory + 2; at + ENTRY_BYTES <= end; at += ENTRY_BYTES) {
    if (view.getUint16(at, little) === ORIENTATION_TAG) return view.getUint16(at + 8, little);
  }
  return 1;
}

export function upright(stored: StoredImage): Pixels {
  const [rowSide, columnSide] = SIDES[orientationOf(stored.exif) - 1] ?? SIDES[0];
  const turned = rowSide === 'left' || rowSide === 'right';
  const [width, height] = turned ? [stored.height, stored.width] : [stored.width, stored.height];
  // In pixels of the result: where each side lies, and the step that leads away from it.
  const starts = { left: 0, right: width - 1, bottom: 0, top: (height - 1) * width };
  const steps = { left: 1, right: -1, bottom: width, top: -width };

  const Class = stored.data.BYTES_PER_ELEMENT === 2 ? Uint16Array : Uint8Array;
  const data = new Class(width * height * 4);
  const columnStep = steps[columnSide] * 4;
  for (let row = 0, from = 0; row < stored.height; row++) {
    let to = (starts[rowSide] + starts[columnSide] + row * steps[rowSide]) * 4;
    if (columnSide === 'left') {
      data.set(stored.data.subarray(from, (from += 4 * width)), to);
      continue;
    }
    for (let column = 0; column < stored.width; column++, to += columnStep) {
      for (let channel = 0; channel < 4; channel++) data[to + channel] = stored.data[from++];
    }
  }
  return { width, height, format: Class === Uint16Array ? 'rgba16uint' : 'rgba8unorm', data };
}
