/**
 * Resolve turns a tree of commands into a flat, checked `Plan`. It is pure: it changes nothing but
 * caches, so a list that it refuses leaves a backend as it was.
 *
 * Checks are made once for each setup, which is a model under one scope with one choice of own
 * uniforms. A further draw of that setup only copies its numbers into a row.
 */
import { DrawlistError } from '../../errors.js';
import { show } from '../../wording.js';
import { attachmentOf } from '../attachment.js';
import { blitPasses, type Lowered } from '../blit-passes.js';
import { toChildren, type BetweenPasses, type Command, type Commands } from '../command.js';
import type { Blit } from '../copies.js';
import type { Pass } from '../pass.js';
import type { BlitStep, DeviceStep, Plan, Step } from '../plan.js';
import { Problems } from './problems.js';
import { resolveDispatch, resolveTransform } from './compute.js';
import { Context, type Environment } from './context.js';
import { resolvePass } from './pass.js';
import { enter, ROOT_SCOPE, type Scope } from './scope.js';
import { drawPlace } from './segments.js';
import {
  resolveCopyBuffer,
  resolveCopyTexture,
  resolveInvalidate,
  resolveWriteBuffer,
  resolveWriteTexture,
} from './transfers.js';

export type { Environment } from './context.js';

/** Steps for commands of our own making, which no scope reaches. */
function lowerAt(place: string, { commands }: Lowered, context: Context): DeviceStep[] {
  return commands.map((command) => {
    if (command.kind === 'copyTexture') return resolveCopyTexture(command, place, context);
    return resolvePass(command as Pass, place, false, ROOT_SCOPE, context);
  });
}

function resolveBlit(command: Blit, place: string, context: Context): BlitStep {
  const { surface, capabilities } = context.environment;
  const lowered = blitPasses(
    command,
    attachmentOf(command.source, command.attachment),
    surface,
    capabilities,
  );
  return {
    kind: 'blit',
    place,
    command,
    steps: context.internally(() => lowerAt(place, lowered, context)),
    scratch: lowered.scratch,
  };
}

type Resolver<Given> = (
  command: Given,
  place: string,
  context: Context,
  scope: Scope,
  problems: Problems,
) => Step | undefined;

const RESOLVERS: { readonly [Given in BetweenPasses as Given['kind']]: Resolver<Given> } = {
  writeBuffer: resolveWriteBuffer,
  writeTexture: resolveWriteTexture,
  copyBuffer: resolveCopyBuffer,
  copyTexture: resolveCopyTexture,
  blit: resolveBlit,
  invalidate: resolveInvalidate,
  transform: resolveTransform,
  dispatch: resolveDispatch,
};

function labelOf(command: Pass | BetweenPasses): string | undefined {
  if ('label' in command && command.label !== undefined) return command.label;
  if (command.kind === 'transform') return command.transform.label;
  if (command.kind === 'writeBuffer') return command.buffer.label;
  if (command.kind === 'writeTexture') return command.texture.label;
  return 'target' in command ? command.target?.label : undefined;
}

/** `pass "main"`, or without a label `pass 2`, counted from 0 among the submit's passes. */
export function stepPlace(kind: string, index: number, label: string | undefined): string {
  return `${kind} ${label === undefined ? index : show(label)}`;
}

class Resolution {
  readonly steps: Step[] = [];
  readonly #context: Context;
  readonly #counts = new Map<string, number>();

  constructor(context: Context) {
    this.#context = context;
  }

  walk(commands: readonly Command[], scope: Scope, isInList: boolean): void {
    for (const command of commands) {
      if (command.kind === 'list') {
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
        ? resolvePass(command, place, isInList, scope, context)
        : this.#between(command, place, scope);
    if (!step) return;
    if (command.kind === 'pass') context.draws += command.draws;
    context.note(step);
    this.steps.push(step);
  }

  #between(command: BetweenPasses, place: string, scope: Scope): Step | undefined {
    const problems = new Problems();
    const resolver = RESOLVERS[command.kind] as Resolver<BetweenPasses>;
    const step = problems.attempt(() => resolver(command, place, this.#context, scope, problems));
    for (const error of problems.found) this.#context.report(place, error);
    return problems.found.length === 0 ? step : undefined;
  }
}

export function resolve(commands: Commands, environment: Environment): Plan {
  const context = new Context(environment);
  const resolution = new Resolution(context);
  resolution.walk(toChildren(commands).commands, ROOT_SCOPE, false);
  const { draws, pending } = context;
  return {
    steps: resolution.steps,
    resources: context.resources.all,
    draws: draws - pending,
    pending,
  };
}
