import type { MatchImageOptions } from '../match-image.js';
import type { MatchTraceOptions } from '../match-trace.js';

/** One signature and no overloads, since Vitest's `.resolves` keeps only the last of those. */
type Arguments<Options> = [options?: Options] | [name: string | URL, options?: Options];

/** What the matchers add to `expect(...)`. */
export interface GoldenMatchers<Result> {
  /** Checks a trace, or a recording or tapped backend, against a golden file. Its name is by default the test's. */
  toMatchTrace(...args: Arguments<MatchTraceOptions>): Result;
  /** Checks pixels against a golden picture. Its name is by default the test's, and a channel may be off by 3 in 255. */
  toMatchImage(...args: Arguments<MatchImageOptions>): Result;
}
