/** Gzipped traces. They are written by their file name, and read by their first bytes. */
import { gunzipSync, gzipSync } from 'node:zlib';
import { isGzip } from '../backends/recording/parse.js';
import { DrawlistError } from '../errors.js';
import { MAX_FILE_BYTES } from './files.js';

/** The header's byte for the operating system, and its value for none in particular. */
const SYSTEM_BYTE = 9;
const UNKNOWN_SYSTEM = 255;

export function isGzipName(path: string): boolean {
  return /\.gz$/i.test(path);
}

/** With no date, name or system in the header, so that the same text gives the same bytes. */
export function gzip(text: string): Uint8Array {
  const bytes = gzipSync(text);
  bytes[SYSTEM_BYTE] = UNKNOWN_SYSTEM;
  return bytes;
}

/** The bytes of a trace file, unpacked if they are gzipped. */
export function unpackTrace(bytes: Uint8Array, maxBytes = MAX_FILE_BYTES): Uint8Array {
  if (!isGzip(bytes)) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') {
      const reason = `the file unpacks to more than the limit of ${maxBytes} bytes; record fewer frames, or smaller data`;
      throw new DrawlistError('limit', reason);
    }
    const reason = `the gzipped file is cut off or corrupt (${message}); restore it, or record it again`;
    throw new DrawlistError('trace-invalid', reason, { cause: error });
  }
}
