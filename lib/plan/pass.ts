import type { Pass } from '../commands/pass.js';
import { FORMATS, type TextureFormat } from '../descriptors/formats.js';
import type { Color } from '../descriptors/parameters/fields.js';
import { DrawlistError } from '../errors.js';
import { named, show } from '../wording.js';
import { needFeature } from './capabilities.js';
import { checkOcclusion } from './checks/queries.js';
import { addTarget, shapeOf } from './checks/target.js';
import { buffersOf } from './checks/vertex-input.js';
import type { Context } from './context.js';
import { planDraws } from './draws/index.js';
import { Parts } from './draws/parts.js';
import { writtenStorage } from './effects.js';
import type { Part, PassStep } from './plan.js';
import type { Scope } from './scope.js';

function checkClearColor(color: Color | false, format: TextureFormat): void {
  const { scalar, Class } = FORMATS[format];
  if (!color || scalar === 'float') return;
  if (new Class(color).every((stored, index) => stored === color[index])) return;
  const reason = `clearColor for ${format} must be whole numbers that fit it, got ${show(color)}`;
  throw new DrawlistError('invalid-value', reason);
}

function clearColorsOf(
  given: NonNullable<Pass['clearColor']>,
  formats: readonly TextureFormat[],
): PassStep['clearColors'] {
  const isForAll = given === false || typeof given[0] === 'number';
  const colors = (isForAll ? formats.map(() => given) : given) as PassStep['clearColors'];
  if (colors.length !== formats.length) {
    const reason = `clearColor has ${colors.length} entries, but the target has ${formats.length} colour attachments; give one for each`;
    throw new DrawlistError('target-mismatch', reason);
  }
  colors.forEach((color, index) => checkClearColor(color, formats[index]));
  return colors;
}

/** WebGPU does not order the draws of a pass, so none may read in another role what one writes. */
function checkWrittenInPass(parts: readonly Part[]): void {
  const segments = parts.map(({ segment }) => segment);
  const written = new Set(segments.flatMap((one) => one.written).map(({ storage }) => storage));
  if (written.size === 0) return;
  for (const { setup, resources, input, indirect } of segments.flatMap(({ runs }) => runs)) {
    const own = writtenStorage(setup.code, resources);
    const used = [...resources, ...buffersOf(input), indirect?.buffer];
    const read = used.find((one) => one && written.has(one.storage) && !own.includes(one));
    if (!read) continue;
    const reason = `one draw writes ${named(read.kind, read.label)} as storage, and another reads it; read it in a later pass`;
    throw new DrawlistError('feedback-loop', reason);
  }
}

/** It reports its own problems, and gives a step in spite of them. */
export function planPass(
  command: Pass,
  context: Context,
  scope: Scope,
  isInList = false,
): PassStep {
  const { label, target = null, timer } = command;
  const { capabilities, place } = context;
  const { state } = scope.render;
  const { clearColor = state.clearColor } = command;
  const { clearDepth = state.clearDepth, clearStencil = state.clearStencil } = command;
  const shape = shapeOf(target, context.environment.surface.samples);
  if (target) context.attempt(() => addTarget(target, context));
  const clearColors = context.attempt(() => clearColorsOf(clearColor, shape.color)) ?? [];
  context.report();

  const parts = new Parts();
  planDraws(command, isInList, scope, { context, target, shape, parts });
  context.attempt(() => checkWrittenInPass(parts.all));
  if (timer) context.attempt(() => needFeature(capabilities, 'timer-query'));
  if (parts.queries.size > 0) context.attempt(() => checkOcclusion(parts.spans, capabilities));
  context.report();

  const aspects = shape.depthStencil && FORMATS[shape.depthStencil];
  return {
    kind: 'pass',
    place,
    label,
    target,
    clearColors,
    clearDepth: aspects?.depth ? clearDepth : false,
    clearStencil: aspects?.stencil ? clearStencil : false,
    parts: parts.all,
    timer,
    queries: [...parts.queries],
    spans: parts.spans,
  };
}
