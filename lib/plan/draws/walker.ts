/** Cuts a pass or a list into pieces: segments of its draws, and the lists between them that are planned apart. */
import { isGroup, type BetweenPasses, type Command } from '../../commands/command.js';
import type { Group, Scoped } from '../../commands/command.js';
import { Draw } from '../../commands/draw.js';
import type { Pass } from '../../commands/pass.js';
import { UniformScope } from '../../commands/uniform-scope.js';
import type { Model } from '../../descriptors/model.js';
import { DrawlistError } from '../../errors.js';
import { enter, type Scope } from '../scope.js';
import { isWorthKeeping, type Piece } from './kept-lists.js';
import type { SegmentBuilder } from './segments.js';

/** A model whose draw comes again after so many commands is taken to be drawn many times in a row. */
const LOOKAHEAD = 7;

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

export class Walker {
  /** The scopes that lead to the command at hand. */
  readonly #scopes: Scoped[] = [];
  #model: Model | undefined;
  #isRepeated = false;

  /** `take` gets each piece in order, with the scope in which it ends. */
  constructor(
    private readonly builder: SegmentBuilder,
    private readonly take: (piece: Piece, scope: Scope) => void,
  ) {}

  walk({ commands }: Group, scope: Scope): void {
    this.#visitAll(commands, scope);
    this.#endSegment(scope);
  }

  /** `later` is a command that comes some way after these. */
  #visitAll(frozen: readonly Command[], scope: Scope, later?: Command): void {
    // Engines are slow to read frozen arrays, and quick to copy them.
    const commands = frozen.length > LOOKAHEAD ? [...frozen] : frozen;
    for (let index = 0; index < commands.length; index++) {
      const command = commands[index];
      if (command instanceof Draw && this.builder.extendRun(command, scope)) continue;
      const ahead = index + LOOKAHEAD < commands.length ? commands[index + LOOKAHEAD] : later;
      const draw = drawOf(command);
      if (draw) this.#add(draw, draw === command ? scope : enter(scope, command as Scoped), ahead);
      else this.#visit(command as Exclude<Command, Draw>, scope, ahead);
    }
  }

  #add(draw: Draw, scope: Scope, later: Command | undefined): void {
    if (draw.model !== this.#model) this.#isRepeated = firstModelOf(later) === draw.model;
    this.#model = draw.model;
    this.builder.addDraw(draw, scope, this.#isRepeated);
  }

  #visit(command: Exclude<Command, Draw>, scope: Scope, later: Command | undefined): void {
    const { builder } = this;
    switch (command.kind) {
      case 'drawEach':
        return builder.addDrawEach(command, scope);
      case 'list':
        if (!command.query && !isWorthKeeping(command, builder.pass))
          return this.#visitAll(command.commands, scope, later);
        // Draws merge only within a segment, and so never across the edge of a query.
        this.#endSegment(scope);
        this.take({ list: command, scopes: [...this.#scopes], index: builder.next }, scope);
        builder.next += command.draws;
        return;
      case 'withUniforms':
      case 'withParameters':
      case 'withBox':
        this.#scopes.push(command);
        this.#visitAll(command.commands, enter(scope, command), later);
        this.#scopes.pop();
        return;
      default:
        return this.#refuse(command);
    }
  }

  #endSegment(scope: Scope): void {
    const segment = this.builder.take();
    if (segment) this.take(segment, scope);
  }

  #refuse({ kind }: Pass | BetweenPasses): void {
    const { context } = this.builder.pass;
    const reason =
      `${kind} cannot be inside a pass; end the pass before it, ` +
      `and start another with clearColor: false and clearDepth: false`;
    context.note(new DrawlistError('misplaced-command', reason));
    context.report();
  }
}
