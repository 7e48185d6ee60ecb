/** A blit as ordinary passes, so that it is written once and gives the same pixels on every backend. */
import { FORMATS } from '../descriptors/formats.js';
import { framebuffer, type Framebuffer } from '../descriptors/framebuffer.js';
import type { Model } from '../descriptors/model.js';
import type { RenderParameters } from '../descriptors/parameters/settings.js';
import { samplerFor, type SamplerOptions } from '../descriptors/sampler.js';
import { levelCount, levelExtent, texture, type Texture } from '../descriptors/texture.js';
import { seal } from '../descriptors/value.js';
import { at, DrawlistError } from '../errors.js';
import { attachmentOf, type Image } from './attachment.js';
import {
  addBit,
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
import { hasFeature, type Capabilities } from './capabilities.js';
import type { Command } from '../commands/command.js';
import { copyTexture, type Blit } from '../commands/copies.js';
import { draw } from '../commands/draw.js';
import { pass } from '../commands/pass.js';
import { isEmpty, rectWithin, type Rect } from '../commands/region.js';

const KEEP = { clearColor: false, clearDepth: false, clearStencil: false } as const;
const STENCIL_BITS = [1, 2, 4, 8, 16, 32, 64, 128];
const NO_COLOR = [false, false, false, false];

export interface Lowered {
  readonly commands: Command[];
  readonly scratch: Texture[];
}

function scratchLike(
  { texture: like, level }: Image,
  format: Texture['format'],
  lowered: Lowered,
): Texture {
  const { width, height } = levelExtent(like, level);
  const made = texture({ label: 'blit', width, height, format });
  lowered.scratch.push(made);
  return made;
}

/** No shader can read stencil everywhere, but one tested draw for each bit can add it up in red. */
function stencilAsColor(image: Image, lowered: Lowered): Texture {
  const { texture: source, layer, level } = image;
  const color = scratchLike(image, 'rgba8unorm', lowered);
  const draws = STENCIL_BITS.map((bit) =>
    draw(addBit(), {
      uniforms: { bit },
      parameters: { stencilFunc: ['equal', bit, bit], blendFunc: ['one', 'one'] },
    }),
  );
  const target = framebuffer({ color: [color], depthStencil: { texture: source, layer, level } });
  lowered.commands.push(pass({ ...KEEP, target, clearColor: [0, 0, 0, 1] }, draws));
  return color;
}

/** The image as a 2D texture that samples nothing else, or as a level of a compressed array. */
function sampled(
  image: Image,
  filter: 'nearest' | 'linear',
  capabilities: Capabilities,
  lowered: Lowered,
): Texture {
  const { texture: source, layer, level, aspect } = image;
  if (source.samples > 1)
    throw new DrawlistError(
      'invalid-value',
      `multisampled ${aspect} cannot be read; use samples: 1`,
    );
  const filters: SamplerOptions = { magFilter: filter, minFilter: filter, mipmapFilter: 'nearest' };
  const sampling = (of: Texture, more?: SamplerOptions): Texture =>
    seal({ ...of, sampler: samplerFor(of.format, { ...filters, ...more }) });
  if (aspect === 'stencil') return sampling(stencilAsColor(image, lowered));
  const isFlat = source.dimension === '1d' || source.dimension === '2d';
  if (isFlat && levelCount(source) === 1) return sampling(source);
  // WebGL cannot copy compressed texels, and no texture can have the size of a level that ends within a block.
  const staysInArray =
    source.dimension === '2d-array' &&
    FORMATS[source.format].kind === 'compressed' &&
    filter === 'nearest';
  if ((isFlat || staysInArray) && hasFeature(capabilities, 'lod-clamp'))
    return sampling(source, { lodMinClamp: level, lodMaxClamp: level });
  const copy = scratchLike(image, source.format, lowered);
  lowered.commands.push(copyTexture(source, copy, { from: { layer, level } }));
  return sampling(copy);
}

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
export function blitPasses(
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

  const written = aspect === 'color' && (target?.color[0].format ?? 'rgba8unorm');
  if (written && FORMATS[written].scalar !== FORMATS[image.texture.format].scalar) {
    const reason = `${image.texture.format} cannot be converted to ${written}; blit integers only to integers of the same sign`;
    throw new DrawlistError('target-mismatch', reason);
  }
  const source = sampled(image, filter, capabilities, lowered);
  if (filter === 'linear' && averagedAxes(from, to).includes(1)) {
    const stretch = { source, size: [width, height], from, target, to };
    const rest = shrinkHalfway(stretch, capabilities, lowered);
    lowered.commands.push(boxPass(rest, flipX, flipY));
    return lowered;
  }
  const isArray = source.dimension === '2d-array';
  const writer = writerOf(source, aspect);
  const viewport = mirrored(to);
  const uniforms = {
    source,
    from: mirrored(from, flipX, flipY),
    to: viewport,
    size: [width, height],
    nearest: filter === 'nearest',
    ...(isArray && { layer: image.layer }),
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
