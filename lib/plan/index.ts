/**
 * Planning turns a tree of commands into a flat, checked `Plan` (plan.ts). All validation happens here,
 * the same for every backend. It changes nothing but caches, so a list that it refuses leaves a backend
 * as it was. `draws/` is the inner loop, and `checks/` words what can be wrong.
 */
import type { Query } from '../descriptors/query.js';
import { DrawlistError } from '../errors.js';
import { named } from '../wording.js';
import {
  toChildren,
  type BetweenPasses,
  type Command,
  type Commands,
} from '../commands/command.js';
import type { Pass } from '../commands/pass.js';
import type { Plan, Step } from './plan.js';
import { Problems } from './problems.js';
import { Context, type Environment } from './context.js';
import { planPass } from './pass.js';
import { enter, ROOT_SCOPE, type Scope } from './scope.js';
import { drawPlace, stepPlace } from './places.js';
import { type Planner, planners } from './planners.js';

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
  readonly #context: Context;
  readonly #counts = new Map<string, number>();

  constructor(context: Context) {
    this.#context = context;
  }

  walk(commands: readonly Command[], scope: Scope, isInList: boolean): void {
    for (const command of commands) {
      if (command.kind === 'list') {
        if (command.query) this.#refuseQuery(command.query);
        this.walk(command.commands, scope, true);
      } else if (
        command.kind === 'withUniforms' ||
        command.kind === 'withParameters' ||
        command.kind === 'withBox'
      ) {
        this.walk(command.commands, enter(scope, command), isInList);
      } else if (command.kind === 'draw' || command.kind === 'drawEach') {
        const error = new DrawlistError(
          'misplaced-command',
          'a draw must be inside a pass; wrap it in pass({ target }, [...])',
        );
        const { label } = command.model;
        this.#context.report(drawPlace(this.#count('draw'), label), error);
      } else {
        this.#add(command, scope, isInList);
      }
    }
  }

  #refuseQuery({ label }: Query): void {
    const reason =
      'withQuery must be inside a pass; put it around the draws, in each pass that should count';
    this.#context.report(named('query', label), new DrawlistError('misplaced-command', reason));
  }

  #count(kind: string): number {
    const count = this.#counts.get(kind) ?? 0;
    this.#counts.set(kind, count + 1);
    return count;
  }

  #add(command: Pass | BetweenPasses, scope: Scope, isInList: boolean): void {
    const context = this.#context;
    const place = stepPlace(command.kind, this.#count(command.kind), labelOf(command));
    const step =
      command.kind === 'pass'
        ? planPass(command, place, isInList, scope, context)
        : this.#between(command, place, scope);
    if (!step) return;
    if (command.kind === 'pass') context.draws += command.draws;
    context.note(step);
    this.steps.push(step);
  }

  #between(command: BetweenPasses, place: string, scope: Scope): Step | undefined {
    const problems = new Problems();
    const planStep = planners[command.kind] as Planner<BetweenPasses>;
    const step = problems.attempt(() => planStep(command, place, this.#context, scope, problems));
    for (const error of problems.found) this.#context.report(place, error);
    return problems.found.length === 0 ? step : undefined;
  }
}

export function createPlan(commands: Commands, environment: Environment): Plan {
  const context = new Context(environment);
  const planner = new StepPlanner(context);
  planner.walk(toChildren(commands).commands, ROOT_SCOPE, false);
  const { draws, pending } = context;
  return {
    steps: planner.steps,
    resources: context.resources.all,
    draws: draws - pending,
    pending,
  };
}
