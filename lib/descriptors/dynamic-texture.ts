import * as z from 'zod/mini';
import { DrawlistError } from '../errors.js';
import { allowProxies, unproxied } from '../proxies.js';
import { custom, options, parse } from '../schema.js';
import { named } from '../wording.js';
import type { DataFormat } from './data-formats.js';
import type { TextureFormat } from './formats.js';
import { textureDataSchema, type Picture, type TextureData } from './texels.js';
import { texture, textureShape, type Texture, type WithFormat } from './texture.js';
import { placeOf, Value, valueSchema } from './value.js';
import type { Widened } from './inference/widened.js';

type Promised = PromiseLike<TextureData | null> | readonly (PromiseLike<Picture> | Picture)[];

function isThenable(value: unknown): value is PromiseLike<TextureData | null> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

function isPromised(value: unknown): value is Promised {
  return isThenable(value) || (Array.isArray(value) && value.some(isThenable));
}

const schema = options({
  ...textureShape,
  /** What `texture` takes, a promise of it, or one promise for each layer. */
  data: z.optional(
    z.nullable(z.union([custom<Promised>('a promise', isPromised), textureDataSchema])),
  ),
});

/** What `dynamicTexture` takes. */
export type DynamicTextureOptions<Format extends DataFormat = TextureFormat> = WithFormat<
  z.input<typeof schema>,
  Format
>;

/** A texture whose data may still be on its way. It stands wherever a texture does. */
export class DynamicTexture extends Value {
  readonly kind = 'dynamic-texture';
  readonly label: string | undefined;
  /** Resolves when the data has come. Rejects with the code `texture-load` when it has failed. */
  readonly ready: Promise<void>;
  #texture: Texture | undefined;
  #failure: DrawlistError | undefined;

  constructor(label: string | undefined, source: Texture | Promise<Texture>) {
    super();
    this.label = label;
    if (!(source instanceof Promise)) this.#texture = source;
    this.ready = Promise.resolve(source).then(
      (loaded) => {
        this.#texture = loaded;
      },
      (cause: unknown) => {
        const why = cause instanceof Error ? cause.message : String(cause);
        const reason = `${named('dynamic texture', label)} failed to load: ${why}`;
        this.#failure = new DrawlistError('texture-load', reason, { cause });
        throw this.#failure;
      },
    );
    // A submit that uses the texture reports the failure, so nobody has to await `ready`.
    this.ready.catch(() => {});
    allowProxies(this);
    Object.freeze(this);
  }

  /** Whether the data has come. */
  get isReady(): boolean {
    return unproxied(this).#texture !== undefined;
  }

  /** Whether the data has neither come nor failed. */
  get isLoading(): boolean {
    return !unproxied(this).#texture && !unproxied(this).#failure;
  }

  /** The loaded texture. It is an error to ask before `isReady`. */
  get texture(): Texture {
    const loaded = unproxied(this).#texture;
    if (loaded) return loaded;
    const reason = `${named('dynamic texture', this.label)} is still loading; await its "ready" first`;
    throw unproxied(this).#failure ?? new DrawlistError('texture-load', reason);
  }
}

/** What is taken wherever a texture is. */
export type AnyTexture = Texture | DynamicTexture;

export const anyTextureSchema = valueSchema<AnyTexture>('a texture', 'texture', 'dynamic-texture');

export function loadedTexture(source: AnyTexture): Texture {
  return source.kind === 'texture' ? source : source.texture;
}

/** A dynamic texture that is `change` of another, as soon as that one has loaded. */
export function deriveDynamic(
  source: DynamicTexture,
  change: (loaded: Texture) => Texture,
): DynamicTexture {
  const derive = (): Texture => change(source.texture);
  return new DynamicTexture(source.label, source.isReady ? derive() : source.ready.then(derive));
}

/**
 * Describes a texture from a promise of its data. Until that settles, draws that sample the texture
 * are left out and counted in the `pending` of their submit.
 */
export function dynamicTexture<Use extends string = 'call'>(
  given: DynamicTextureOptions<Widened<Use, TextureFormat, DataFormat>>,
): DynamicTexture {
  const { data, ...rest } = parse(schema, given, placeOf('dynamic texture', given));
  const build = (loaded: TextureData | null | undefined): Texture => {
    const placeholder = !loaded && rest.width === undefined ? { width: 1, height: 1 } : {};
    return texture({ ...rest, ...placeholder, data: loaded });
  };
  if (!isPromised(data)) return new DynamicTexture(rest.label, build(data));
  const loading = isThenable(data) ? Promise.resolve(data) : Promise.all(data);
  return new DynamicTexture(rest.label, loading.then(build));
}
