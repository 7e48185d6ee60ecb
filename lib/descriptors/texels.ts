/** Turns the data that users give a texture into texels as the GPU stores them. */
import { DrawlistError } from '../errors.js';
import { custom } from '../schema.js';
import { show } from '../wording.js';
import { isBrowserImage, readBrowserImage } from './browser-image.js';
import {
  arrayClassOf,
  bytesOf,
  fromNumbers,
  isBytes,
  isData,
  viewAs,
  type Data,
  type TypedArray,
} from './data.js';
import { byteLengthOf, FORMATS, type Extent, type TextureFormat } from './formats.js';
import { isPixels, toHalfBits, type Pixels } from './pixels.js';

/** `Pixels`, or a browser's image, bitmap, canvas or video frame. */
export type Picture = Pixels | TexImageSource;

/** Texels of all layers in turn, bottom row first; a picture; or one of these for each layer. */
export type TextureData = Data | Picture | readonly (Data | Picture)[];

const isPicture = (value: unknown): value is Picture => isPixels(value) || isBrowserImage(value);

export const textureDataSchema = custom<TextureData>(
  'a typed array, an array of numbers, Pixels or an image (dynamicTexture takes a promise)',
  (value) => isData(value) || isPicture(value),
);

/** Stored texels, with the size and format of the pictures that they came from, if any. */
export interface Texels extends Partial<Extent> {
  readonly format: TextureFormat;
  readonly data: TypedArray;
}

function toStored(format: TextureFormat, data: Data, copy: boolean): TypedArray {
  const { Class, component } = FORMATS[format];
  if (isBytes(data)) {
    if (data.byteLength % Class.BYTES_PER_ELEMENT === 0)
      return viewAs(Class, bytesOf(data).slice());
    throw new DrawlistError(
      'invalid-value',
      `${data.byteLength} bytes are no whole number of ${format} texels`,
    );
  }
  const Given = arrayClassOf(data);
  if (Given === Class)
    return copy ? new Class(data as TypedArray) : viewAs(Class, data as TypedArray);
  const isHalf = component === '16float';
  if (Given && Given !== Float64Array && !(isHalf && Given === Float32Array)) {
    const expected = isHalf ? 'Float32Array (or a Uint16Array of half-float bits)' : Class.name;
    const fix = 'convert the data, or name the format that it has';
    throw new DrawlistError(
      'invalid-value',
      `data for ${format} must be a ${expected}, got ${show(data)}; ${fix}`,
    );
  }
  return isHalf ? toHalfBits(fromNumbers(Float64Array, data)) : fromNumbers(Class, data);
}

function fromPicture(picture: Picture, wanted: TextureFormat | undefined, copy: boolean): Texels {
  const pixels = isPixels(picture) ? picture : readBrowserImage(picture);
  const { width, height, data, format: own = 'rgba8unorm' } = pixels;
  const format = wanted ?? own;
  if (!Object.hasOwn(FORMATS, own) || !isData(data)) {
    const reason = `Pixels need a texture format and a typed array, got ${show(own)} and ${show(data)}`;
    throw new DrawlistError('invalid-value', reason);
  }
  if (FORMATS[own].channels !== FORMATS[format].channels) {
    const fix = 'leave the format out, or convert the picture';
    throw new DrawlistError(
      'invalid-value',
      `the picture is ${own}, but the texture is ${format}; ${fix}`,
    );
  }
  const stored = toStored(format, data, copy && isPixels(picture));
  checkTexelCount(format, stored, { width, height, depth: 1 });
  return { width, height, format, data: stored };
}

function joinLayers(layers: readonly Texels[]): Texels {
  const [first] = layers;
  const data = new FORMATS[first.format].Class(first.data.length * layers.length);
  layers.forEach((layer, index) => {
    if (
      layer.data.length !== first.data.length ||
      layer.width !== first.width ||
      layer.format !== first.format
    ) {
      throw new DrawlistError(
        'invalid-value',
        `data[${index}] differs from data[0] in size or format; layers must be alike`,
      );
    }
    data.set(layer.data, index * first.data.length);
  });
  return { ...first, depth: first.width === undefined ? undefined : layers.length, data };
}

/** Without a `format`, a picture keeps its own, and all else is `rgba8unorm`. */
export function toTexels(
  data: TextureData,
  format: TextureFormat | undefined,
  copy = true,
): Texels {
  if (isPicture(data)) return fromPicture(data, format, copy);
  const isLayer = (item: unknown): boolean =>
    isPicture(item) || isBytes(item) || ArrayBuffer.isView(item);
  if (Array.isArray(data) && data.length > 0 && data.every(isLayer)) {
    return joinLayers(data.map((layer) => toTexels(layer, format, false)));
  }
  const stored = format ?? 'rgba8unorm';
  return { format: stored, data: toStored(stored, data as Data, copy) };
}

export function checkTexelCount(format: TextureFormat, data: TypedArray, extent: Extent): void {
  const expected = byteLengthOf(format, extent) / data.BYTES_PER_ELEMENT;
  if (data.length === expected) return;
  const size = [extent.width, extent.height, ...(extent.depth > 1 ? [extent.depth] : [])].join('x');
  const reason = `${size} ${format} takes ${expected} numbers, got ${data.length}; mend the data, the size or the format`;
  throw new DrawlistError('invalid-value', reason);
}
