/** Runs in the page. Each request carries the outcome of one call, and its answer is the next call. */
import { decode, encode } from './wire.js';

declare function callEntry(name: string, args: unknown[]): Promise<object>;

const errors: string[] = [];
addEventListener('error', ({ message }) => errors.push(message));
addEventListener('unhandledrejection', ({ reason }) => errors.push(String(reason)));
console.error = (...parts) => errors.push(parts.join(' '));

// A variable, so that the bundler leaves the import to the browser.
const bridge = '/bridge.js';
let outcome: object = await import(bridge).then(
  () => ({}),
  (error) => ({ error: { message: `the page did not load: ${error}` } }),
);
for (;;) {
  const body = encode({ ...outcome, errors: errors.splice(0) });
  const response = await fetch('/next', { method: 'POST', body });
  const { name, args } = decode(await response.text());
  outcome = await callEntry(name, args);
}
