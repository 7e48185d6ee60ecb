import * as z from 'zod/mini';
import { bufferSchema, type Buffer } from '../descriptors/buffer.js';
import {
  anyTextureSchema,
  loadedTexture,
  type AnyTexture,
} from '../descriptors/dynamic-texture.js';
import { framebufferSchema } from '../descriptors/attachments.js';
import type { Framebuffer } from '../descriptors/framebuffer.js';
import type { Texture } from '../descriptors/texture.js';
import { seal } from '../descriptors/value.js';
import { at } from '../errors.js';
import { options, parse, whole } from '../schema.js';
import {
  imageShape,
  rectangleShape,
  regionSchema,
  attachmentSchema,
  loadedImage,
} from './region.js';

const byteCount = z.optional(whole(0));

const copyBufferSchema = options({
  /** The first byte to read. Default 0. */
  sourceOffset: byteCount,
  /** The first byte to write. Default 0. */
  targetOffset: byteCount,
  /** Default: up to the end of the source. */
  byteLength: byteCount,
});

export type CopyBufferOptions = z.input<typeof copyBufferSchema>;

export interface CopyBuffer extends Readonly<CopyBufferOptions> {
  readonly kind: 'copyBuffer';
  readonly source: Buffer;
  readonly target: Buffer;
}

/** Copies bytes from one buffer to another, between passes. */
export function copyBuffer(
  source: Buffer,
  target: Buffer,
  range: CopyBufferOptions = {},
): CopyBuffer {
  return at('copyBuffer', () =>
    seal<CopyBuffer>({
      kind: 'copyBuffer',
      source: parse(bufferSchema, source, 'source'),
      target: parse(bufferSchema, target, 'target'),
      ...parse(copyBufferSchema, range),
    }),
  );
}

const copyTextureSchema = options({
  /** What to read. Default: all of level 0. */
  from: z.optional(z.readonly(regionSchema)),
  /** Where it lands. Default: the bottom left of level 0. */
  to: z.optional(
    z.readonly(
      options({
        /** The left edge. Default 0. */
        x: rectangleShape.x,
        /** The bottom edge. Default 0. */
        y: rectangleShape.y,
        ...imageShape,
      }),
    ),
  ),
});

export type CopyTextureOptions = z.input<typeof copyTextureSchema>;

export interface CopyTexture extends Readonly<CopyTextureOptions> {
  readonly kind: 'copyTexture';
  readonly source: Texture;
  readonly target: Texture;
}

/** Copies texels unchanged between textures of one format, between passes. `blit` scales and converts. */
export function copyTexture(
  source: AnyTexture,
  target: AnyTexture,
  regions: CopyTextureOptions = {},
): CopyTexture {
  return at('copyTexture', () =>
    seal<CopyTexture>({
      kind: 'copyTexture',
      source: loadedTexture(parse(anyTextureSchema, source, 'source')),
      target: loadedTexture(parse(anyTextureSchema, target, 'target')),
      ...parse(copyTextureSchema, regions),
    }),
  );
}

const rectangle = z.optional(z.readonly(options(rectangleShape)));

const blitSchema = options({
  /** The rectangle to read. Default: all. */
  from: rectangle,
  /** The rectangle to fill. Default: all. */
  to: rectangle,
  /** How to scale. `'linear'` averages all that a pixel covers when it shrinks by more than 2:1. Default `'nearest'`. */
  filter: z.optional(z.enum(['nearest', 'linear'])),
  /** The source's attachment. Colour goes to the target's first attachment. Default 0. */
  attachment: z.optional(attachmentSchema),
  /** Mirrors left and right. */
  flipX: z.optional(z.boolean()),
  /** Mirrors top and bottom. */
  flipY: z.optional(z.boolean()),
});

export type BlitOptions = z.input<typeof blitSchema>;

export interface Blit extends Readonly<BlitOptions> {
  readonly kind: 'blit';
  readonly source: Framebuffer | Texture;
  readonly target: Framebuffer | Texture | null;
}

/** Copies a rectangle with scaling and format conversion, between passes. A `null` target is the canvas. */
export function blit(
  source: Framebuffer | AnyTexture,
  target: Framebuffer | AnyTexture | null,
  blitOptions: BlitOptions = {},
): Blit {
  return at('blit', () =>
    seal<Blit>({
      kind: 'blit',
      source: loadedImage(source, 'source'),
      target: target === null ? null : loadedImage(target, 'target'),
      ...parse(blitSchema, blitOptions),
    }),
  );
}

const invalidateSchema = options({
  /** Default: all. */
  attachments: z.optional(z.readonly(z.array(attachmentSchema))),
  ...rectangleShape,
});

export type InvalidateOptions = z.input<typeof invalidateSchema>;

export interface Invalidate extends Readonly<InvalidateOptions> {
  readonly kind: 'invalidate';
  readonly target: Framebuffer;
}

/** A hint that contents are no longer needed, between passes. They are unspecified until written again. */
export function invalidate(
  target: Framebuffer,
  invalidateOptions: InvalidateOptions = {},
): Invalidate {
  return at('invalidate', () =>
    seal<Invalidate>({
      kind: 'invalidate',
      target: parse(framebufferSchema, target),
      ...parse(invalidateSchema, invalidateOptions),
    }),
  );
}
