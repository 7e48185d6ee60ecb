import { FORMATS, type TextureFormat } from '../descriptors/formats.js';
import { texturesOf } from '../descriptors/attachments.js';
import type { Color } from '../descriptors/parameters/fields.js';
import { DrawlistError } from '../errors.js';
import { named, show } from '../wording.js';
import type { Pass } from '../commands/pass.js';
import type { Part, PassStep } from './plan.js';
import { writtenStorage } from './written.js';
import { needFeature } from './capabilities.js';
import type { Context } from './context.js';
import { planDraws } from './draws/index.js';
import type { Scope } from './scope.js';
import { checkOcclusion } from './checks/queries.js';
import { checkTarget, shapeOf } from './checks/target.js';
import { buffersOf } from './checks/vertex-input.js';

function checkClearColor(color: Color | false, format: TextureFormat): void {
  const { scalar, Class } = FORMATS[format];
  if (
    !color ||
    scalar === 'float' ||
    new Class(color).every((stored, index) => stored === color[index])
  )
    return;
  throw new DrawlistError(
    'invalid-value',
    `clearColor for ${format} must be whole numbers that fit it, got ${show(color)}`,
  );
}

function clearColorsOf(
  given: NonNullable<Pass['clearColor']>,
  formats: readonly TextureFormat[],
): (Color | false)[] {
  const isForAll = given === false || typeof given[0] === 'number';
  const colors = isForAll
    ? formats.map(() => given as Color | false)
    : [...(given as readonly (Color | false)[])];
  if (colors.length !== formats.length) {
    const reason = `clearColor has ${colors.length} entries, but the target has ${formats.length} colour attachments; give one for each`;
    throw new DrawlistError('target-mismatch', reason);
  }
  colors.forEach((color, index) => checkClearColor(color, formats[index]));
  return colors;
}

/** WebGPU does not order the draws of a pass, so none may read in another role what one writes. */
function checkWrittenInPass(parts: readonly Part[]): void {
  const written = new Set(
    parts.flatMap(({ segment }) => segment.written.map(({ storage }) => storage)),
  );
  if (written.size === 0) return;
  for (const { setup, resources, input, indirect } of parts.flatMap(
    ({ segment }) => segment.runs,
  )) {
    const own = writtenStorage(setup.code, resources);
    const used = [...resources, ...buffersOf(input), indirect?.buffer];
    const read = used.find((one) => one && written.has(one.storage) && !own.includes(one));
    if (!read) continue;
    const reason = `one draw writes ${named(read.kind, read.label)} as storage, and another reads it; read it in a later pass`;
    throw new DrawlistError('feedback-loop', reason);
  }
}

export function planPass(
  command: Pass,
  place: string,
  isInList: boolean,
  scope: Scope,
  context: Context,
): PassStep {
  const { label, target = null, timer } = command;
  const { state } = scope.render;
  const {
    clearColor = state.clearColor,
    clearDepth = state.clearDepth,
    clearStencil = state.clearStencil,
  } = command;
  const shape = shapeOf(target, context.environment.surface.samples);
  context.attempt(place, () => {
    if (!target) return;
    checkTarget(target, context.capabilities);
    for (const texture of texturesOf(target)) context.resources.add(texture);
  });
  const clearColors = context.attempt(place, () => clearColorsOf(clearColor, shape.color)) ?? [];
  const {
    all: parts,
    spans,
    queries,
  } = planDraws(command, isInList, scope, { context, place, target, shape });
  context.attempt(place, () => checkWrittenInPass(parts));
  if (timer) context.attempt(place, () => needFeature(context.capabilities, 'timer-query'));
  if (queries.size > 0) context.attempt(place, () => checkOcclusion(spans, context.capabilities));

  const aspects = shape.depthStencil && FORMATS[shape.depthStencil];
  return {
    kind: 'pass',
    place,
    label,
    target,
    clearColors,
    clearDepth: aspects?.depth ? clearDepth : false,
    clearStencil: aspects?.stencil ? clearStencil : false,
    parts,
    timer,
    queries: [...queries],
    spans,
  };
}
