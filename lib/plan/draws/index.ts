/** Plans the inside of a pass as parts: stretches of loose draws, and kept lists. */
import type { Model } from '../../descriptors/model.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import { DrawlistError } from '../../errors.js';
import {
  isGroup,
  type BetweenPasses,
  type Command,
  type Group,
  type Scoped,
} from '../../commands/command.js';
import { Draw } from '../../commands/draw.js';
import type { Pass } from '../../commands/pass.js';
import type { List } from '../../commands/scopes.js';
import { UniformScope } from '../../commands/uniform-scope.js';
import type { Part } from '../plan.js';
import { Rows } from '../rows.js';
import type { PassContext } from '../context.js';
import { allSetupsOf, drawScopeOf, innerScope, type DrawScope } from './draw-scope.js';
import { MIN_KEPT_DRAWS, type KeptList, type KeptLists } from './kept-lists.js';
import { Parts } from './parts.js';
import { enter, inherit, type Scope } from '../scope.js';
import { SegmentBuilder } from './segments.js';

/** A model whose draw comes again after so many commands is taken to be drawn many times in a row. */
const LOOKAHEAD = 7;

function isWorthKeeping({ draws }: Group, { context }: PassContext): boolean {
  return context.environment.lists !== undefined && draws >= MIN_KEPT_DRAWS;
}

/** A draw, or the draw of a scope that is around just that. */
function drawOf(command: Command | undefined): Draw | undefined {
  if (command instanceof Draw) return command;
  return command instanceof UniformScope ? UniformScope.onlyDrawOf(command) : undefined;
}

function firstModelOf(command: Command | undefined): Model | undefined {
  const draw = drawOf(command);
  if (draw) return draw.model;
  return command && isGroup(command) ? firstModelOf(command.commands[0]) : undefined;
}

/** Hands the draws of a pass or a kept list to a builder. */
class Walker {
  /** The scopes that lead to the command at hand. */
  readonly #scopes: Scoped[] = [];
  #model: Model | undefined;
  #isRepeated = false;

  /**
   * `keep` takes each list that is worth keeping. `measure` takes each list from `withQuery`, with a
   * function that walks it. Without `measure`, those are kept too.
   */
  constructor(
    private readonly pass: PassContext,
    private readonly builder: SegmentBuilder,
    private readonly keep: (list: Group, scope: Scope, scopes: readonly Scoped[]) => void,
    private readonly measure?: (list: List, walk: () => void) => void,
  ) {}

  /** `later` is a command that comes some way after these. */
  walk(frozen: readonly Command[], scope: DrawScope, later?: Command): void {
    // Engines are slow to read frozen arrays, and quick to copy them.
    const commands = frozen.length > LOOKAHEAD ? [...frozen] : frozen;
    for (let index = 0; index < commands.length; index++) {
      const command = commands[index];
      const ahead = index + LOOKAHEAD < commands.length ? commands[index + LOOKAHEAD] : later;
      const draw = drawOf(command);
      if (draw === command) this.#add(draw, scope, ahead);
      else if (draw) this.#add(draw, innerScope(scope, command as Scoped), ahead);
      else this.#visit(command as Exclude<Command, Draw>, scope, ahead);
    }
  }

  #add(draw: Draw, scope: DrawScope, later: Command | undefined): void {
    if (draw.model !== this.#model) this.#isRepeated = firstModelOf(later) === draw.model;
    this.#model = draw.model;
    this.builder.addDraw(draw, scope, this.#isRepeated);
  }

  #visit(command: Exclude<Command, Draw>, scope: DrawScope, later: Command | undefined): void {
    switch (command.kind) {
      case 'drawEach':
        return this.builder.addDrawEach(command, scope);
      case 'list':
        if (command.query && this.measure)
          return this.measure(command, () => this.walk(command.commands, scope, later));
        if (!command.query && !isWorthKeeping(command, this.pass))
          return this.walk(command.commands, scope, later);
        return this.keep(
          command,
          { render: scope.render, uniforms: allSetupsOf(scope).uniforms },
          this.#scopes,
        );
      case 'withUniforms':
      case 'withParameters':
      case 'withBox':
        this.#scopes.push(command);
        this.walk(command.commands, innerScope(scope, command), later);
        this.#scopes.pop();
        return;
      default:
        return this.#refuse(command);
    }
  }

  #refuse({ kind }: Pass | BetweenPasses): void {
    const reason =
      `${kind} cannot be inside a pass; end the pass before it, ` +
      `and start another with clearColor: false and clearDepth: false`;
    this.pass.context.report(this.pass.place, new DrawlistError('misplaced-command', reason));
  }
}

function compileList(list: Group, outer: Scope, firstDraw: number, pass: PassContext): KeptList {
  const kept: KeptList = {
    shapeKey: pass.shape.key,
    render: outer.render,
    asked: new Map(),
    resources: new Set(),
    indices: new Map(),
    hasOuterValues: false,
    pieces: [],
  };
  const builder = new SegmentBuilder(pass, new Rows(), firstDraw, kept);
  const endSegment = (): void => {
    const segment = builder.take();
    if (segment) kept.pieces.push(segment);
  };
  const walker = new Walker(pass, builder, (nested, _scope, scopes) => {
    endSegment();
    kept.pieces.push({ list: nested, scopes: [...scopes], index: builder.next - firstDraw });
    builder.next += nested.draws;
  });
  walker.walk(list.commands, drawScopeOf(inherit(outer, kept.asked)));
  endSegment();
  return kept;
}

function keptFor(list: Group, outer: Scope, firstDraw: number, pass: PassContext): KeptList {
  const { context, place } = pass;
  const lists = context.environment.lists as KeptLists;
  const known = lists.find(list, outer, pass);
  if (known) {
    context.attempt(place, () =>
      known.resources.forEach((resource) => context.resources.add(resource)),
    );
    return known;
  }
  const { pending } = context;
  const kept = compileList(list, outer, firstDraw, pass);
  if (context.pending === pending && !kept.hasOuterValues) lists.keep(list, kept);
  return kept;
}

function playList(
  list: Group,
  outer: Scope,
  firstDraw: number,
  pass: PassContext,
  parts: Parts,
): void {
  const { asked, pieces } = keptFor(list, outer, firstDraw, pass);
  const inherited = new Map<ShaderCode, Int32Array>();
  for (const code of asked.keys()) inherited.set(code, outer.uniforms(code).words);
  parts.under(list.kind === 'list' ? list.query : undefined, () => {
    for (const piece of pieces) {
      if ('runs' in piece) parts.add(piece, inherited, firstDraw);
      else
        playList(
          piece.list,
          piece.scopes.reduce(enter, outer),
          firstDraw + piece.index,
          pass,
          parts,
        );
    }
  });
}

const NOTHING_INHERITED: Part['inherited'] = new Map();

/** A pass that lies in a list is as lasting as the list, and so is kept like one. */
export function planDraws(
  command: Group,
  isInList: boolean,
  scope: Scope,
  pass: PassContext,
): Parts {
  const parts = new Parts();
  if (isInList && isWorthKeeping(command, pass)) {
    playList(command, scope, 0, pass, parts);
    return parts;
  }
  const builder = new SegmentBuilder(pass, pass.context.environment.rows, 0);
  const endSegment = (): void => {
    const segment = builder.take();
    if (segment) parts.add(segment, NOTHING_INHERITED, 0);
  };
  const keep = (list: Group, outer: Scope): void => {
    endSegment();
    playList(list, outer, builder.next, pass, parts);
    builder.next += list.draws;
  };
  // Draws merge only within a segment, and so never across the edge of a query.
  const measure = ({ query }: List, walk: () => void): void => {
    endSegment();
    parts.under(query, () => {
      walk();
      endSegment();
    });
  };
  new Walker(pass, builder, keep, measure).walk(command.commands, drawScopeOf(scope));
  endSegment();
  return parts;
}
