import type { MatchImageOptions } from '../match-image.js';
import type { MatchTraceOptions } from '../match-trace.js';

/** What the matchers add to `expect(...)`. */
export interface GoldenMatchers<Result> {
  /** Checks a trace, or a recording or tapped backend, against a golden file named after the test. */
  toMatchTrace(options?: MatchTraceOptions): Result;
  /** Checks a trace, or a recording or tapped backend, against the golden file of this name. */
  toMatchTrace(name: string | URL, options?: MatchTraceOptions): Result;
  /** Checks pixels against a golden picture named after the test. By default a channel may be off by 3 in 255. */
  toMatchImage(options?: MatchImageOptions): Result;
  /** Checks pixels against the golden picture of this name. By default a channel may be off by 3 in 255. */
  toMatchImage(name: string | URL, options?: MatchImageOptions): Result;
}
