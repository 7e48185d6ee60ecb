/** The pages of `gl-conformance` that drawlist/context fails, by cause. */
export const KNOWN_FAILURES: Record<string, string[]> = {};
