/** Finds what `render` is to save. */
import type { Commands } from '../commands/command.js';
import type { Pass } from '../commands/pass.js';
import { filterCommands } from '../commands/tree.js';
import type { Framebuffer } from '../descriptors/framebuffer.js';
import type { Texture } from '../descriptors/texture.js';
import { plural, show, suggest } from '../wording.js';

/** `null` is the canvas. */
export type Target = Framebuffer | Texture | null;

export interface Candidate {
  readonly target: Target;
  readonly labels: readonly string[];
  /** Its number among the frame's passes. A blit has none. */
  readonly pass?: number;
}

const CANVAS = 'canvas';

/** What a frame's passes and blits draw to, in order. */
export function candidatesIn(commands: Commands): Candidate[] {
  const found: Candidate[] = [];
  let passes = 0;
  // Dropping each pass spares the walk through its draws.
  filterCommands((command) => {
    if (command.kind !== 'pass' && command.kind !== 'blit') return true;
    const { target = null } = command;
    const labels = [(command as Pass).label, target ? target.label : CANVAS];
    found.push({
      target,
      labels: labels.filter((label) => label !== undefined),
      pass: command.kind === 'pass' ? passes++ : undefined,
    });
    return false;
  }, commands);
  return found;
}

/** A label goes before a number, and a later candidate before an earlier one. A blit to the canvas counts as a pass to it. */
export function choose(candidates: readonly Candidate[], name?: string): Candidate | undefined {
  if (name === undefined) {
    return (
      candidates.findLast(({ pass, target }) => pass !== undefined || !target) ?? candidates.at(-1)
    );
  }
  return (
    candidates.findLast(({ labels }) => labels.includes(name)) ??
    candidates.find(({ pass }) => pass !== undefined && String(pass) === name)
  );
}

export function whyNone(candidates: readonly Candidate[], name?: string): string {
  if (name === undefined || candidates.length === 0) {
    return 'there is no pass, and so no picture; add a pass, or choose other frames';
  }
  const labels = [...new Set(candidates.flatMap((one) => one.labels))];
  const passes = candidates.filter(({ pass }) => pass !== undefined).length;
  const numbers = `its ${plural(passes, 'pass counts', 'passes count')} from 0`;
  const fix = labels.length > 0 ? suggest(name, labels) : 'it has no labels';
  return `there is no pass or target ${show(name)} (${numbers}); ${fix}`;
}
