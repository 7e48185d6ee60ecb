/** Matchers for Vitest: `expect.extend(matchers)`. Importing this gives `expect` their types. */
import type { GoldenMatchers } from './types.js';

export { browserCommands } from './browser-commands.js';
export { matchers } from './in-node.js';

// @ts-ignore: only users of Vitest have the module.
declare module 'vitest' {
  interface Matchers extends GoldenMatchers<void> {}
}
