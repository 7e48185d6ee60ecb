import { diffTraces, type Difference } from '../../backends/recording/index.js';
import { plural } from '../../wording.js';
import type { Answer, Context } from '../context.js';
import { checkInputs, openTrace } from '../input.js';
import type { FrameOptions } from '../options.js';
import { styled, type Span, type Style } from '../terminal.js';

interface Options extends FrameOptions {
  readonly limit?: number;
}

const DEFAULT_LINES = 100;
const MARKS: Readonly<Record<Difference['change'], [Style, string]>> = {
  added: ['green', '+'],
  removed: ['red', '-'],
  changed: ['yellow', '~'],
};

export async function diff(context: Context, paths: string[], options: Options): Promise<Answer> {
  checkInputs(paths, options);
  const before = await openTrace(context, paths[0], options);
  const after = await openTrace(context, paths[1], options);
  const tolerance = context.config.values['trace.tolerance'];
  const all = diffTraces(before, after, { tolerance });
  const { limit = context.terminal.isJson ? Infinity : DEFAULT_LINES } = options;
  const differences = all.slice(0, limit);

  const lines = differences.map(({ change, text }): Span[] => [
    styled(...MARKS[change]),
    ` ${text}`,
  ]);
  const total = all.length === 0 ? 'The traces are the same' : plural(all.length, 'difference');
  const within = tolerance > 0 ? ` at a tolerance of ${tolerance}` : '';
  const more = all.length > limit ? `; raise --limit to see the other ${all.length - limit}` : '';
  return {
    data: { same: all.length === 0, count: all.length, tolerance, differences },
    lines: [...lines, [`${total}${within}${more}.`]],
    isNegative: all.length > 0,
  };
}
