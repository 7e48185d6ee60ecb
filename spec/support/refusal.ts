import * as assert from 'uvu/assert';
import { DrawlistError, type ErrorCode } from '../../lib/errors.js';

/** Asserts that `work` throws or rejects with this code and a matching message. */
export async function refusal(work: () => unknown, code: ErrorCode, message: RegExp | string = '') {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof DrawlistError)) throw error;
    assert.is(error.code, code, `expected ${code}, got ${error}`);
    assert.match(error.message, message, `expected ${message} in: ${error.message}`);
    return error;
  }
  throw new Error(`expected the error ${code} (${message}), but there was none`);
}
