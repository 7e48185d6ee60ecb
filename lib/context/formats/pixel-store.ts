/** The modes of `pixelStorei`, and where they put the pixels of an upload or a read. */
import { GL } from '../constants.js';
import { invalidOperation } from '../errors.js';
import { boxFrom, type Extent, type PixelBox } from './convert.js';
import type { Layout } from './layouts.js';

export const initialPixelStore = () => ({
  PACK_ALIGNMENT: 4,
  UNPACK_ALIGNMENT: 4,
  UNPACK_FLIP_Y_WEBGL: 0,
  UNPACK_PREMULTIPLY_ALPHA_WEBGL: 0,
  UNPACK_COLORSPACE_CONVERSION_WEBGL: GL.BROWSER_DEFAULT_WEBGL as number,
  PACK_ROW_LENGTH: 0,
  PACK_SKIP_PIXELS: 0,
  PACK_SKIP_ROWS: 0,
  UNPACK_ROW_LENGTH: 0,
  UNPACK_SKIP_PIXELS: 0,
  UNPACK_SKIP_ROWS: 0,
  UNPACK_IMAGE_HEIGHT: 0,
  UNPACK_SKIP_IMAGES: 0,
});

export type PixelStore = ReturnType<typeof initialPixelStore>;

/** `'3D'` is an upload that heeds the modes for images too. */
type Transfer = 'PACK' | 'UNPACK' | '3D';

/** Where the modes put `size` pixels in `bytes`. It refuses modes that contradict the size, and too few bytes. */
export function boxIn(
  bytes: Uint8Array,
  layout: Layout,
  { width, height, depth }: Extent,
  store: PixelStore,
  transfer: Transfer,
): PixelBox {
  const side = transfer === 'PACK' ? 'PACK' : 'UNPACK';
  const [x, y] = [store[`${side}_SKIP_PIXELS`], store[`${side}_SKIP_ROWS`]];
  const z = transfer === '3D' ? store.UNPACK_SKIP_IMAGES : 0;
  const rowLength = store[`${side}_ROW_LENGTH`] || width;
  const imageHeight = (transfer === '3D' && store.UNPACK_IMAGE_HEIGHT) || height;
  if (x + width > rowLength)
    invalidOperation(`${side}_SKIP_PIXELS and the width pass the row's ${rowLength} pixels`);
  if (transfer === '3D' && y + height > imageHeight)
    invalidOperation(`UNPACK_SKIP_ROWS and the height pass the image's ${imageHeight} rows`);

  const alignment = store[`${side}_ALIGNMENT`];
  const rowStep = Math.ceil((rowLength * layout.bytes) / alignment) * alignment;
  const whole = { bytes, layout, start: 0, rowStep, imageStep: rowStep * imageHeight };
  const box = boxFrom(whole, x, y, z);
  const needed = width * height * depth && boxFrom(box, width, height - 1, depth - 1).start;
  if (needed > bytes.length) {
    const fix = `mind ${side}_ALIGNMENT, which is ${alignment}`;
    invalidOperation(`the pixels take ${needed} bytes, but there are ${bytes.length}; ${fix}`);
  }
  return box;
}
