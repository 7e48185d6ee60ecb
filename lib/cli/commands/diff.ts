import { differencesOf, type Difference } from '../../backends/recording/diff/differences.js';
import { findDifferences } from '../../backends/recording/diff/findings.js';
import { groupsOf } from '../../backends/recording/diff/groups.js';
import { plural } from '../../wording.js';
import type { Answer, Context } from '../context.js';
import { checkInputs, openTrace } from '../input.js';
import type { FrameOptions } from '../options.js';
import { styled, type Span, type Style } from '../terminal.js';

interface Options extends FrameOptions {
  readonly limit?: number;
  readonly group: boolean;
}

const DEFAULT_LINES = 100;
const MARKS: Readonly<Record<Difference['change'], [Style, string]>> = {
  added: ['green', '+'],
  removed: ['red', '-'],
  changed: ['yellow', '~'],
};

function sourceLine(line: string): Span[] {
  const mark = [MARKS.added, MARKS.removed].find(([, sign]) => line.trimStart().startsWith(sign));
  return ['  ', mark ? styled(mark[0], line) : line];
}

function linesOf({ change, text }: Difference): Span[][] {
  const [first, ...source] = text.split('\n');
  return [[styled(...MARKS[change]), ` ${first}`], ...source.map(sourceLine)];
}

export async function diff(context: Context, paths: string[], options: Options): Promise<Answer> {
  checkInputs(paths, options);
  const before = await openTrace(context, paths[0], options);
  const after = await openTrace(context, paths[1], options);
  const tolerance = context.config.values['trace.tolerance'];
  const findings = findDifferences(before, after, tolerance);
  const same = findings.length === 0;
  const { isJson } = context.terminal;
  const { limit = isJson ? Infinity : DEFAULT_LINES, group } = options;
  if (isJson) {
    const all = differencesOf(findings);
    const groups = group ? groupsOf(findings).slice(0, limit) : undefined;
    const data = { same, count: all.length, tolerance, differences: all.slice(0, limit), groups };
    return { data, lines: [], isNegative: !same };
  }

  const all = group ? groupsOf(findings) : differencesOf(findings);
  const total = same ? 'The traces are the same' : plural(all.length, 'difference');
  const within = tolerance > 0 ? ` at a tolerance of ${tolerance}` : '';
  const more = all.length > limit ? `; raise --limit to see the other ${all.length - limit}` : '';
  const lines = [...all.slice(0, limit).flatMap(linesOf), [`${total}${within}${more}.`]];
  return { data: {}, lines, isNegative: !same };
}
