import * as z from 'zod/mini';
import { at, DrawlistError } from '../errors.js';
import { options, parse, whole } from '../schema.js';
import { anyTextureSchema, loadedTexture } from './dynamic-texture.js';
import { FORMATS, formatSchema } from './formats.js';
import { levelExtent, sizeSchema } from './texture-shape.js';
import { texture, type Texture } from './texture.js';
import { labelSchema, newStorage, placeOf, seal, valueSchema } from './value.js';
import { checkView, fromAttachments } from './attachments.js';

const viewSchema = options({
  /** The texture to draw to. */
  texture: anyTextureSchema,
  /** A cube's face (0 to 5: +x -x +y -y +z -z), an array's layer or a 3d texture's slice. */
  layer: z.optional(whole(0)),
  /** The mip level. */
  level: z.optional(whole(0)),
  /** The samples of another framebuffer to go on drawing to: its `attachments[i].multisampled`. */
  multisampled: z.optional(valueSchema<Texture>('a texture', 'texture')),
});

const attachmentSchema = z.union([formatSchema, anyTextureSchema, viewSchema]);

const schema = options({
  /** Names the framebuffer in errors, traces and the memory register. */
  label: labelSchema,
  /** In pixels. It may be left out when a texture is attached. */
  width: z.optional(sizeSchema),
  /** In pixels. It may be left out when a texture is attached. */
  height: z.optional(sizeSchema),
  /** Each a format, a texture or `{ texture, layer, level }`. Default `['rgba8unorm']`. */
  color: z.optional(z.readonly(z.array(attachmentSchema))),
  /** As for `color`, or `null` for none. Default `'depth24plus-stencil8'`. */
  depthStencil: z.optional(z.nullable(attachmentSchema)),
  /** 4 for multisampling. Each pass resolves into the textures of `color`. Default 1. */
  samples: z.optional(z.literal([1, 4])),
});

/** What `framebuffer` takes. */
export type FramebufferOptions = z.input<typeof schema>;
type GivenAttachment = z.input<typeof attachmentSchema>;

/** One 2D image of a texture. */
export interface TextureView {
  readonly texture: Texture;
  readonly layer: number;
  readonly level: number;
}

export interface Attachment extends TextureView {
  /** Whether the framebuffer made the texture, and so frees it when it is released. */
  readonly owned: boolean;
  /** With multisampling, the colour samples that are drawn to and then resolved into `texture`. */
  readonly multisampled?: Texture;
}

/** What a pass draws to. */
export interface Framebuffer {
  readonly kind: 'framebuffer';
  readonly label?: string;
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  /** The colour textures, to sample or to read. */
  readonly color: readonly Texture[];
  readonly depthStencil: Texture | null;
  /** The colour attachments in order, and then the depth and stencil one. */
  readonly attachments: readonly Attachment[];
}

function incomplete(reason: string): DrawlistError {
  return new DrawlistError('incomplete-framebuffer', reason);
}

function givenView(given: Exclude<GivenAttachment, string>): TextureView {
  const { texture: source, layer = 0, level = 0 } = 'kind' in given ? { texture: given } : given;
  const view = { texture: loadedTexture(source), layer, level };
  checkView(view);
  return view;
}

function checkAttachment(
  view: TextureView,
  isColor: boolean,
  size: Pick<Framebuffer, 'width' | 'height' | 'samples'>,
): void {
  const { format, samples, dimension } = view.texture;
  const { kind, scalar } = FORMATS[format];
  if (kind !== (isColor ? 'color' : 'depth-stencil')) {
    const needed = isColor ? 'an uncompressed colour format' : 'a depth or stencil format';
    throw incomplete(`${format} cannot be attached here; use ${needed}`);
  }
  if (dimension === '1d')
    throw incomplete('a 1d texture cannot be drawn to; use a 2d one of height 1');
  const { width, height } = levelExtent(view.texture, view.level);
  if (width !== size.width || height !== size.height) {
    throw incomplete(
      `it is ${width}x${height}, but the framebuffer is ${size.width}x${size.height}; make them equal`,
    );
  }
  if (isColor && size.samples > 1 && scalar !== 'float') {
    throw incomplete(
      `samples of ${format} cannot be averaged; use a float or unorm format, or 1 sample`,
    );
  }
  if (!isColor && samples !== size.samples) {
    throw incomplete(
      `the texture has ${samples} samples and the framebuffer ${size.samples}; give a format instead`,
    );
  }
}

function fitsSamples(
  { width, height, samples, format }: Texture,
  resolved: Texture,
  size: Pick<Framebuffer, 'width' | 'height' | 'samples'>,
): boolean {
  const hasSize = width === size.width && height === size.height;
  return hasSize && samples > 1 && samples === size.samples && format === resolved.format;
}

function build(given: z.output<typeof schema>): Framebuffer {
  const {
    label,
    color = ['rgba8unorm'],
    depthStencil = 'depth24plus-stencil8',
    samples = 1,
  } = given;
  const all = depthStencil ? [...color, depthStencil] : color;
  if (all.length === 0) throw incomplete('it has no attachment; give color or depthStencil');
  const nameOf = (index: number): string =>
    index < color.length ? `color[${index}]` : 'depthStencil';
  const views = all.map((one, index) =>
    typeof one === 'string' ? one : at(nameOf(index), () => givenView(one)),
  );
  const first = views.find((view) => typeof view !== 'string');
  const extent = first && levelExtent(first.texture, first.level);
  const { width = extent?.width, height = extent?.height } = given;
  if (!width || !height)
    throw new DrawlistError('invalid-value', 'give a width and a height, or a texture');
  const size = { width, height, samples };

  const attach = (view: (typeof views)[number], index: number): Attachment => {
    const isColor = index < color.length;
    const owned = typeof view === 'string';
    const own = (format: Texture['format'], count: number): Texture =>
      seal({ ...texture({ label, width, height, format }), storage: newStorage(), samples: count });
    const attached = owned
      ? { texture: own(view, isColor ? 1 : samples), layer: 0, level: 0 }
      : view;
    checkAttachment(attached, isColor, size);
    const shared = (all[index] as Partial<Attachment>).multisampled;
    if (shared && !(isColor && fitsSamples(shared, attached.texture, size)))
      throw incomplete('multisampled must have its size, format and samples; leave it out');
    if (!isColor || samples === 1) return { ...attached, owned };
    const multisampled = shared ?? own(attached.texture.format, samples);
    return { ...attached, owned, multisampled };
  };
  const attachments = views.map((view, index) => at(nameOf(index), () => attach(view, index)));
  const images = new Set(
    attachments.map((one) => `${one.texture.storage.id} ${one.layer} ${one.level}`),
  );
  if (images.size < attachments.length)
    throw incomplete('one image is attached twice; attach it once');
  return fromAttachments({ label, ...size }, attachments);
}

/** Describes something to draw to. It makes a texture for each attachment that is given as a format. */
export function framebuffer(given: FramebufferOptions): Framebuffer {
  return at(placeOf('framebuffer', given), () => build(parse(schema, given)));
}
