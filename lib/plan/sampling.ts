/** Makes an image into a texture that a full-screen pass can sample, for blits and for reads. */
import type { Command } from '../commands/command.js';
import type { CopyTexture } from '../commands/copies.js';
import { draw } from '../commands/draw.js';
import { pass } from '../commands/pass.js';
import { fromAttachments } from '../descriptors/attachments.js';
import { FORMATS } from '../descriptors/formats.js';
import type { Framebuffer, TextureView } from '../descriptors/framebuffer.js';
import type { SamplerOptions } from '../descriptors/sampler-options.js';
import { samplerFor } from '../descriptors/sampler.js';
import { emptyTexture, levelCount, levelExtent } from '../descriptors/texture-shape.js';
import type { Texture } from '../descriptors/texture.js';
import type { Uniforms } from '../descriptors/uniforms/values.js';
import { seal } from '../descriptors/value.js';
import { DrawlistError } from '../errors.js';
import type { Image } from './attachment.js';
import { addBit, copyFloats, copyLayer } from './blit-models.js';
import { hasFeature, type Capabilities } from './capabilities.js';

export const KEEP = { clearColor: false, clearDepth: false, clearStencil: false } as const;
export const STENCIL_BITS = [1, 2, 4, 8, 16, 32, 64, 128];

export interface Lowered {
  readonly commands: Command[];
  readonly scratch: Texture[];
}

function scratchLike(
  { texture: like, level }: Image,
  format: Texture['format'],
  lowered: Lowered,
): Texture {
  const made = emptyTexture('blit', levelExtent(like, level), format);
  lowered.scratch.push(made);
  return made;
}

function targetOf(color: Texture, ...others: TextureView[]): Framebuffer {
  const views = [{ texture: color, layer: 0, level: 0 }, ...others];
  return fromAttachments(
    color,
    views.map((view) => ({ ...view, owned: false })),
  );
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
  const target = targetOf(color, { texture: source, layer, level });
  lowered.commands.push(pass({ ...KEEP, target, clearColor: [0, 0, 0, 1] }, draws));
  return color;
}

/** The image as a 2D texture that samples nothing else, or as a level of a compressed array. */
export function sampled(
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
  lowered.commands.push(
    seal<CopyTexture>({ kind: 'copyTexture', source, target: copy, from: { layer, level } }),
  );
  return sampling(copy);
}

export function checkConversion(from: Texture['format'], to: Texture['format']): void {
  if (FORMATS[from].scalar === FORMATS[to].scalar) return;
  const reason = `${from} cannot be converted to ${to}; blit integers only to integers of the same sign`;
  throw new DrawlistError('target-mismatch', reason);
}

/** What the copying models take to know where `image` lies in `source`, the texture from `sampled`. */
export function sourceUniforms(source: Texture, { texture, level, layer }: Image): Uniforms {
  const { width, height } = levelExtent(texture, level);
  return { source, size: [width, height], ...(source.dimension === '2d-array' && { layer }) };
}

/** Copies a whole image to the red, or the colour, of a float texture of its size. */
export function copyAsFloats(image: Image, target: Texture, capabilities: Capabilities): Lowered {
  checkConversion(image.texture.format, target.format);
  const lowered: Lowered = { commands: [], scratch: [] };
  const source = sampled(image, 'nearest', capabilities, lowered);
  const whole = [0, 0, target.width, target.height];
  const uniforms = { ...sourceUniforms(source, image), from: whole, to: whole, nearest: true };
  const writer = source.dimension === '2d-array' ? copyLayer() : copyFloats();
  lowered.commands.push(pass({ ...KEEP, target: targetOf(target) }, draw(writer, { uniforms })));
  return lowered;
}
