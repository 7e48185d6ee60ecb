/** A GL texture, and the rules by which it is complete (OpenGL ES 3.0, section 3.8.13). */
import { GlObject } from '../binding/objects.js';
import { GL } from '../constants.js';
import { Images } from './images.js';
import { initialSampler, type Sampled } from './sampling.js';
import { halved, levelsOf, sameExtent, type Dimension, type Image } from './stores.js';

export const DIMENSIONS: Readonly<Record<number, Dimension | undefined>> = {
  [GL.TEXTURE_2D]: '2d',
  [GL.TEXTURE_CUBE_MAP]: 'cube',
  [GL.TEXTURE_3D]: '3d',
  [GL.TEXTURE_2D_ARRAY]: '2d-array',
};

export const isPowerOfTwo = (size: number): boolean => (size & (size - 1)) === 0;

export class TextureObject extends GlObject {
  static readonly interfaceName = 'WebGLTexture';
  /** Both come with the first binding. */
  target = 0;
  images!: Images;
  readonly sampler = initialSampler();
  baseLevel = 0;
  maxLevel = 1000;
  /** How many levels `texStorage` gave it, or 0. */
  immutableLevels = 0;
  /** What the last draw made of it. */
  sampled: Sampled | undefined;

  bindTo(target: number): void {
    this.target = target;
    this.images ??= new Images(this.gl, DIMENSIONS[target] as Dimension);
    this.wasBound = true;
  }

  /** The first level in effect. */
  get first(): number {
    return Math.min(this.baseLevel, (this.immutableLevels || Infinity) - 1);
  }

  /** The last level that mipmapping reaches from `base`. It is below the first if the parameters cross. */
  lastFrom(base: Image): number {
    const smallest = base.level + levelsOf(base, this.images.dimension) - 1;
    if (!this.immutableLevels) return Math.min(smallest, this.maxLevel);
    return Math.max(base.level, Math.min(this.maxLevel, this.immutableLevels - 1));
  }

  /** The image of the first level, if it has texels and every face is like it. */
  base(): Image | undefined {
    const base = this.images.at(this.first);
    if (!base || base.width * base.height * base.depth === 0) return undefined;
    return this.#hasLevels(base, base.level) ? base : undefined;
  }

  isMipmapComplete(): boolean {
    const base = this.base();
    const last = base ? this.lastFrom(base) : -1;
    return base !== undefined && last >= base.level && this.#hasLevels(base, last);
  }

  protected override free(): void {
    if (this.wasBound) this.images.free();
  }

  #hasLevels(base: Image, last: number): boolean {
    const { images } = this;
    for (let level = base.level; level <= last; level++) {
      const size = halved(base, level - base.level, images.dimension);
      for (let face = 0; face < images.faces; face++) {
        const image = images.at(level, face);
        if (image?.format !== base.format || !sameExtent(image, size)) return false;
      }
    }
    return true;
  }
}
