/** Findings as a list with one entry for each number, line or command that differs. */
import { printable } from '../../../printable.js';
import { plural } from '../../../wording.js';
import type { Change } from './compare.js';
import { nodeOf, type Finding } from './findings.js';
import { placeOf } from './tree.js';
import { laterUsesText, PathTexts, plainValue, scalarText, valuesText } from './wording.js';

/** One way in which two traces differ. */
export interface Difference {
  /** A whole command, pass or submit is `'added'` or `'removed'`; a value in one is `'changed'`. */
  readonly change: 'changed' | 'added' | 'removed';
  /** The command: `pass "main" > draw 3 "bunny"`. With several submits it starts with `submit 0`. */
  readonly place: string;
  /** The value in the command: `uniform color[1]`. Empty for a whole command. */
  readonly path: string;
  /** The changed value in the first trace, if it has one. */
  readonly before: unknown;
  /** The changed value in the second trace, if it has one. */
  readonly after: unknown;
  /** The command's line in the first trace, unless it was added. */
  readonly beforeLine: number | undefined;
  /** The command's line in the second trace, unless it was removed. */
  readonly afterLine: number | undefined;
  /** All of it in one line: `pass "main" > draw 3 "bunny": uniform color[1]: 0.5 -> 0.25`. */
  readonly text: string;
}

export function wholeDifference(finding: Finding, place: string): Difference {
  const change = finding.after ? 'added' : 'removed';
  const { kind, children } = nodeOf(finding);
  const held = plural(children.length, kind === 'pass' ? 'draw' : 'command');
  return {
    change,
    place,
    path: '',
    before: undefined,
    after: undefined,
    beforeLine: finding.before?.line,
    afterLine: finding.after?.line,
    text: printable(`${place}: ${change}${children.length > 0 ? `, with ${held}` : ''}`),
  };
}

function valueDifference(
  finding: Finding,
  place: string,
  path: string,
  before: unknown,
  after: unknown,
  text: string,
): Difference {
  const beforeLine = finding.before?.line;
  const afterLine = finding.after?.line;
  return { change: 'changed', place, path, before, after, beforeLine, afterLine, text };
}

export function laterUses({ uses }: Change): number {
  return (uses?.count ?? 1) - 1;
}

export function differencesOf(findings: readonly Finding[]): Difference[] {
  const differences: Difference[] = [];
  const paths = new PathTexts();
  for (const finding of findings) {
    const place = finding.outer + placeOf(nodeOf(finding));
    if (finding.changes.length === 0) differences.push(wholeDifference(finding, place));
    const shownPlace = printable(place);
    for (const change of finding.changes) {
      const path = paths.of(change.path);
      const start = `${shownPlace}: ${printable(path)}`;
      const end = laterUsesText(laterUses(change));
      if (!change.items) {
        const text = `${start}: ${valuesText(change)}${end}`;
        differences.push(
          valueDifference(
            finding,
            place,
            path,
            plainValue(change.before),
            plainValue(change.after),
            text,
          ),
        );
        continue;
      }
      for (const at of change.items) {
        const before = plainValue((change.before as unknown[])[at]);
        const after = plainValue((change.after as unknown[])[at]);
        // Joining gives one string, where a template would keep all its pieces alive.
        const text = [
          start,
          '[',
          at,
          ']: ',
          scalarText(before),
          ' -> ',
          scalarText(after),
          end,
        ].join('');
        differences.push(valueDifference(finding, place, `${path}[${at}]`, before, after, text));
      }
    }
  }
  return differences;
}
