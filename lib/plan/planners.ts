/**
 * The planners of the commands between passes, and of the reads of textures. Each comes with a builder
 * (builders.ts), so that a bundle holds only the planners of what it can make.
 */
import type { BetweenPasses } from '../commands/command.js';
import type { Context } from './context.js';
import type { Step } from './plan.js';
import type { Scope } from './scope.js';
import type { planTextureRead } from './texture-reads.js';

export type Planner<Given> = (command: Given, context: Context, scope: Scope) => Step | undefined;

export type Planners = { [Given in BetweenPasses as Given['kind']]: Planner<Given> } & {
  readTexture: typeof planTextureRead;
};

export const planners: Partial<Planners> = {};
