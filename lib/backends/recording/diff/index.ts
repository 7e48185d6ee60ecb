/** Compares traces by content: numbers of records mean nothing, so a new resource shifts nothing. */
import * as z from 'zod/mini';
import { options, parse } from '../../../schema.js';
import { printable } from '../../../printable.js';
import { plural } from '../../../wording.js';
import { traceSchema, type Trace } from '../trace.js';
import { align, type Likeness } from './align.js';
import { Comparison, type Change } from './compare.js';
import { Keys } from './content.js';
import { labelOf, placeOf, treeOf, type Node } from './tree.js';
import { pathText, plainValue, valueText } from './wording.js';

const schema = options({
  /** How far two floats may differ. Sizes, counts and integers must be equal. Default 0. */
  tolerance: z.optional(z.number().check(z.gte(0))),
});

/** What `diffTraces` takes. */
export type DiffOptions = z.input<typeof schema>;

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

function wholeDifference(place: string, before?: Node, after?: Node): Difference {
  const change = after ? 'added' : 'removed';
  const { kind, children } = (after ?? before) as Node;
  const held = plural(children.length, kind === 'pass' ? 'draw' : 'command');
  return {
    change,
    place,
    path: '',
    before: undefined,
    after: undefined,
    beforeLine: before?.line,
    afterLine: after?.line,
    text: printable(`${place}: ${change}${children.length > 0 ? `, with ${held}` : ''}`),
  };
}

function valueDifference(place: string, before: Node, after: Node, change: Change): Difference {
  const path = pathText(change.path);
  const more = change.more ? `, and ${plural(change.more, 'more number')}` : '';
  const later = (change.uses?.count ?? 1) - 1;
  const again = later > 0 ? ` (and in ${plural(later, 'later use')})` : '';
  const values =
    change.path.at(-1) === 'storage' && typeof change.before === 'string'
      ? `another that looks the same (${change.before} in the first trace, ${change.after} in the second)`
      : `${valueText(change.before)} -> ${valueText(change.after)}${more}`;
  return {
    change: 'changed',
    place,
    path,
    before: plainValue(change.before),
    after: plainValue(change.after),
    beforeLine: before.line,
    afterLine: after.line,
    text: printable(`${place}: ${path}: ${values}${again}`),
  };
}

/** The tests by which commands are paired, the strictest first. */
function likenesses(comparison: Comparison, tolerance: number): Likeness<Node>[] {
  const isSame: Likeness<Node> = (a, b) =>
    a.key === b.key ||
    (tolerance > 0 &&
      a.kind === b.kind &&
      a.children.length === b.children.length &&
      comparison.isSame(a.fields, b.fields) &&
      a.children.every((child, index) => isSame(child, b.children[index])));
  const hasSameName: Likeness<Node> = (a, b) => a.kind === b.kind && labelOf(a) === labelOf(b);
  const hasSameSetup: Likeness<Node> = (a, b) =>
    hasSameName(a, b) &&
    ['shader', 'vertices', 'target'].every((name) =>
      comparison.isSame(a.fields[name], b.fields[name]),
    );
  // A draw under another name is another draw, but a renamed pass still holds the same ones.
  const isSameStep: Likeness<Node> = (a, b) => a.kind === b.kind && a.kind !== 'draw';
  return [isSame, hasSameSetup, hasSameName, isSameStep];
}

/**
 * The differences between two traces, in order, and none if they draw the same. Commands are lined
 * up, so one inserted draw is one difference. A changed shader or resource is told at its first use.
 */
export function diffTraces(before: Trace, after: Trace, given: DiffOptions = {}): Difference[] {
  const { tolerance = 0 } = parse(schema, given, 'diffTraces');
  const keys = new Keys();
  const trees = [before, after].map((one) => treeOf(parse(traceSchema, one, 'diffTraces'), keys));
  const hasSubmits = trees.some((tree) => tree.filter(({ kind }) => kind === 'submit').length > 1);
  const comparison = new Comparison(tolerance);
  const tests = likenesses(comparison, tolerance);
  // They are worded last, when it is known how often each comes again.
  const differences: (() => Difference)[] = [];

  function walk(left: readonly Node[], right: readonly Node[], outer: string): void {
    for (const [a, b] of align(left, right, ({ key }) => key, tests)) {
      const place = (): string => outer + placeOf((b ?? a) as Node);
      if (!a || !b) {
        differences.push(() => wholeDifference(place(), a, b));
        continue;
      }
      for (const change of comparison.report(a.fields, b.fields))
        differences.push(() => valueDifference(place(), a, b, change));
      if (a.children.length + b.children.length === 0) continue;
      walk(a.children, b.children, a.kind === 'submit' && !hasSubmits ? '' : `${place()} > `);
    }
  }

  walk(trees[0], trees[1], '');
  return differences.map((word) => word());
}
