import { FORMATS, type TextureFormat } from '../../descriptors/formats.js';
import { texturesOf } from '../../descriptors/framebuffer.js';
import type { Color } from '../../descriptors/parameters/fields.js';
import { DrawlistError } from '../../errors.js';
import { show } from '../../wording.js';
import type { Pass } from '../pass.js';
import type { PassStep } from '../plan.js';
import { Problems } from './bound.js';
import type { Context } from './context.js';
import { resolveDraws } from './draws.js';
import type { Scope } from './scope.js';
import { checkTarget, shapeOf } from './target.js';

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

export function resolvePass(
  command: Pass,
  place: string,
  isInList: boolean,
  scope: Scope,
  context: Context,
): PassStep {
  const { label, target = null } = command;
  const { state } = scope;
  const {
    clearColor = state.clearColor,
    clearDepth = state.clearDepth,
    clearStencil = state.clearStencil,
  } = command;
  const shape = shapeOf(target, context.environment.surface.samples);
  const problems = new Problems();
  problems.attempt(() => {
    if (!target) return;
    checkTarget(target, context.capabilities);
    for (const texture of texturesOf(target)) context.resources.add(texture);
  });
  const clearColors = problems.attempt(() => clearColorsOf(clearColor, shape.color)) ?? [];
  for (const error of problems.found) context.report(place, error);

  const aspects = shape.depthStencil && FORMATS[shape.depthStencil];
  return {
    kind: 'pass',
    place,
    label,
    target,
    clearColors,
    clearDepth: aspects?.depth ? clearDepth : false,
    clearStencil: aspects?.stencil ? clearStencil : false,
    parts: resolveDraws(command, isInList, scope, { context, place, target, shape }),
  };
}
