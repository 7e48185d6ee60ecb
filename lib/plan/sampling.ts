/** Makes an image into a texture that a full-screen pass can sample, for blits and for reads. */
import type { Commands, Size } from '../commands/command.js';
import type { CopyTexture } from '../commands/copies.js';
import { draw } from '../commands/draw.js';
import { pass, type Pass } from '../commands/pass.js';
import { fromAttachments } from '../descriptors/attachments.js';
import { FORMATS, type TextureFormat } from '../descriptors/formats.js';
import type { Framebuffer, TextureView } from '../descriptors/framebuffer.js';
import type { SamplerOptions } from '../descriptors/sampler-options.js';
import { samplerFor } from '../descriptors/sampler.js';
import { emptyTexture, levelCount, levelExtent } from '../descriptors/texture-shape.js';
import type { Texture } from '../descriptors/texture.js';
import type { Uniforms } from '../descriptors/uniforms/values.js';
import { seal } from '../descriptors/value.js';
import { DrawlistError } from '../errors.js';
import type { Image } from './attachment.js';
import { addBit } from './blit-models.js';
import { hasFeature, type Capabilities } from './capabilities.js';

export const STENCIL_BITS = [1, 2, 4, 8, 16, 32, 64, 128];

export function targetOf(color: Texture, ...others: TextureView[]): Framebuffer {
  const views = [{ texture: color, layer: 0, level: 0 }, ...others];
  const attachments = views.map((view) => ({ ...view, owned: false }));
  return fromAttachments(color, attachments);
}

export function checkConversion(from: TextureFormat, to: TextureFormat): void {
  if (FORMATS[from].scalar === FORMATS[to].scalar) return;
  const reason = `${from} cannot be converted to ${to}; blit integers only to integers of the same sign`;
  throw new DrawlistError('target-mismatch', reason);
}

/** The ordinary commands that a blit or a read comes to, and the textures that only they use. */
export class Lowering {
  readonly commands: (Pass | CopyTexture)[] = [];
  readonly scratch: Texture[] = [];

  constructor(readonly capabilities: Capabilities) {}

  addScratch(size: Size, format: TextureFormat, label = 'blit'): Texture {
    const made = emptyTexture(label, size, format);
    this.scratch.push(made);
    return made;
  }

  addPass(target: Framebuffer | null, draws: Commands, clearColor: number[] | false = false): void {
    this.commands.push(pass({ target, clearColor, clearDepth: false, clearStencil: false }, draws));
  }

  /** The uniforms by which the models of blit-models.ts sample an image, and nothing else. */
  sample(image: Image, filter: 'nearest' | 'linear'): Uniforms & { source: Texture } {
    const { texture, layer, level, aspect } = image;
    if (texture.samples > 1) {
      const reason = `multisampled ${aspect} cannot be read; use samples: 1`;
      throw new DrawlistError('invalid-value', reason);
    }
    const size = levelExtent(texture, level);
    const [flat, clamps] = this.#flatten(image, size, filter);
    const filters = { magFilter: filter, minFilter: filter, mipmapFilter: 'nearest' } as const;
    const source = seal({ ...flat, sampler: samplerFor(flat.format, { ...filters, ...clamps }) });
    const isInArray = flat.dimension === '2d-array';
    return { source, size: [size.width, size.height], ...(isInArray && { layer }) };
  }

  /** A 2D texture or a compressed array that holds the image, and what keeps sampling to its level. */
  #flatten(image: Image, size: Size, filter: string): [Texture, SamplerOptions?] {
    const { texture: source, layer, level, aspect } = image;
    if (aspect === 'stencil') return [this.#stencilAsColor(image, size)];
    const { dimension, format } = source;
    const isFlat = dimension === '1d' || dimension === '2d';
    if (isFlat && levelCount(source) === 1) return [source];
    // WebGL cannot copy compressed texels, and no texture can have the size of a level that ends within a block.
    const staysInArray =
      dimension === '2d-array' && FORMATS[format].kind === 'compressed' && filter === 'nearest';
    if ((isFlat || staysInArray) && hasFeature(this.capabilities, 'lod-clamp'))
      return [source, { lodMinClamp: level, lodMaxClamp: level }];
    const target = this.addScratch(size, format);
    const from = { layer, level };
    this.commands.push(seal<CopyTexture>({ kind: 'copyTexture', source, target, from }));
    return [target];
  }

  /** No shader can read stencil everywhere, but one tested draw for each bit can add it up in red. */
  #stencilAsColor({ texture, layer, level }: Image, size: Size): Texture {
    const color = this.addScratch(size, 'rgba8unorm');
    const draws = STENCIL_BITS.map((bit) =>
      draw(addBit(), {
        uniforms: { bit },
        parameters: { stencilFunc: ['equal', bit, bit], blendFunc: ['one', 'one'] },
      }),
    );
    this.addPass(targetOf(color, { texture, layer, level }), draws, [0, 0, 0, 1]);
    return color;
  }
}
