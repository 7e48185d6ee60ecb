/** Golden files for any test runner: a mismatch throws a `DrawlistError`. */
export type { GoldenResult } from './golden.js';
export { matchImage, type MatchImageOptions } from './match-image.js';
export { matchTrace, type MatchTraceOptions } from './match-trace.js';
