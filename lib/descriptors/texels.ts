/** Turns the data that users give a texture into typed arrays of its format. */
import { DrawlistError } from '../errors.js';
import { custom } from '../schema.js';
import { show } from '../wording.js';
import { isBrowserImage, readBrowserImage } from './browser-image.js';
import { checkReadable, isCanvas2d, readCanvas2d, type Canvas2d } from './canvas-2d.js';
import {
  channelsOf,
  fromStoredChannels,
  isDataFormat,
  storedFormatOf,
  toStoredChannels,
  type DataFormat,
} from './data-formats.js';
import {
  arrayClassOf,
  bytesOf,
  checkIntact,
  fromNumbers,
  isBytes,
  isData,
  isHalfArray,
  viewAs,
  type Data,
  type HalfArray,
  type TypedArray,
} from './data.js';
import { byteLengthOf, FORMATS, type Extent, type TextureFormat } from './formats.js';
import { checkChannelRange, toPacked } from './packed-texels.js';
import { isPixels, type PixelsLike } from './pixels.js';
import { toHalfBits } from './halves.js';

/** `Pixels`, a canvas in Node, or a browser's image, bitmap, canvas or video frame. */
export type Picture = PixelsLike | TexImageSource | Canvas2d;

type Samples = Data | HalfArray;

/** Texels of all layers in turn, bottom row first; a picture; or one of these for each layer. */
export type TextureData = Samples | Picture | readonly (Samples | Picture)[];

const isSamples = (value: unknown): value is Samples => isData(value) || isHalfArray(value);

const isPicture = (value: unknown): value is Picture =>
  isPixels(value) || isBrowserImage(value) || isCanvas2d(value);

export const textureDataSchema = custom<TextureData>(
  'a typed array, an array of numbers, Pixels or an image (dynamicTexture takes a promise)',
  (value) => isSamples(value) || isPicture(value),
);

/** Texels in the array class of their format, with the size and format of the pictures that they came from, if any. */
export interface Texels extends Partial<Extent> {
  readonly format: DataFormat;
  readonly data: TypedArray;
}

/** Floats and plain numbers are channels. */
function packChannels(format: TextureFormat, data: Samples): Uint32Array {
  if (isHalfArray(data)) return toPacked(format, Float32Array.from(data));
  const Given = arrayClassOf(data);
  if (Given === Float32Array || Given === Float64Array) return toPacked(format, data as TypedArray);
  if (Given) {
    const reason = `data for ${format} must be a Uint32Array of packed texels, or a Float32Array of channels, got ${show(data)}`;
    throw new DrawlistError('invalid-value', reason);
  }
  const values = fromNumbers(Float64Array, data as number[]) as Float64Array;
  checkChannelRange(format, values);
  return toPacked(format, values);
}

function toArray(format: DataFormat, data: Samples, copy: boolean): TypedArray {
  const { Class, component, packed } = FORMATS[storedFormatOf(format)];
  checkIntact(data);
  if (packed && !isBytes(data) && arrayClassOf(data) !== Class)
    return packChannels(format as TextureFormat, data);
  if (isHalfArray(data)) {
    if (component === '32float') return Float32Array.from(data);
    if (component === '16float') return toArray(format, viewAs(Class, data), copy);
    const reason = `a Float16Array is no data for ${format}; name a format such as "rgba16float"`;
    throw new DrawlistError('invalid-value', reason);
  }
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

function pixelsOf(picture: Picture): PixelsLike {
  if (isCanvas2d(picture)) return readCanvas2d(picture);
  if (isPixels(picture)) return picture;
  checkReadable(picture);
  return readBrowserImage(picture);
}

function fromPicture(picture: Picture, wanted: DataFormat | undefined, copy: boolean): Texels {
  const pixels = pixelsOf(picture);
  const { width, height, data, format: own = 'rgba8unorm' } = pixels;
  const format = wanted ?? own;
  if (!isDataFormat(own) || !isSamples(data)) {
    const reason = `Pixels need a texture format and a typed array, got ${show(own)} and ${show(data)}`;
    throw new DrawlistError('invalid-value', reason);
  }
  const stored = storedFormatOf(format);
  const ownChannels = FORMATS[stored].packed
    ? channelsOf(own)
    : FORMATS[storedFormatOf(own)].channels;
  if (ownChannels !== FORMATS[stored].channels) {
    const fix = 'leave the format out, or convert the picture';
    throw new DrawlistError(
      'invalid-value',
      `the picture is ${own}, but the texture is ${format}; ${fix}`,
    );
  }
  // The picture's own channels, in the texture's kind of number.
  const channels = own === storedFormatOf(own) ? 'rgba' : own.replace(/\d.*/, '');
  const given = stored.replace(/^rgba/, channels) as DataFormat;
  if (!isDataFormat(given)) {
    throw new DrawlistError('invalid-value', `${own} cannot fill ${format}; leave the format out`);
  }
  const texels = toArray(given, data, copy && pixels === picture);
  checkTexelCount(given, texels, { width, height, depth: 1 });
  const ordered =
    given === format ? texels : fromStoredChannels(format, toStoredChannels(given, texels));
  return { width, height, format, data: ordered };
}

function joinLayers(layers: readonly Texels[]): Texels {
  const [first] = layers;
  const data = new FORMATS[storedFormatOf(first.format)].Class(first.data.length * layers.length);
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
export function toTexels(data: TextureData, format: DataFormat | undefined, copy = true): Texels {
  if (isPicture(data)) return fromPicture(data, format, copy);
  const isLayer = (item: unknown): boolean =>
    isPicture(item) || isBytes(item) || ArrayBuffer.isView(item) || isHalfArray(item);
  if (Array.isArray(data) && data.length > 0 && data.every(isLayer)) {
    return joinLayers(data.map((layer) => toTexels(layer, format, false)));
  }
  const named = format ?? 'rgba8unorm';
  return { format: named, data: toArray(named, data as Samples, copy) };
}

export function checkTexelCount(format: DataFormat, data: TypedArray, extent: Extent): void {
  const stored = storedFormatOf(format);
  const numbers = byteLengthOf(stored, extent) / data.BYTES_PER_ELEMENT;
  const expected = (numbers * channelsOf(format)) / FORMATS[stored].channels;
  if (data.length === expected) return;
  const size = [extent.width, extent.height, ...(extent.depth > 1 ? [extent.depth] : [])].join('x');
  const unit = FORMATS[stored].packed ? 'texels' : 'numbers';
  const reason = `${size} ${format} takes ${expected} ${unit}, got ${data.length}; mend the data, the size or the format`;
  throw new DrawlistError('invalid-value', reason);
}
