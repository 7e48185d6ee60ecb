/** Images, canvases, videos and their kin as the source of a texture. */
import { texture, type Pixels } from '../../index.js';
import { wrongType } from '../binding/idl.js';
import { GL } from '../constants.js';
import { flushCanvas } from '../drawing/drawing-buffer.js';
import { invalidOperation, invalidValue } from '../errors.js';
import { boxFrom, converted, flipped, tightBox, type Extent, type PixelBox } from './convert.js';
import { isIntegerFormat, layoutOf, tagOf } from './layouts.js';
import type { PixelStore } from './pixel-store.js';

/** 8-bit RGBA, in the order of rows and with the alpha that the unpack modes ask for. */
export interface Picture extends Extent {
  readonly box: PixelBox;
}

const SIZE_KEYS = [
  ['videoWidth', 'videoHeight'],
  ['naturalWidth', 'naturalHeight'],
  ['displayWidth', 'displayHeight'],
  ['width', 'height'],
];

export function isPicture(value: unknown): value is object {
  return typeof value === 'object' && value !== null && SIZE_KEYS.some(([key]) => key in value);
}

/** The bytes with the top row first. `Pixels` say their format, and have the bottom row first. */
function topFirst(source: object): Pick<Pixels, 'width' | 'height' | 'data'> {
  const { width, height, data } = source as Pixels;
  const isImageData = ArrayBuffer.isView(data) && !('format' in source);
  if (isImageData && data.length !== width * height * 4)
    invalidValue(`the picture has ${data.length} bytes for ${width}x${height} pixels`);
  if (isImageData) return { width, height, data };
  flushCanvas(source);
  const read = texture({ data: source as TexImageSource, format: 'rgba8unorm', flipY: true });
  return read as Pick<Pixels, 'width' | 'height' | 'data'>;
}

export function readPicture(source: unknown, store: PixelStore): Picture {
  if (!isPicture(source)) wrongType('an image, a canvas, a video or ImageData');
  const keys = SIZE_KEYS.find(([key]) => key in source) as string[];
  if (keys.some((key) => !Reflect.get(source, key)))
    invalidValue('the picture has no pixels; wait until it has loaded');
  const { width, height, data } = topFirst(source);
  const size = { width, height, depth: 1 };
  const layout = layoutOf(GL.RGBA, GL.UNSIGNED_BYTE);
  let box = tightBox(data, layout, size);
  // A bitmap was given its orientation and its alpha when it was made.
  if (tagOf(source) === 'ImageBitmap') return { ...size, box };
  if (store.UNPACK_PREMULTIPLY_ALPHA_WEBGL)
    box = tightBox(converted(box, layout, size, true), layout, size);
  return { ...size, box: store.UNPACK_FLIP_Y_WEBGL ? flipped(box, height) : box };
}

/** The part that the unpack modes select, as data of this format and type. Layers lie one below the other. */
export function pictureAs(
  picture: Picture,
  [format, type]: readonly [number, number],
  size: Extent,
  store: PixelStore,
  isLayered: boolean,
): PixelBox {
  const imageHeight = (isLayered && store.UNPACK_IMAGE_HEIGHT) || size.height;
  const x = store.UNPACK_SKIP_PIXELS;
  const y = store.UNPACK_SKIP_ROWS + (isLayered ? store.UNPACK_SKIP_IMAGES * imageHeight : 0);
  const bottom = y + (size.depth - 1) * imageHeight + size.height;
  if (x + size.width > picture.width || bottom > picture.height)
    invalidOperation(
      `the size and the unpack modes pass the ${picture.width}x${picture.height} picture`,
    );
  const part = {
    ...boxFrom(picture.box, x, y),
    layout: layoutOf(isIntegerFormat(format) ? GL.RGBA_INTEGER : GL.RGBA, GL.UNSIGNED_BYTE),
    imageStep: picture.box.rowStep * imageHeight,
  };
  const layout = layoutOf(format, type);
  return layout.key === part.layout.key
    ? part
    : tightBox(converted(part, layout, size), layout, size);
}
