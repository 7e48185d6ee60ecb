/** Lines the commands of two traces up, and finds what differs. Nothing is put into words yet. */
import type { Trace } from '../trace.js';
import { forEachPair, type Likeness } from './align.js';
import type { Change } from './compare.js';
import { Keys } from './content.js';
import { hasSameName, NodeComparison } from './nodes.js';
import { placeOf, treeOf, type Node } from './tree.js';

/** A command that only one trace has, or one whose values differ. */
export interface Finding {
  /** The place of its pass or submit, ready to go before its own. */
  readonly outer: string;
  /** The same for all findings in one pass or submit, and for no others. */
  readonly siblings: readonly Node[];
  readonly before: Node | undefined;
  readonly after: Node | undefined;
  /** None if it was added or removed. */
  readonly changes: readonly Change[];
}

export function nodeOf({ before, after }: Finding): Node {
  return (after ?? before) as Node;
}

const keyOf = ({ key }: Node): number => key;

/** The tests by which commands are paired, the strictest first. */
function likenesses(comparison: NodeComparison): Likeness<Node>[] {
  return [
    (a, b) => comparison.isSame(a, b),
    (a, b) => comparison.hasSameSetup(a, b),
    hasSameName,
    // A draw under another name is another draw, but a renamed pass still holds the same ones.
    (a, b) => a.kind === b.kind && a.kind !== 'draw',
  ];
}

/** Calls `found` for each finding, in order. */
export function forEachFinding(
  first: Trace,
  second: Trace,
  tolerance: number,
  found: (finding: Finding) => void,
): void {
  const keys = new Keys();
  const trees = [first, second].map((trace) => treeOf(trace, keys));
  const hasSubmits = trees.some((tree) => tree.filter(({ kind }) => kind === 'submit').length > 1);
  const comparison = new NodeComparison(tolerance);
  const tests = likenesses(comparison);

  function walk(left: readonly Node[], right: readonly Node[], outer: string): void {
    forEachPair(left, right, keyOf, tests, (before, after) => {
      if (!before || !after) return found({ outer, siblings: left, before, after, changes: [] });
      const changes = comparison.report(before, after);
      if (changes.length > 0) found({ outer, siblings: left, before, after, changes });
      if (before.children.length + after.children.length === 0) return;
      const isUnnamed = before.kind === 'submit' && !hasSubmits;
      walk(before.children, after.children, isUnnamed ? '' : `${outer}${placeOf(after)} > `);
    });
  }

  walk(trees[0], trees[1], '');
}

export function findDifferences(first: Trace, second: Trace, tolerance: number): Finding[] {
  const findings: Finding[] = [];
  forEachFinding(first, second, tolerance, (finding) => findings.push(finding));
  return findings;
}
