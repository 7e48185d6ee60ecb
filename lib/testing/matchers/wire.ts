/** What a page sends to Node for a match. It must survive JSON. */
import type { Call } from './runner.js';

export interface SentPixels {
  /** All but `data`. */
  readonly fields: object;
  readonly isFloat: boolean;
  readonly base64: string;
}

export interface Request {
  readonly call: Call;
  /** The text of a trace, or pixels. */
  readonly actual: string | SentPixels;
}
