/** Mapping, filtering and walking a tree of commands. A `drawEach` is seen as its draws. */
import { seal } from '../descriptors/value.js';
import { DrawlistError } from '../errors.js';
import { show } from '../wording.js';
import {
  commandsIn,
  curried,
  isGroup,
  toChildren,
  type Command,
  type Commands,
  type Group,
} from './command.js';
import { drawsOf, type DrawEach } from './draw-each.js';
import { UniformScope } from './uniform-scope.js';

/** Any command but `drawEach`, which is given to callbacks as its draws. */
export type VisitedCommand = Exclude<Command, DrawEach>;

/** Takes a command, and the groups that it lies in, outermost first. */
export type Visitor<Result> = (command: VisitedCommand, groups: readonly Group[]) => Result;

export function checkFunction(place: string, value: unknown): void {
  if (typeof value === 'function') return;
  throw new DrawlistError('invalid-value', `expected a function, got ${show(value)}`, { place });
}

function same(before: readonly Command[], after: readonly Command[]): boolean {
  return (
    before.length === after.length && before.every((command, index) => command === after[index])
  );
}

/** The group around other commands. It stays the same object if they are the same, and so stays cached. */
export function regroup(group: Group, commands: Commands): Group {
  const children = toChildren(commands);
  if (same(group.commands, children.commands)) return group;
  if (group.kind === 'withUniforms') return new UniformScope(group.uniforms, children);
  return seal({ ...group, ...children });
}

/** `keep` sees a group before its commands, and `change` after them. */
function rewrite(
  commands: readonly Command[],
  groups: readonly Group[],
  keep: Visitor<unknown>,
  change: Visitor<Commands>,
): readonly Command[] {
  const rewritten = commands.map((command): Commands => {
    if (command.kind === 'drawEach') {
      const draws = drawsOf(command);
      const changed = rewrite(draws, groups, keep, change);
      return same(draws, changed) ? command : changed;
    }
    if (!keep(command, groups)) return null;
    return change(
      isGroup(command)
        ? regroup(command, rewrite(command.commands, [...groups, command], keep, change))
        : command,
      groups,
    );
  });
  return toChildren(rewritten).commands;
}

/** Replaces each command, innermost first, by what `change` gives: a command, several, or nothing. */
export function mapCommands(
  change: Visitor<Commands>,
  commands: Commands,
  ...more: Commands[]
): readonly Command[];
/** A function that maps commands, for `pipe`. */
export function mapCommands(change: Visitor<Commands>): (commands: Commands) => readonly Command[];
export function mapCommands(change: Visitor<Commands>, ...rest: Commands[]): unknown {
  checkFunction('mapCommands', change);
  return curried(rest, (commands) =>
    rewrite(toChildren(commands).commands, [], () => true, change),
  );
}

/** Keeps the commands for which `keep` is true. Dropping a group drops all that is in it. */
export function filterCommands(
  keep: Visitor<unknown>,
  commands: Commands,
  ...more: Commands[]
): readonly Command[];
/** A function that filters commands, for `pipe`. */
export function filterCommands(keep: Visitor<unknown>): (commands: Commands) => readonly Command[];
export function filterCommands(keep: Visitor<unknown>, ...rest: Commands[]): unknown {
  checkFunction('filterCommands', keep);
  return curried(rest, (commands) =>
    rewrite(toChildren(commands).commands, [], keep, (command) => command),
  );
}

/** Calls `visit` with every command in order, each group before what is in it. */
export function walkCommands(visit: Visitor<unknown>, commands: Commands): void;
export function walkCommands(visit: Visitor<unknown>, ...rest: Commands[]): void {
  checkFunction('walkCommands', visit);
  const walk = (some: readonly Command[], groups: readonly Group[]): void => {
    for (const command of some) {
      if (command.kind === 'drawEach') walk(drawsOf(command), groups);
      else visit(command, groups);
      if (isGroup(command)) walk(command.commands, [...groups, command]);
    }
  };
  walk(toChildren(commandsIn(rest)).commands, []);
}
