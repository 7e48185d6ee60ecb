/** Matchers for Jest: `expect.extend(matchers)`. Importing this gives `expect` their types. */
import type { GoldenMatchers } from './types.js';

export { matchers } from './in-node.js';

declare global {
  namespace jest {
    interface Matchers<R> extends GoldenMatchers<R> {}
  }
}

// The `expect` of @jest/globals.
// @ts-ignore: only users of Jest have the module.
declare module 'expect' {
  interface Matchers<R> extends GoldenMatchers<R> {}
}
