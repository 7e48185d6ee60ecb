/** Findings as their causes: what happened to many commands is told once, with a count. */
import { printable } from '../../../printable.js';
import { plural } from '../../../wording.js';
import type { Change } from './compare.js';
import { laterUses, wholeDifference, type Difference } from './differences.js';
import { nodeOf, type Finding } from './findings.js';
import { fingerprint } from './fingerprint.js';
import { lineOf, sourceText } from './source-lines.js';
import { labelOf, placeOf } from './tree.js';
import { vectorText } from './vectors.js';
import { laterUsesText, PathWordings, pathText, plainValue, valuesText } from './wording.js';

/** One change, with all the commands that have it. The fields of a `Difference` are those of the first. */
export interface DifferenceGroup extends Difference {
  /** The lines of each of those commands, in both traces. */
  readonly commands: readonly Pick<Difference, 'beforeLine' | 'afterLine'>[];
  /** One line. For a shader, its changed lines follow that. */
  readonly text: string;
}

/** In a longer diff, changes to the same value share a line even if their numbers differ. */
const SHORT_DIFF = 6;

/** A whole command, one changed value in it, or the changed lines of one of its texts. */
interface Member {
  readonly order: number;
  readonly finding: Finding;
  readonly changes: readonly Change[];
}

/** What happened to one value, such as a uniform of one name, in all commands of one kind. */
interface Topic {
  readonly members: Member[];
  /** The members by their numbers. It is given up once there are too many for a short diff. */
  variants: Map<number, Member[]> | undefined;
}

function sourcePath({ path }: Change): string {
  return pathText(path.slice(0, -1));
}

function splitChanges(changes: readonly Change[]): Change[][] {
  const parts: Change[][] = [];
  for (const change of changes) {
    const last = parts.at(-1);
    const continues =
      last && lineOf(change) && lineOf(last[0]) && sourcePath(change) === sourcePath(last[0]);
    if (continues) last.push(change);
    else parts.push([change]);
  }
  return parts.length > 0 ? parts : [[]];
}

function topicName({ finding, changes }: Member, paths: PathWordings): string {
  const node = nodeOf(finding);
  if (changes.length === 0) return `${finding.after ? '+' : '-'}${node.kind}`;
  // Two edits of shaders are never told as one.
  if (lineOf(changes[0]))
    return JSON.stringify([
      sourcePath(changes[0]),
      changes.map(({ before, after }) => [before, after]),
    ]);
  const { path } = changes[0];
  const hasIndex = path.some((step) => typeof step === 'number');
  if (!hasIndex) return `${node.kind} ${paths.of(path).path}`;
  return `${node.kind} ${pathText(path.filter((step) => typeof step !== 'number'))}`;
}

function variantOf({ finding, changes }: Member): number {
  const node = nodeOf(finding);
  if (changes.length === 0) return fingerprint([labelOf(node), node.children.length]);
  const { path, before, after, items, more } = changes[0];
  if (lineOf(changes[0])) return 0;
  if (!items) return fingerprint([path, before, after, more]);
  // The numbers that stay are no part of the change.
  const moved = items.map((at) => [at, (before as unknown[])[at], (after as unknown[])[at]]);
  return fingerprint([path, moved]);
}

function topicsOf(findings: readonly Finding[]): Topic[] {
  const topics = new Map<string, Topic>();
  const paths = new PathWordings();
  let order = 0;
  for (const finding of findings) {
    for (const changes of splitChanges(finding.changes)) {
      const member = { order: order++, finding, changes };
      const name = topicName(member, paths);
      let topic = topics.get(name);
      if (!topic) topics.set(name, (topic = { members: [], variants: new Map() }));
      topic.members.push(member);
      if (!topic.variants) continue;
      const variant = variantOf(member);
      const alike = topic.variants.get(variant);
      if (alike) alike.push(member);
      else if (topic.variants.set(variant, [member]).size > SHORT_DIFF) topic.variants = undefined;
    }
  }
  return [...topics.values()];
}

/** `pass "main" > draw 0 "box" and 199 more draws`. */
function placesText(place: string, findings: readonly Finding[]): string {
  if (findings.length === 1) return place;
  const { kind } = nodeOf(findings[0]);
  const others = plural(
    findings.length - 1,
    `more ${kind}`,
    `more ${kind}${kind.endsWith('s') || kind.endsWith('ch') ? 'es' : 's'}`,
  );
  const parents = new Set(findings.map(({ siblings }) => siblings)).size;
  const spread = parents > 1 ? ` in ${parents} ${kind === 'draw' ? 'passes' : 'submits'}` : '';
  return `${place} and ${others}${spread}`;
}

function groupOf(members: readonly Member[], varies: boolean): DifferenceGroup {
  const [{ finding, changes }] = members;
  const findings = [...new Set(members.map((member) => member.finding))];
  const commands = findings.map(({ before, after }) => ({
    beforeLine: before?.line,
    afterLine: after?.line,
  }));
  const place = finding.outer + placeOf(nodeOf(finding));
  const places = printable(placesText(place, findings));
  const whole = wholeDifference(finding, places);
  if (changes.length === 0) {
    const text = varies ? `${places}: ${whole.change} (not all alike)` : whole.text;
    return { ...whole, place, commands, text };
  }

  const [change] = changes;
  const later = laterUsesText(
    members.reduce((sum, member) => sum + laterUses(member.changes[0]), 0),
  );
  const common = { ...whole, change: 'changed', place, commands } as const;
  if (lineOf(change)) {
    const path = sourcePath(change);
    const [before, after] = (['before', 'after'] as const).map((side) =>
      changes.flatMap((one) => one[side] ?? []),
    );
    return {
      ...common,
      path,
      before,
      after,
      text: `${places}: ${printable(path)}${later}:${sourceText(changes)}`,
    };
  }
  const path = pathText(change.path);
  const values = change.items ? vectorText(change, change.items) : `: ${valuesText(change)}`;
  const note = varies ? ` (the first of ${members.length} changes, not all alike)` : '';
  const text = `${places}: ${printable(path)}${values}${note}${later}`;
  return {
    ...common,
    path,
    before: plainValue(change.before),
    after: plainValue(change.after),
    text,
  };
}

function lineCount({ variants }: Topic): number {
  return variants?.size ?? 1;
}

export function groupsOf(findings: readonly Finding[]): DifferenceGroup[] {
  const topics = topicsOf(findings).sort((a, b) => lineCount(b) - lineCount(a));
  let lines = topics.reduce((sum, topic) => sum + lineCount(topic), 0);
  for (const topic of topics) {
    if (lines <= SHORT_DIFF || lineCount(topic) === 1) break;
    lines -= lineCount(topic) - 1;
    topic.variants = undefined;
  }
  return topics
    .flatMap(({ members, variants }) =>
      variants
        ? [...variants.values()].map((alike) => ({ members: alike, varies: false }))
        : [{ members, varies: true }],
    )
    .sort((a, b) => a.members[0].order - b.members[0].order)
    .map(({ members, varies }) => groupOf(members, varies));
}
