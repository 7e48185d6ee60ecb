/** The text that passes between Node and the page: JSON that keeps typed arrays. */
const ARRAYS = { Uint8Array, Uint16Array, Uint32Array, Int32Array, Float32Array };

export function encode(message: unknown) {
  return JSON.stringify(message, (_key, value) =>
    ArrayBuffer.isView(value)
      ? { typedArray: value.constructor.name, values: Array.from(value as Uint8Array) }
      : value,
  );
}

export function decode(text: string) {
  return JSON.parse(text, (_key, value) =>
    value?.typedArray ? new ARRAYS[value.typedArray as keyof typeof ARRAYS](value.values) : value,
  );
}
