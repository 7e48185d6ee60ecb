import * as z from 'zod/mini';
import { at, DrawlistError } from '../errors.js';
import { options, parse, whole } from '../schema.js';
import {
  dataSchema,
  ownData,
  rowLengthOf,
  type ArrayClass,
  type Data,
  type TypedArray,
} from './data.js';
import { labelSchema, newStorage, placeOf, seal, valueSchema, type Storage } from './value.js';

const schema = options({
  /** Names the buffer in errors, traces and the memory register. */
  label: labelSchema,
  /** The first contents. Plain numbers become 32-bit floats. */
  data: z.optional(dataSchema),
  /** The size. Bytes that `data` does not fill are 0. */
  byteLength: z.optional(whole(0)),
  /** `false` keeps a typed array without copying it. It must then never change. */
  copy: z.optional(z.boolean()),
});

/** What `buffer` takes. */
export type BufferOptions = z.input<typeof schema>;

/** Bytes on the GPU. Any buffer can serve as attributes, indices, a uniform block or storage. */
export interface Buffer {
  readonly kind: 'buffer';
  readonly label?: string;
  readonly storage: Storage;
  readonly byteLength: number;
  /** The first contents. Their type is the default type of an attribute that reads the buffer. */
  readonly data?: TypedArray | DataView;
  /** The length of the rows that the data was given in. */
  readonly rowLength?: number;
}

export const bufferSchema = valueSchema<Buffer>('a buffer from buffer()', 'buffer');

/** A buffer for data that is given in place, such as an attribute's. */
export function bufferOf(data: Data, Class: ArrayClass, label?: string, copy = true): Buffer {
  const own = ownData(data, Class, copy);
  return seal<Buffer>({
    kind: 'buffer',
    label,
    storage: newStorage(),
    byteLength: own.byteLength,
    data: own,
    rowLength: rowLengthOf(data),
  });
}

/** Describes a buffer, from `data` or from a `byteLength`. Each call names storage of its own. */
export function buffer(given: BufferOptions): Buffer {
  return at(placeOf('buffer', given), () => {
    const { label, data, byteLength, copy } = parse(schema, given);
    if (data === undefined) {
      if (byteLength === undefined)
        throw new DrawlistError('invalid-value', 'give data or a byteLength');
      return seal<Buffer>({ kind: 'buffer', label, storage: newStorage(), byteLength });
    }
    const filled = bufferOf(data, Float32Array, label, copy);
    if (byteLength === undefined) return filled;
    if (byteLength >= filled.byteLength) return seal({ ...filled, byteLength });
    const reason = `the data has ${filled.byteLength} bytes, but byteLength is ${byteLength}; raise it or leave it out`;
    throw new DrawlistError('out-of-range', reason);
  });
}
