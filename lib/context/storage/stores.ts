/**
 * GL defines a texture level by level, and drawlist all at once. So an image is not storage: it is
 * copied into a store, a drawlist texture of the shape that some use needs, and may be valid in several.
 */
import { framebuffer, texture, update, type SamplerOptions, type Texture } from '../../index.js';
import type { Extent } from '../formats/convert.js';
import type { Texels } from '../formats/layouts.js';
import { isColor, type Format } from '../formats/table.js';

export type Dimension = '2d' | 'cube' | '3d' | '2d-array';

/** One level of a texture or of a cube's face, or a renderbuffer. With no data and no store it is blank. */
export interface Image extends Extent {
  readonly level: number;
  readonly face: number;
  readonly format: Format;
  /** The internal format as the program named it. */
  readonly internal: number;
  readonly samples: number;
  /** Its texels as stored, if the CPU has them. They never change once a store has them. */
  data: Texels | undefined;
  /** The stores that hold its contents. */
  stores: Store[];
}

/** `generated` has mip levels that the backend derives from level 0, so nothing else may write to it. */
export type StoreKind = 'single' | 'chain' | 'generated';

const MIPMAPS = { single: false, chain: 'manual', generated: true } as const;

export function levelsOf({ width, height, depth }: Extent, dimension: Dimension): number {
  return 32 - Math.clz32(Math.max(width, height, dimension === '3d' ? depth : 1));
}

export function halved(size: Extent, times: number, dimension: Dimension): Extent {
  const half = (side: number): number => Math.max(1, side >> times);
  const depth = dimension === '3d' ? half(size.depth) : size.depth;
  return { width: half(size.width), height: half(size.height), depth };
}

export function sameExtent(a: Extent, b: Extent): boolean {
  return a.width === b.width && a.height === b.height && a.depth === b.depth;
}

export interface StoreOptions {
  readonly label: string | undefined;
  readonly dimension: Dimension;
  readonly kind: StoreKind;
  readonly data?: Texels;
  readonly sampler?: SamplerOptions;
}

export class Store {
  readonly texture: Texture;
  /** The samples of a multisampled colour image. Each pass resolves them into `texture`. */
  readonly multisampled: Texture | undefined;
  readonly kind: StoreKind;
  /** The GL level that is its level 0. */
  readonly first: number;
  readonly levels: number;
  /** Each level and face that is no longer as new storage is. */
  readonly filled = new Set<number>();
  usedIn = 0;
  readonly #size: Extent;
  readonly #dimension: Dimension;
  readonly #bySampler = new Map<string, Texture>();

  constructor(base: Image, { label, dimension, kind, data, sampler }: StoreOptions) {
    const { width, height, depth, level, samples } = base;
    const format = base.format.stored;
    this.kind = kind;
    this.first = level;
    this.levels = kind === 'single' ? 1 : levelsOf(base, dimension);
    this.#size = { width, height, depth };
    this.#dimension = dimension;
    if (samples > 0) {
      const [color, depthStencil] = isColor(base.format) ? [[format], null] : [[], format];
      const holder = framebuffer({ label, width, height, samples: 4, color, depthStencil });
      ({ texture: this.texture, multisampled: this.multisampled } = holder.attachments[0]);
      return;
    }
    const shape = { width, height, depth: dimension === 'cube' ? 6 : depth, dimension };
    const mipmaps = MIPMAPS[kind];
    this.texture = texture({ label, ...shape, format, mipmaps, data, sampler, copy: false });
    if (sampler) this.#bySampler.set(JSON.stringify(sampler), this.texture);
  }

  /** Whether it has a place for the image. */
  fits(image: Image): boolean {
    const level = image.level - this.first;
    if (level < 0 || level >= this.levels || image.format.stored !== this.texture.format)
      return false;
    return sameExtent(image, halved(this.#size, level, this.#dimension));
  }

  /** Where an image is in it. `layer` counts within the image. */
  placeOf({ level, face }: Image, layer = 0): { level: number; layer: number } {
    return { level: level - this.first, layer: face + layer };
  }

  sampledBy(sampler: SamplerOptions): Texture {
    const key = JSON.stringify(sampler);
    let variant = this.#bySampler.get(key);
    if (!variant) {
      if (this.#bySampler.size >= MAX_SAMPLERS) this.#bySampler.clear();
      variant = update(this.texture, (draft) => (draft.sampler = sampler));
      this.#bySampler.set(key, variant);
    }
    return variant;
  }
}

/** A program may animate the level of detail. */
const MAX_SAMPLERS = 16;
