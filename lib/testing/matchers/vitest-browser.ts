/** Matchers for Vitest's browser mode. They hand each match to Node, so they must be awaited. */
import { toBase64 } from '../../backends/recording/format/data.js';
import { stringifyTrace, traceSchema } from '../../backends/recording/trace.js';
import { bytesOf, isHalfArray, tagOf } from '../../descriptors/data.js';
import { isPixels } from '../../descriptors/pixels.js';
import { DrawlistError } from '../../errors.js';
import { parse } from '../../schema.js';
import { show } from '../../wording.js';
import {
  callOf,
  resultOf,
  type MatcherName,
  type MatcherResult,
  type Outcome,
  type RunnerState,
} from './runner.js';
import type { GoldenMatchers } from './types.js';
import type { Request, SentPixels } from './wire.js';

// @ts-ignore: only users of Vitest have the module.
declare module 'vitest' {
  // As members, they override those for Node in a project that has both kinds of test.
  interface Matchers {
    /** Checks a trace, or a recording or tapped backend, against a golden file. Await it. */
    toMatchTrace: GoldenMatchers<Promise<void>>['toMatchTrace'];
    /** Checks pixels against a golden picture. By default a channel may be off by 3 in 255. Await it. */
    toMatchImage: GoldenMatchers<Promise<void>>['toMatchImage'];
  }
}

type Matcher = (this: unknown, actual: unknown, ...args: unknown[]) => Promise<MatcherResult>;

const ARRAYS = ['Uint8Array', 'Uint8ClampedArray', 'Float32Array'];

function traceText(actual: unknown): string {
  const backend = actual as { trace?: unknown } | undefined;
  const trace: unknown = typeof backend?.trace === 'function' ? backend.trace() : actual;
  return stringifyTrace(parse(traceSchema, trace, 'toMatchTrace'));
}

function sentPixels(actual: unknown): SentPixels {
  const refusal = (reason: string): DrawlistError =>
    new DrawlistError('invalid-value', reason, { place: 'toMatchImage' });
  if (actual instanceof Promise) throw refusal('the pixels are a promise; await it first');
  if (!isPixels(actual)) throw refusal(`give pixels from readPixels, got ${show(actual)}`);
  const { data: given, ...fields } = actual;
  const data = isHalfArray(given) ? Float32Array.from(given) : given;
  if (!ARRAYS.includes(tagOf(data) ?? '')) {
    throw refusal(`use an 8unorm, float or depth format, got ${show(data)}`);
  }
  return { fields, isFloat: tagOf(data) === 'Float32Array', base64: toBase64(bytesOf(data)) };
}

/** `toMatchTrace` and `toMatchImage` for `expect.extend`. Give it the `commands` of `vitest/browser`. */
export function browserMatchers(commands: object): Record<MatcherName, Matcher> {
  const { drawlistMatch } = (commands ?? {}) as {
    drawlistMatch?(request: Request): Promise<Outcome>;
  };
  if (!drawlistMatch) {
    const reason =
      'give it the commands of "vitest/browser", and set test.browser.commands to the browserCommands of "drawlist/vitest"';
    throw new DrawlistError('invalid-value', reason, { place: 'browserMatchers' });
  }
  const matcherFor = (name: MatcherName, toSent: (actual: unknown) => Request['actual']): Matcher =>
    function (actual, ...args) {
      const state = this as RunnerState;
      const call = callOf(name, state, args);
      const result = drawlistMatch({ call, actual: toSent(actual) }).then((outcome) =>
        resultOf(state, call, outcome),
      );
      // The test waits, so that a mismatch fails the run even if the `await` was forgotten.
      if (state.task) (state.task.onFinished ??= []).push(() => Promise.allSettled([result]));
      return result;
    };
  return {
    toMatchTrace: matcherFor('toMatchTrace', traceText),
    toMatchImage: matcherFor('toMatchImage', sentPixels),
  };
}
