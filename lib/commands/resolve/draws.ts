/** Resolves the inside of a pass into parts. */
import type { ShaderCode } from '../../descriptors/shader.js';
import { DrawlistError } from '../../errors.js';
import type { Command, Group, Scoped } from '../command.js';
import { Draw } from '../draw.js';
import type { Part } from '../plan.js';
import { Rows } from '../rows.js';
import { drawScope, innerScope, type DrawScope } from './draw-scope.js';
import { lentBy } from './folding.js';
import { LEAST_RETAINED_DRAWS, type Retained, type RetainedLists } from './retained.js';
import { enter, inherit, type Scope } from './scope.js';
import { SegmentBuilder } from './segments.js';
import type { Destination } from './setup.js';

interface Walk {
  readonly destination: Destination;
  readonly builder: SegmentBuilder;
  /** Takes a list that is worth retaining, with the scopes that lead to it. */
  retain(list: Group, scope: Scope, scopes: readonly Scoped[]): void;
}

function isWorthRetaining({ draws }: Group, { context }: Destination): boolean {
  return context.environment.lists !== undefined && draws >= LEAST_RETAINED_DRAWS;
}

function walk(commands: readonly Command[], scope: DrawScope, scopes: Scoped[], how: Walk): void {
  const { builder, destination } = how;
  for (let index = 0; index < commands.length; index++) {
    const command = commands[index];
    if (command instanceof Draw) {
      builder.addDraw(command, scope);
    } else if (command.kind === 'drawEach') {
      builder.addDrawEach(command, scope);
    } else if (command.kind === 'list') {
      if (isWorthRetaining(command, destination)) how.retain(command, scope.scope, scopes);
      else walk(command.commands, scope, scopes, how);
    } else if (
      command.kind === 'withUniforms' ||
      command.kind === 'withParameters' ||
      command.kind === 'withBox'
    ) {
      walkScope(command, scope, scopes, how);
    } else {
      const reason =
        `${command.kind} cannot be inside a pass; end the pass before it, ` +
        `and start another with clearColor: false and clearDepth: false`;
      destination.context.report(destination.place, new DrawlistError('misplaced-command', reason));
    }
  }
}

function walkScope(command: Scoped, outer: DrawScope, scopes: Scoped[], how: Walk): void {
  const { commands } = command;
  const lent = lentBy(command);
  if (lent) {
    lent.forEach((packed, index) => how.builder.addDraw(commands[index] as Draw, outer, packed));
    return;
  }
  scopes.push(command);
  walk(commands, innerScope(outer, command), scopes, how);
  scopes.pop();
}

function compileList(
  list: Group,
  outer: Scope,
  firstDraw: number,
  destination: Destination,
): Retained {
  const retained: Retained = {
    shapeKey: destination.shape.key,
    state: outer.state,
    asked: new Map(),
    resources: new Set(),
    indices: new Map(),
    pieces: [],
  };
  const builder = new SegmentBuilder(destination, new Rows(), firstDraw, retained);
  const endSegment = (): void => {
    const segment = builder.take();
    if (segment) retained.pieces.push(segment);
  };
  const retain: Walk['retain'] = (nested, _scope, scopes) => {
    endSegment();
    retained.pieces.push({ list: nested, scopes: [...scopes], index: builder.next - firstDraw });
    builder.next += nested.draws;
  };
  walk(list.commands, drawScope(inherit(outer, retained.asked), list.draws), [], {
    destination,
    builder,
    retain,
  });
  endSegment();
  return retained;
}

function retainedFor(
  list: Group,
  outer: Scope,
  firstDraw: number,
  destination: Destination,
): Retained {
  const { context, place } = destination;
  const lists = context.environment.lists as RetainedLists;
  const known = lists.find(list, outer, destination);
  if (known) {
    context.attempt(place, () =>
      known.resources.forEach((resource) => context.resources.add(resource)),
    );
    return known;
  }
  const { pending } = context;
  const retained = compileList(list, outer, firstDraw, destination);
  if (context.pending === pending && !retained.hasOuterValues) lists.keep(list, retained);
  return retained;
}

function playList(
  list: Group,
  outer: Scope,
  firstDraw: number,
  destination: Destination,
  parts: Part[],
): void {
  const { asked, pieces } = retainedFor(list, outer, firstDraw, destination);
  const inherited = new Map<ShaderCode, Int32Array>();
  for (const code of asked.keys()) inherited.set(code, outer.uniforms(code).words);
  for (const piece of pieces) {
    if ('runs' in piece) parts.push({ segment: piece, inherited, firstDraw });
    else
      playList(
        piece.list,
        piece.scopes.reduce(enter, outer),
        firstDraw + piece.index,
        destination,
        parts,
      );
  }
}

const NOTHING_INHERITED: Part['inherited'] = new Map();

/** A pass that lies in a list is as lasting as the list, and so is retained like one. */
export function resolveDraws(
  pass: Group,
  isInList: boolean,
  scope: Scope,
  destination: Destination,
): Part[] {
  const parts: Part[] = [];
  if (isInList && isWorthRetaining(pass, destination)) {
    playList(pass, scope, 0, destination, parts);
    return parts;
  }
  const builder = new SegmentBuilder(destination, destination.context.environment.rows, 0);
  const endSegment = (): void => {
    const segment = builder.take();
    if (segment) parts.push({ segment, inherited: NOTHING_INHERITED, firstDraw: 0 });
  };
  const retain: Walk['retain'] = (list, outer) => {
    endSegment();
    playList(list, outer, builder.next, destination, parts);
    builder.next += list.draws;
  };
  walk(pass.commands, drawScope(scope, pass.draws), [], { destination, builder, retain });
  endSegment();
  return parts;
}
