import { match } from './match.js';
import {
  callOf,
  resultOf,
  type MatcherName,
  type MatcherResult,
  type RunnerState,
} from './runner.js';

type Matcher = (this: unknown, actual: unknown, ...args: unknown[]) => MatcherResult;

function matcherFor(name: MatcherName): Matcher {
  return function (actual, ...args) {
    const state = this as RunnerState;
    const call = callOf(name, state, args);
    return resultOf(state, call, match(call, actual, state.testPath ?? ''));
  };
}

/** `toMatchTrace` and `toMatchImage`, for `expect.extend`. */
export const matchers: Record<MatcherName, Matcher> = {
  toMatchTrace: matcherFor('toMatchTrace'),
  toMatchImage: matcherFor('toMatchImage'),
};
