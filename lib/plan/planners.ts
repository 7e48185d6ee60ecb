/**
 * The planners of the commands between passes. Each comes with its builder (builders.ts), so that a
 * bundle holds only the planners of the commands that it can make.
 */
import type { BetweenPasses } from '../commands/command.js';
import type { Context } from './context.js';
import type { Step } from './plan.js';
import type { Problems } from './problems.js';
import type { Scope } from './scope.js';
import { planCopyTexture } from './transfers.js';

export type Planner<Given> = (
  command: Given,
  place: string,
  context: Context,
  scope: Scope,
  problems: Problems,
) => Step | undefined;

export type Planners = { [Given in BetweenPasses as Given['kind']]: Planner<Given> };

/** Reads of pixels may copy a texture, so that planner is always here. */
export const planners: Partial<Planners> = { copyTexture: planCopyTexture };
