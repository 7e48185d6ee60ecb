/** The changed lines of a shader, each old line above its new one. */
import { printable } from '../../../printable.js';
import { plural } from '../../../wording.js';
import type { Change, Line } from './compare.js';

const MAX_CHANGES = 20;
const MAX_LENGTH = 160;
/** How much of a long line is kept before its first changed character. */
const LEAD = 40;

export function lineOf({ path }: Change): Line | undefined {
  const step = path[path.length - 1];
  return typeof step === 'object' ? step : undefined;
}

/** Where to start showing two lines, so that the change is in sight. */
function startOf(before = '', after = ''): number {
  if (Math.max(before.length, after.length) <= MAX_LENGTH) return 0;
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  return Math.max(0, same - LEAD);
}

function excerpt(line: string, start: number): string {
  const end = start + MAX_LENGTH;
  return printable(
    `${start > 0 ? '...' : ''}${line.slice(start, end)}${line.length > end ? '...' : ''}`,
  );
}

/** Lines such as `  - 3 | old text`, each after a line feed. */
export function sourceText(changes: readonly Change[]): string {
  const rows: [sign: string, line: number, text: string][] = [];
  for (const change of changes.slice(0, MAX_CHANGES)) {
    const { before, after } = change as { before?: string; after?: string };
    const { line, beforeLine = line } = lineOf(change) as Line;
    const start = startOf(before, after);
    if (before !== undefined) rows.push(['-', beforeLine, excerpt(before, start)]);
    if (after !== undefined) rows.push(['+', line, excerpt(after, start)]);
  }
  const width = Math.max(...rows.map(([, line]) => `${line}`.length));
  const lines = rows.map(([sign, line, text]) => `${sign} ${`${line}`.padStart(width)} | ${text}`);
  if (changes.length > MAX_CHANGES)
    lines.push(`and ${plural(changes.length - MAX_CHANGES, 'more line')}`);
  return lines.map((line) => `\n  ${line}`).join('');
}
