/**
 * The tree of commands, and the flat, frozen arrays that its groups hold. This folder has what a user
 * calls, and nothing else: builders and combinators. They need no backend, and what they make is frozen.
 */
import { kindOf, Value } from '../descriptors/value.js';
import { at, DrawlistError } from '../errors.js';
import { show } from '../wording.js';
import type { Dispatch, Transform } from './compute.js';
import type { Blit, CopyBuffer, CopyTexture, Invalidate } from './copies.js';
import type { DrawEach } from './draw-each.js';
import { Draw } from './draw.js';
import type { Pass } from './pass.js';
import type { List, WithBox, WithParameters, WithUniforms } from './scopes.js';
import type { WriteBuffer, WriteTexture } from './writes.js';

export type Scoped = WithParameters | WithUniforms | WithBox;
export type Group = Pass | List | Scoped;
export type BetweenPasses =
  WriteBuffer | WriteTexture | CopyBuffer | CopyTexture | Blit | Invalidate | Transform | Dispatch;

/** One command. Its `kind` is the name of the function that builds it, but `withQuery` gives a list. */
export type Command = Group | Draw | DrawEach | BetweenPasses;

/** A command, or nested arrays of commands. `null`, `undefined` and `false` are skipped. */
export type Commands = Command | readonly Commands[] | null | undefined | false;

/** A size in pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** An animation: the commands for a time in seconds, the canvas's size, and how many frames came before. */
export type Frame = (time: number, size: Size, frameNumber: number) => Commands;

/** What every group holds. */
export interface Children {
  readonly commands: readonly Command[];
  /** How many draws lie in it, at any depth. */
  readonly draws: number;
  /** How many commands lie in it, at any depth. A group that stands twice counts twice. */
  readonly size: number;
  /** How deep its groups nest, itself included. */
  readonly nesting: number;
}

export const MAX_COMMANDS = 10_000_000;
export const MAX_NESTING = 500;
const MAX_ARRAY_NESTING = 100_000;

/** A record, so that a new kind of command does not compile until it stands here. */
// prettier-ignore
const IS_GROUP: Readonly<Record<Command['kind'], boolean>> = {
  pass: true, list: true, withParameters: true, withUniforms: true, withBox: true,
  draw: false, drawEach: false, writeBuffer: false, writeTexture: false, copyBuffer: false,
  copyTexture: false, blit: false, invalidate: false, transform: false, dispatch: false,
};

const FIXES: Readonly<Record<string, string | undefined>> = {
  function: 'call it with its commands or props',
  model: 'wrap it in draw()',
  shader: 'make a model() of it and draw() that, or dispatch() it if it computes',
  query: 'give it to withQuery(), or to pass() as the timer',
  framebuffer: 'give it to pass() as the target',
  'buffer-transform': 'wrap it in transform()',
  'texture-transform': 'wrap it in transform()',
  'effect-chain': 'give its .commands',
  trace: 'run it with replay()',
  promise: 'await it',
};

export function isGroup(command: Command): command is Group {
  return IS_GROUP[command.kind];
}

export function isCommand(value: unknown): value is Command {
  return value instanceof Value && IS_GROUP[(value as Command).kind] !== undefined;
}

function asCommand(value: unknown): Command {
  if (isCommand(value)) return value;
  const kind = value instanceof Promise ? 'promise' : (kindOf(value) ?? typeof value);
  const fix = FIXES[kind] ?? 'commands come from pass(), draw() and the other builders';
  throw new DrawlistError('invalid-value', `expected a command, got ${show(value)}; ${fix}`);
}

export function tooMany(): DrawlistError {
  const reason = `a list may hold ${MAX_COMMANDS} commands, counting shared parts each time; use instancing, or submit in parts`;
  return new DrawlistError('limit', reason);
}

function tooDeep(what: string, most: number): DrawlistError {
  return new DrawlistError(
    'limit',
    `${what} nest more than ${most} deep; does one contain itself? Collect the parts in one array`,
  );
}

/**
 * The commands among the last arguments of a call. As a callback of `map`, a builder is also given an
 * index and the array, and those are left out.
 */
export function commandsIn(rest: readonly unknown[]): Commands {
  if (rest.length < 2) return rest[0] as Commands;
  const [first, index, array] = rest;
  const isKey = typeof index === 'number' || typeof index === 'string';
  const isCallback = isKey && (rest.length === 2 || Object(array)[index] === first);
  return (isCallback ? first : rest) as Commands;
}

/** Runs `work` on the commands if there are any, and else gives a function that does, for `pipe`. `undefined` counts as commands. */
export function curried<Result>(
  rest: readonly Commands[],
  work: (commands: Commands) => Result,
): Result | ((commands: Commands) => Result) {
  return rest.length > 0 ? work(commandsIn(rest)) : (...later) => work(commandsIn(later));
}

/** Opens nested arrays. It keeps its own stack, so that `[earlier, next]` may be repeated at length. */
export function toChildren(given: Commands): Children {
  const commands: Command[] = [];
  const outer: [readonly unknown[], number][] = [];
  let items: readonly unknown[] = Array.isArray(given) ? given : [given];
  let next = 0;
  let draws = 0;
  let size = 0;
  let nesting = 0;
  let visited = 0;
  for (;;) {
    if (next >= items.length) {
      const resumed = outer.pop();
      if (!resumed) break;
      items = resumed[0];
      next = resumed[1];
      continue;
    }
    const item = items[next++];
    if (++visited > 2 * MAX_COMMANDS || commands.length > MAX_COMMANDS) throw tooMany();
    if (item instanceof Draw) {
      commands.push(item);
      draws++;
    } else if (Array.isArray(item)) {
      if (outer.push([items, next]) > MAX_ARRAY_NESTING)
        throw tooDeep('arrays of commands', MAX_ARRAY_NESTING);
      items = item;
      next = 0;
    } else if (item !== null && item !== undefined && item !== false) {
      const command = asCommand(item);
      commands.push(command);
      if ('draws' in command) draws += command.draws;
      if (command.kind === 'drawEach') size += command.draws;
      if (!isGroup(command)) continue;
      size += command.size;
      nesting = Math.max(nesting, command.nesting);
    }
  }
  size += commands.length;
  if (size > MAX_COMMANDS) throw tooMany();
  if (nesting >= MAX_NESTING) throw tooDeep('groups of commands', MAX_NESTING);
  return { commands: Object.freeze(commands), draws, size, nesting: nesting + 1 };
}

/** V8 may put an array from a literal in the old generation, and `Array.of` is slow. */
function arrayOf(...commands: Command[]): Command[] {
  return commands;
}

/** The children of a group of this kind. */
export function childrenOf(kind: Group['kind'], commands: Commands): Children {
  // The commonest scope is around one draw.
  if (commands instanceof Draw)
    return { commands: Object.freeze(arrayOf(commands)), draws: 1, size: 1, nesting: 1 };
  return at(kind, () => toChildren(commands));
}

/** Freezes a group from its own fields and its commands. */
export function group<T extends List | WithParameters | WithBox>(
  fields: Omit<T, keyof Children>,
  commands: Commands,
): T {
  return Object.freeze(Object.assign(new Value(), fields, childrenOf(fields.kind, commands))) as T;
}
