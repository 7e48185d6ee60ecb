/**
 * Traces: record frames with no GPU or beside one, keep them as text, compare them and replay them.
 *
 * A trace is taken from the plan, before merging, so it says what was drawn and not how
 * the draws were grouped. It holds no generated shader text. `format/` defines the records, `write/`
 * makes them from plans, `read/` makes commands from them, and `diff/` compares them by content.
 * A recorded trace keeps repeated draws packed until its `records` are read. Its text must be the same either way.
 */
export {
  createRecordingBackend,
  type RecordingBackend,
  type RecordingBackendOptions,
} from './backend.js';
export {
  diffTraces,
  type Difference,
  type DifferenceGroup,
  type DiffOptions,
} from './diff/index.js';
export { hashTrace } from './hashes.js';
export { parseTrace } from './parse.js';
export { replay, type Replayed } from './replay.js';
export { tap } from './tap.js';
export { stringifyTrace, type Trace } from './trace.js';
export { viewTrace } from './view/index.js';
export type { TracedDraw, TracedPass, TraceView } from './view/types.js';
