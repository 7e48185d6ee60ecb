/** UTF-8, also where there is no `TextEncoder` or `TextDecoder`, as in Jest's jsdom environment. */
const encoder = typeof TextEncoder === 'function' ? new TextEncoder() : undefined;
const decoder =
  typeof TextDecoder === 'function' ? new TextDecoder('utf-8', { fatal: true }) : undefined;

/** The text must have no lone surrogates. JSON has none. */
export function toUtf8(text: string): Uint8Array {
  if (encoder) return encoder.encode(text);
  return Uint8Array.from(encodeURIComponent(text).match(/%..|./g) ?? [], (part) =>
    part.length > 1 ? parseInt(part.slice(1), 16) : part.charCodeAt(0),
  );
}

/** Throws if the bytes are not UTF-8. */
export function fromUtf8(bytes: Uint8Array): string {
  if (decoder) return decoder.decode(bytes);
  const escapes = Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, '0')}`);
  return decodeURIComponent(escapes.join(''));
}
