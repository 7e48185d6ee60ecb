/**
 * Planning turns a tree of commands into a flat, checked `Plan` (plan.ts). All validation happens here,
 * the same for every backend. It changes nothing but caches, so a list that it refuses leaves a backend
 * as it was. `draws/` is the inner loop, and `checks/` words what can be wrong.
 */
import { isGroup, toChildren, type BetweenPasses } from '../commands/command.js';
import type { Command, Commands } from '../commands/command.js';
import type { Pass } from '../commands/pass.js';
import { DrawlistError } from '../errors.js';
import { named } from '../wording.js';
import { Context, type Environment } from './context.js';
import { planPass } from './pass.js';
import { drawPlace, stepPlace } from './places.js';
import type { Plan, Step } from './plan.js';
import { planners, type Planner } from './planners.js';
import { enter, ROOT_SCOPE, type Scope } from './scope.js';

export type { Environment } from './context.js';

/** Its own label, or else that of what it writes to. */
function labelOf(command: Pass | BetweenPasses): string | undefined {
  if ('label' in command && command.label !== undefined) return command.label;
  if (command.kind === 'transform') return command.transform.label;
  if (command.kind === 'writeBuffer') return command.buffer.label;
  if (command.kind === 'writeTexture') return command.texture.label;
  return command.kind === 'dispatch' ? undefined : command.target?.label;
}

class StepPlanner {
  readonly steps: Step[] = [];
  draws = 0;
  readonly #counts = new Map<string, number>();

  constructor(private readonly context: Context) {}

  walk(commands: readonly Command[], scope: Scope, isInList: boolean): void {
    for (const command of commands) {
      if (command.kind === 'draw' || command.kind === 'drawEach') {
        const reason = 'a draw must be inside a pass; wrap it in pass({ target }, [...])';
        this.#refuse(drawPlace(this.#count('draw'), command.model.label), reason);
      } else if (command.kind === 'list') {
        const reason =
          'withQuery must be inside a pass; put it around the draws, in each pass that should count';
        if (command.query) this.#refuse(named('query', command.query.label), reason);
        this.walk(command.commands, scope, true);
      } else if (command.kind !== 'pass' && isGroup(command)) {
        this.walk(command.commands, enter(scope, command), isInList);
      } else {
        this.#add(command, scope, isInList);
      }
    }
  }

  #refuse(place: string, reason: string): void {
    this.context.note(new DrawlistError('misplaced-command', reason));
    this.context.report(place);
  }

  #count(kind: string): number {
    const count = this.#counts.get(kind) ?? 0;
    this.#counts.set(kind, count + 1);
    return count;
  }

  #add(command: Pass | BetweenPasses, scope: Scope, isInList: boolean): void {
    const { context } = this;
    const { kind } = command;
    context.place = stepPlace(kind, this.#count(kind), labelOf(command));
    const step =
      kind === 'pass'
        ? planPass(command, context, scope, isInList)
        : context.attempt(() => (planners[kind] as Planner<Command>)(command, context, scope));
    if (!step || context.found.length > 0) return context.report();
    if (kind === 'pass') this.draws += command.draws;
    context.follow(step);
    this.steps.push(step);
  }
}

export function createPlan(commands: Commands, environment: Environment): Plan {
  const context = new Context(environment);
  const planner = new StepPlanner(context);
  planner.walk(toChildren(commands).commands, ROOT_SCOPE, false);
  const { pending, resources } = context;
  return {
    steps: planner.steps,
    resources: resources.all,
    draws: planner.draws - pending,
    pending,
  };
}
