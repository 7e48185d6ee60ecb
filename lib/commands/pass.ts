import * as z from 'zod/mini';
import { framebufferSchema } from '../descriptors/attachments.js';
import type { Framebuffer } from '../descriptors/framebuffer.js';
import { color, stencilValue, unit, type Color } from '../descriptors/parameters/fields.js';
import { querySchema, type Query } from '../descriptors/query.js';
import { labelSchema, placeOf, seal } from '../descriptors/value.js';
import { at } from '../errors.js';
import { custom, options, parse } from '../schema.js';
import { commandsIn, toChildren, type Children, type Commands } from './command.js';

const keep = z.literal(false);
const colorOrKeep = z.union([color.schema, keep]);
type PerAttachment = readonly z.input<typeof colorOrKeep>[];
const perAttachment = z.pipe(
  custom<PerAttachment>(
    'an array of these',
    (value) => Array.isArray(value) && typeof value[0] !== 'number',
  ),
  z.readonly(z.array(colorOrKeep)),
);

const schema = options({
  /** Names the pass in errors and traces. Default: its target's label. */
  label: labelSchema,
  /** What to draw to. Default: the canvas, or in Node the backend's own surface. */
  target: z.optional(z.nullable(framebufferSchema)),
  /** `false` keeps the contents. An array of these has one for each attachment. Default `[0, 0, 0, 0]`. */
  clearColor: z.optional(z.union([colorOrKeep, perAttachment])),
  /** `false` keeps the contents. Default 1. */
  clearDepth: z.optional(z.union([unit.schema, keep])),
  /** `false` keeps the contents. Default 0. */
  clearStencil: z.optional(z.union([stencilValue.schema, keep])),
  /** A query that measures how long the GPU takes for this pass. */
  timer: z.optional(querySchema('timer')),
});

export type PassOptions = z.input<typeof schema>;

/** Clears a target, and draws to it. */
export interface Pass extends Children {
  readonly kind: 'pass';
  readonly label?: string;
  readonly target?: Framebuffer | null;
  readonly clearColor?: Color | false | readonly (Color | false)[];
  readonly clearDepth?: number | false;
  readonly clearStencil?: number | false;
  readonly timer?: Query<'timer'>;
}

/** Clears a target, and runs the draws in `commands` on it. */
export function pass(passOptions: PassOptions, ...commands: Commands[]): Pass;
/** Clears a target, and runs the draws in `commands` on it. */
export function pass(passOptions: PassOptions, commands?: Commands): Pass;
export function pass(passOptions: PassOptions, ...rest: Commands[]): Pass {
  const commands = commandsIn(rest);
  return at(placeOf('pass', passOptions), () =>
    seal<Pass>({ kind: 'pass', ...parse(schema, passOptions), ...toChildren(commands) }),
  );
}

/** A function that puts commands in a pass, to end a `pipe`. */
export function intoPass(passOptions: PassOptions = {}): (commands: Commands) => Pass {
  // This checks and copies the options now, as every builder does.
  const { label, target, clearColor, clearDepth, clearStencil, timer } = pass(passOptions);
  return (...rest) =>
    pass({ label, target, clearColor, clearDepth, clearStencil, timer }, commandsIn(rest));
}
