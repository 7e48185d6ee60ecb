/** A blit as ordinary passes, so that it is written once and gives the same pixels on every backend. */
import { FORMATS } from '../descriptors/formats.js';
import { framebuffer, type Framebuffer } from '../descriptors/framebuffer.js';
import type { Model } from '../descriptors/model.js';
import type { RenderParameters } from '../descriptors/parameters/settings.js';
import { levelExtent } from '../descriptors/texture-shape.js';
import { texture, type Texture } from '../descriptors/texture.js';
import { at, DrawlistError } from '../errors.js';
import { attachmentOf, type Image } from './attachment.js';
import {
  boxFilter,
  copyDepth,
  copyFloats,
  copyInts,
  copyLayer,
  copyStencilBit,
  copyUints,
  cover,
} from './blit-models.js';
import { averagedAxes, halfwayFormat, halfwaySize } from './box-filter.js';
import type { Capabilities } from './capabilities.js';
import type { Command } from '../commands/command.js';
import type { Blit } from '../commands/copies.js';
import { draw } from '../commands/draw.js';
import { pass, type Pass } from '../commands/pass.js';
import { isEmpty, rectWithin, type Rect } from '../commands/region.js';
import {
  KEEP,
  STENCIL_BITS,
  type Lowered,
  sampled,
  checkConversion,
  sourceUniforms,
} from './sampling.js';
import type { BlitStep, DeviceStep } from './plan.js';
import type { Context } from './context.js';
import { planPass } from './pass.js';
import { ROOT_SCOPE } from './scope.js';
import { planCopyTexture } from './transfers.js';

const NO_COLOR = [false, false, false, false];

function asFramebuffer(target: Blit['target']): Framebuffer | null {
  if (target?.kind !== 'texture') return target;
  const isColor = FORMATS[target.format].kind !== 'depth-stencil';
  return framebuffer({
    label: target.label,
    color: isColor ? [target] : [],
    depthStencil: isColor ? null : target,
  });
}

function mirrored({ x, y, width, height }: Rect, flipX = false, flipY = false): number[] {
  return [
    flipX ? x + width : x,
    flipY ? y + height : y,
    flipX ? -width : width,
    flipY ? -height : height,
  ];
}

function writerOf({ dimension, format }: Texture, aspect: Image['aspect']): Model {
  if (aspect !== 'color') return aspect === 'depth' ? copyDepth() : copyStencilBit();
  if (dimension === '2d-array') return copyLayer();
  return { float: copyFloats, int: copyInts, uint: copyUints }[FORMATS[format].scalar]();
}

function stencilDraws(writer: Model, uniforms: object, viewport: number[]): Command[] {
  const writing = (mask: number, value: number): RenderParameters => ({
    viewport,
    colorMask: NO_COLOR,
    stencilMask: mask,
    stencilFunc: ['always', value, 0xff],
    stencilOp: ['keep', 'keep', 'replace'],
  });
  const bits = STENCIL_BITS.map((bit) =>
    draw(writer, { uniforms: { ...uniforms, bit }, parameters: writing(bit, 0xff) }),
  );
  return [draw(cover(), { parameters: writing(0xff, 0) }), ...bits];
}

interface Stretch {
  readonly source: Texture;
  /** The size of the level that `source` samples. */
  readonly size: number[];
  readonly from: Rect;
  readonly target: Framebuffer | null;
  readonly to: Rect;
}

function boxPass(
  { source, size, from, target, to }: Stretch,
  flipX?: boolean,
  flipY?: boolean,
): Command {
  const viewport = mirrored(to);
  const uniforms = {
    source,
    from: mirrored(from, flipX, flipY),
    to: viewport,
    size,
    averages: averagedAxes(from, to),
  };
  const box = draw(boxFilter(), { uniforms, parameters: { viewport } });
  return pass({ ...KEEP, target }, box);
}

/** Shrinks along one axis into a scratch texture if one pass cannot do all. Gives what is left to do. */
function shrinkHalfway(stretch: Stretch, capabilities: Capabilities, lowered: Lowered): Stretch {
  const size = halfwaySize(stretch.from, stretch.to);
  if (!size) return stretch;
  const halfway = texture({
    label: 'blit',
    ...size,
    format: halfwayFormat(stretch.source.format, capabilities),
    sampler: { magFilter: 'nearest', minFilter: 'nearest', mipmapFilter: 'nearest' },
  });
  const whole = rectWithin(size);
  lowered.scratch.push(halfway);
  lowered.commands.push(boxPass({ ...stretch, target: asFramebuffer(halfway), to: whole }));
  return { ...stretch, source: halfway, size: [size.width, size.height], from: whole };
}

/** Depth and stencil go to the target's own, but to red if the target is a colour texture. */
function blitPasses(
  command: Blit,
  image: Image,
  canvas: Pick<Rect, 'width' | 'height'>,
  capabilities: Capabilities,
): Lowered {
  const { filter = 'nearest', flipX, flipY } = command;
  if (filter === 'linear' && image.aspect !== 'color') {
    throw new DrawlistError('invalid-value', `${image.aspect} cannot be filtered; use "nearest"`);
  }
  const target = asFramebuffer(command.target);
  const aspect =
    command.target?.kind === 'texture' && !target?.depthStencil ? 'color' : image.aspect;
  if (target) at('target', () => attachmentOf(target, aspect === 'color' ? 0 : aspect));
  if (
    target?.attachments.some((attachment) => attachment.texture.storage === image.texture.storage)
  ) {
    throw new DrawlistError(
      'feedback-loop',
      'the source is also the target; blit through a clone() of it',
    );
  }
  const { width, height } = levelExtent(image.texture, image.level);
  const from = at('from', () => rectWithin({ width, height }, command.from));
  const to = at('to', () => rectWithin(target ?? canvas, command.to));
  const lowered: Lowered = { commands: [], scratch: [] };
  if (isEmpty(from) || isEmpty(to)) return lowered;

  if (aspect === 'color') {
    checkConversion(image.texture.format, target?.color[0].format ?? 'rgba8unorm');
  }
  const source = sampled(image, filter, capabilities, lowered);
  if (filter === 'linear' && averagedAxes(from, to).includes(1)) {
    const stretch = { source, size: [width, height], from, target, to };
    const rest = shrinkHalfway(stretch, capabilities, lowered);
    lowered.commands.push(boxPass(rest, flipX, flipY));
    return lowered;
  }
  const writer = writerOf(source, aspect);
  const viewport = mirrored(to);
  const uniforms = {
    ...sourceUniforms(source, image),
    from: mirrored(from, flipX, flipY),
    to: viewport,
    nearest: filter === 'nearest',
  };
  const parameters: RenderParameters =
    aspect === 'depth' ? { viewport, depthFunc: 'always', colorMask: NO_COLOR } : { viewport };
  const draws =
    aspect === 'stencil'
      ? stencilDraws(writer, uniforms, viewport)
      : draw(writer, { uniforms, parameters });
  lowered.commands.push(pass({ ...KEEP, target }, draws));
  return lowered;
}

/** Steps for commands of our own making, which no scope reaches. */
function lowerAt(place: string, { commands }: Lowered, context: Context): DeviceStep[] {
  return commands.map((command) => {
    if (command.kind === 'copyTexture') return planCopyTexture(command, place, context);
    return planPass(command as Pass, place, false, ROOT_SCOPE, context);
  });
}

export function planBlit(command: Blit, place: string, context: Context): BlitStep {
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
