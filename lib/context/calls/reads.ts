/** `readPixels`. Into an array it needs a backend that reads at once. Into a buffer it works on any that draws. */
import type { Pixels, ReadPixelsOptions, Texture } from '../../index.js';
import {
  anything,
  call,
  int,
  long,
  optional,
  uint,
  wrongType,
  type Calls,
} from '../binding/idl.js';
import { enums, GL, nameOf } from '../constants.js';
import { intersection, isEmpty, wholeOf, type Rect } from '../drawing/rectangles.js';
import {
  checkEnum,
  checkNotNegative,
  invalidOperation,
  invalidValue,
  unsupported,
} from '../errors.js';
import { boxFrom, copyPixels, tightBox, type PixelBox } from '../formats/convert.js';
import { bytesOf, isArrayFor, layoutOf, type Layout } from '../formats/layouts.js';
import { boxIn } from '../formats/pixel-store.js';
import type { Format } from '../formats/table.js';
import type { State } from '../state.js';
import type { BufferObject } from '../storage/buffer.js';
import type { View } from '../storage/framebuffer.js';
import { pixelBuffer } from './texture-sites.js';

const FORMATS_1 = enums('ALPHA RGB RGBA');
const FORMATS_2 = [
  ...FORMATS_1,
  ...enums('RED RG RED_INTEGER RG_INTEGER RGB_INTEGER RGBA_INTEGER'),
];
const TYPES_1 = enums(
  'UNSIGNED_BYTE UNSIGNED_SHORT_5_6_5 UNSIGNED_SHORT_4_4_4_4 UNSIGNED_SHORT_5_5_5_1',
);
const TYPES_2 = [
  ...TYPES_1,
  ...enums(`BYTE UNSIGNED_SHORT SHORT UNSIGNED_INT INT HALF_FLOAT FLOAT UNSIGNED_INT_2_10_10_10_REV
    UNSIGNED_INT_10F_11F_11F_REV UNSIGNED_INT_5_9_9_9_REV`),
];

type Pair = readonly [format: number, type: number];

/** The pair that every implementation reads each kind of format as. */
const USUAL_PAIRS: Readonly<Record<Format['kind'], Pair>> = {
  unorm: [GL.RGBA, GL.UNSIGNED_BYTE],
  snorm: [GL.RGBA, GL.BYTE],
  float: [GL.RGBA, GL.FLOAT],
  int: [GL.RGBA_INTEGER, GL.INT],
  uint: [GL.RGBA_INTEGER, GL.UNSIGNED_INT],
};

/** `IMPLEMENTATION_COLOR_READ_FORMAT` and its type. */
export function ownPairOf(gl: State, { format, types: [type] }: Format): Pair {
  return [format, type === GL.HALF_FLOAT && !gl.isWebGL2 ? GL.HALF_FLOAT_OES : type];
}

function checkEnums(gl: State, [format, type]: Pair): void {
  checkEnum('format', format, gl.isWebGL2 ? FORMATS_2 : FORMATS_1);
  const hasHalves = gl.has('OES_texture_half_float');
  if (
    type === GL.HALF_FLOAT_OES
      ? hasHalves
      : type === GL.FLOAT && (hasHalves || gl.has('OES_texture_float'))
  )
    return;
  checkEnum('type', type, gl.isWebGL2 ? TYPES_2 : TYPES_1);
}

function checkPair(gl: State, format: Format, given: Pair): void {
  const pairs = [USUAL_PAIRS[format.kind], ownPairOf(gl, format)];
  if (pairs.some((pair) => pair.join() === given.join())) return;
  const names = pairs.map((pair) => pair.map(nameOf).join(' and '));
  invalidOperation(`${nameOf(format.internal)} is read as ${[...new Set(names)].join(', or ')}`);
}

/** A backend gives floats for all but 8-bit and integer formats. */
function copyOut(pixels: Pixels, { storedAs: [format, type] }: Format, into: PixelBox): void {
  const size = { width: pixels.width, height: pixels.height, depth: 1 };
  const isFloat = type === GL.HALF_FLOAT || type === GL.UNSIGNED_INT_2_10_10_10_REV;
  copyPixels(tightBox(pixels.data, layoutOf(format, isFloat ? GL.FLOAT : type), size), into, size);
}

/** Submits all so far, and gives the arguments of the backend's read. */
function prepare(
  gl: State,
  { images, image, layer }: View,
  inside: Rect,
): [Texture, ReadPixelsOptions] {
  const store = images.readable(image);
  gl.queue.submit();
  return [store.texture, { ...inside, ...store.placeOf(image, layer) }];
}

function readNow(gl: State, source: View, inside: Rect): Pixels {
  const { backend } = gl.host;
  const read = prepare(gl, source, inside);
  if (backend.type === 'webgl') return backend.readPixelsSync(...read);
  const where = backend.type === 'recording' ? ' on a backend that draws' : '';
  const fix = `use await backend.readPixels()${where}, or a WebGL backend`;
  unsupported(
    'sync-read',
    `gl.readPixels: the ${backend.type} backend cannot read at once; ${fix}`,
  );
}

/** Only the rows of the rectangle are written, and the bytes between them stay as they are. */
function writeRows(
  buffer: BufferObject,
  offset: number,
  box: PixelBox,
  pixels: Pixels,
  format: Format,
): void {
  const rowBytes = pixels.width * box.layout.bytes;
  const size = { width: pixels.width, height: pixels.height, depth: 1 };
  const rows = tightBox(new Uint8Array(rowBytes * size.height), box.layout, size);
  copyOut(pixels, format, rows);
  if (box.rowStep === rowBytes) return buffer.write(offset + box.start, rows.bytes);
  for (let y = 0; y < size.height; y++)
    buffer.write(
      offset + box.start + y * box.rowStep,
      rows.bytes.subarray(y * rowBytes, (y + 1) * rowBytes),
    );
}

function readToBuffer(
  gl: State,
  source: View,
  inside: Rect,
  write: (pixels: Pixels) => void,
  buffer: BufferObject,
): void {
  const { backend } = gl.host;
  if (backend.type === 'webgl') return write(readNow(gl, source, inside));
  buffer.expect(backend.readPixels(...prepare(gl, source, inside)), write);
}

/** The bytes from the offset on. Those of a buffer are only measured. */
function destinationOf(
  layout: Layout,
  to: ArrayBufferView | BufferObject,
  offset: number,
): Uint8Array {
  const step = layout.Class.BYTES_PER_ELEMENT;
  if (!ArrayBuffer.isView(to)) {
    checkNotNegative('the offset', offset);
    if (offset % step !== 0) invalidOperation(`the offset must be a multiple of ${step} bytes`);
    return { length: Math.max(0, to.size - offset) } as Uint8Array;
  }
  if (!isArrayFor(layout, to)) invalidOperation(`this type is read into a ${layout.Class.name}`);
  if (offset * step > to.byteLength) invalidValue("the offset passes the array's end");
  return bytesOf(to).subarray(offset * step);
}

function readPixels(gl: State, rect: Rect, pair: Pair, given: unknown, arrayOffset: number): void {
  const isOffset = given !== null && given !== undefined && !ArrayBuffer.isView(given);
  if (isOffset && !gl.isWebGL2) wrongType('a typed array');
  const buffer = pixelBuffer(gl, GL.PIXEL_PACK_BUFFER, isOffset);
  const to = buffer ?? (given as ArrayBufferView | null) ?? invalidValue('give an array, got null');
  checkNotNegative('the size', rect.width, rect.height);
  checkEnums(gl, pair);
  const source = gl.readFramebuffer.readView();
  const { format } = source.image;
  checkPair(gl, format, pair);
  const offset = buffer ? long(given, gl) : Number(gl.isWebGL2) * arrayOffset;
  const layout = layoutOf(...pair);
  const whole = boxIn(
    destinationOf(layout, to, offset),
    layout,
    { ...rect, depth: 1 },
    gl.pixelStore,
    'PACK',
  );
  const inside = intersection(rect, wholeOf(source.image));
  if (isEmpty(inside)) return;
  const box = boxFrom(whole, inside.x - rect.x, inside.y - rect.y);
  if (!buffer) return copyOut(readNow(gl, source, inside), format, box);
  readToBuffer(
    gl,
    source,
    inside,
    (pixels) => writeRows(buffer, offset, box, pixels, format),
    buffer,
  );
}

export const webgl1: Calls = {
  readPixels: call(
    [int, int, int, int, uint, uint, anything, optional(uint, 0)],
    (gl, x, y, width, height, format, type, to, offset) =>
      readPixels(gl, { x, y, width, height }, [format, type], to, offset),
  ),
};
