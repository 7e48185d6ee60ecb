/** A blit as ordinary passes, so that it is written once and gives the same pixels on every backend. */
import type { Commands } from '../commands/command.js';
import type { Blit } from '../commands/copies.js';
import { draw } from '../commands/draw.js';
import { isEmpty, rectWithin, type Rect } from '../commands/region.js';
import { FORMATS } from '../descriptors/formats.js';
import { framebuffer, type Framebuffer } from '../descriptors/framebuffer.js';
import type { RenderParameters } from '../descriptors/parameters/settings.js';
import { levelExtent } from '../descriptors/texture-shape.js';
import type { Uniforms } from '../descriptors/uniforms/values.js';
import { at, DrawlistError } from '../errors.js';
import { attachmentOf, type Image } from './attachment.js';
import * as models from './blit-models.js';
import { averagedAxes, halfwayFormat, halfwaySize } from './box-filter.js';
import { isAttached } from './checks/target.js';
import type { Context } from './context.js';
import { planPass } from './pass.js';
import type { BlitStep } from './plan.js';
import { checkConversion, Lowering, STENCIL_BITS, targetOf } from './sampling.js';
import { ROOT_SCOPE } from './scope.js';
import { planCopyTexture } from './transfers.js';

type Sampled = ReturnType<Lowering['sample']>;

const NO_COLOR = [false, false, false, false];
const COPIERS = { float: models.copyFloats, int: models.copyInts, uint: models.copyUints };

function asFramebuffer(target: Blit['target']): Framebuffer | null {
  if (target?.kind !== 'texture') return target;
  const isColor = FORMATS[target.format].kind !== 'depth-stencil';
  const [color, depthStencil] = isColor ? [[target], null] : [[], target];
  return framebuffer({ label: target.label, color, depthStencil });
}

function mirrored({ x, y, width, height }: Rect, { flipX, flipY }: Partial<Blit> = {}): number[] {
  const [left, across] = flipX ? [x + width, -width] : [x, width];
  const [bottom, up] = flipY ? [y + height, -height] : [y, height];
  return [left, bottom, across, up];
}

function stencilDraws(uniforms: Uniforms, viewport: number[]): Commands {
  const writing = (mask: number, value: number): RenderParameters => ({
    viewport,
    colorMask: NO_COLOR,
    stencilMask: mask,
    stencilFunc: ['always', value, 0xff],
    stencilOp: ['keep', 'keep', 'replace'],
  });
  const writer = models.copyStencilBit();
  const bits = STENCIL_BITS.map((bit) =>
    draw(writer, { uniforms: { ...uniforms, bit }, parameters: writing(bit, 0xff) }),
  );
  return [draw(models.cover(), { parameters: writing(0xff, 0) }), bits];
}

function copyDraws(sampled: Sampled, aspect: Image['aspect'], viewport: number[]): Commands {
  const uniforms = { ...sampled, to: viewport };
  if (aspect === 'stencil') return stencilDraws(uniforms, viewport);
  if (aspect === 'depth') {
    const parameters = { viewport, depthFunc: 'always', colorMask: NO_COLOR } as const;
    return draw(models.copyDepth(), { uniforms, parameters });
  }
  const { scalar } = FORMATS[sampled.source.format];
  const writer = 'layer' in sampled ? models.copyLayer() : COPIERS[scalar]();
  return draw(writer, { uniforms, parameters: { viewport } });
}

function boxDraw(sampled: Sampled, from: Rect, to: Rect, flips?: Blit): Commands {
  const viewport = mirrored(to);
  const averages = averagedAxes(from, to);
  const uniforms = { ...sampled, from: mirrored(from, flips), to: viewport, averages };
  return draw(models.boxFilter(), { uniforms, parameters: { viewport } });
}

/** It first shrinks along one axis into a scratch texture, if one pass cannot do all. */
function shrink(sampled: Sampled, from: Rect, to: Rect, blit: Blit, lowering: Lowering): Commands {
  const size = halfwaySize(from, to);
  if (!size) return boxDraw(sampled, from, to, blit);
  const format = halfwayFormat(sampled.source.format, lowering.capabilities);
  const halfway = lowering.addScratch(size, format);
  const whole = rectWithin(size);
  lowering.addPass(targetOf(halfway), boxDraw(sampled, from, whole));
  return boxDraw(lowering.sample(attachmentOf(halfway), 'nearest'), whole, to, blit);
}

/** Depth and stencil go to the target's own, but to red if the target is a colour texture. */
function lower(blit: Blit, { environment }: Context, lowering: Lowering): void {
  const image = attachmentOf(blit.source, blit.attachment);
  const { filter = 'nearest' } = blit;
  if (filter === 'linear' && image.aspect !== 'color')
    throw new DrawlistError('invalid-value', `${image.aspect} cannot be filtered; use "nearest"`);
  const target = asFramebuffer(blit.target);
  const aspect = blit.target?.kind === 'texture' && !target?.depthStencil ? 'color' : image.aspect;
  if (target) at('target', () => attachmentOf(target, aspect === 'color' ? 0 : aspect));
  if (isAttached(image.texture, target)) {
    const reason = 'the source is also the target; blit through a clone() of it';
    throw new DrawlistError('feedback-loop', reason);
  }
  const from = at('from', () => rectWithin(levelExtent(image.texture, image.level), blit.from));
  const to = at('to', () => rectWithin(target ?? environment.surface, blit.to));
  if (isEmpty(from) || isEmpty(to)) return;

  const format = target?.color[0]?.format ?? 'rgba8unorm';
  if (aspect === 'color') checkConversion(image.texture.format, format);
  const sampled = lowering.sample(image, filter);
  if (filter === 'linear' && averagedAxes(from, to).includes(1))
    return lowering.addPass(target, shrink(sampled, from, to, blit, lowering));
  const uniforms = { ...sampled, from: mirrored(from, blit), nearest: filter === 'nearest' };
  lowering.addPass(target, copyDraws(uniforms, aspect, mirrored(to)));
}

export function planBlit(command: Blit, context: Context): BlitStep {
  const lowering = new Lowering(context.capabilities);
  lower(command, context, lowering);
  // No scope reaches commands of our own making.
  const steps = context.internally(() =>
    lowering.commands.map((one) =>
      one.kind === 'pass' ? planPass(one, context, ROOT_SCOPE) : planCopyTexture(one, context),
    ),
  );
  return { kind: 'blit', place: context.place, command, steps, scratch: lowering.scratch };
}
