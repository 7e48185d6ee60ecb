/** Findings as a list with one entry for each number, line or command that differs. */
import { printable } from '../../../printable.js';
import { plural } from '../../../wording.js';
import type { Change } from './compare.js';
import { nodeOf, type Finding } from './findings.js';
import { placeOf } from './tree.js';
import {
  laterUsesText,
  PathWordings,
  type PathWording,
  plainValue,
  scalarChangeTexts,
  valuesText,
} from './wording.js';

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

const FINDINGS_AT_ONCE = 256;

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
  { path, shown }: PathWording,
  before: unknown,
  after: unknown,
  values: string,
): Difference {
  const text = place + shown + values;
  const beforeLine = finding.before?.line;
  const afterLine = finding.after?.line;
  return { change: 'changed', place, path, before, after, beforeLine, afterLine, text };
}

export function laterUses({ uses }: Change): number {
  return (uses?.count ?? 1) - 1;
}

/** The changed items of all vectors and matrices, each as it was before and then after. */
function changedItems(findings: readonly Finding[]): unknown[] {
  const scalars: unknown[] = [];
  for (const { changes } of findings) {
    for (const { before, after, items } of changes) {
      for (const at of items ?? [])
        scalars.push(plainValue((before as unknown[])[at]), plainValue((after as unknown[])[at]));
    }
  }
  return scalars;
}

/** Words findings as they come, a few at a time, so that they need not all be kept. */
export class DifferenceList {
  readonly #all: Difference[] = [];
  readonly #wordings = new PathWordings();
  #waiting: Finding[] = [];
  /** The changes of declarations, by their place in the list. Their later uses are known only at the end. */
  readonly #reused = new Map<number, Change>();

  add(finding: Finding): void {
    if (this.#waiting.push(finding) === FINDINGS_AT_ONCE) this.#wordWaiting();
  }

  finish(): Difference[] {
    this.#wordWaiting();
    for (const [index, change] of this.#reused) {
      const difference = this.#all[index];
      const text = difference.text + laterUsesText(laterUses(change));
      this.#all[index] = { ...difference, text };
    }
    return this.#all;
  }

  #push(difference: Difference, change: Change): void {
    if (change.uses) this.#reused.set(this.#all.length, change);
    this.#all.push(difference);
  }

  #wordWaiting(): void {
    const scalars = changedItems(this.#waiting);
    const texts = scalarChangeTexts(scalars);
    let item = 0;
    for (const finding of this.#waiting) {
      // Joining gives one string, where adding would keep all its pieces alive. `show` has made it printable.
      const place = [finding.outer, placeOf(nodeOf(finding))].join('');
      if (finding.changes.length === 0) this.#all.push(wholeDifference(finding, place));
      for (const change of finding.changes) {
        if (!change.items) {
          const wording = this.#wordings.of(change.path);
          const [before, after] = [change.before, change.after].map(plainValue);
          const values = valuesText(change);
          this.#push(valueDifference(finding, place, wording, before, after, values), change);
          continue;
        }
        for (const at of change.items) {
          const wording = this.#wordings.ofItem(change.path, at);
          const before = scalars[2 * item];
          const after = scalars[2 * item + 1];
          const values = texts[item++];
          this.#push(valueDifference(finding, place, wording, before, after, values), change);
        }
      }
    }
    this.#waiting = [];
  }
}

export function differencesOf(findings: readonly Finding[]): Difference[] {
  const differences = new DifferenceList();
  for (const finding of findings) differences.add(finding);
  return differences.finish();
}
