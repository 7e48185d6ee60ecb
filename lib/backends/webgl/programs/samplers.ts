/** Sampling: by sampler objects on WebGL 2, and by each texture's own parameters on WebGL 1. */
import { COMPARE_FUNCTIONS, samplerKey } from '../../../descriptors/sampler.js';
import type { Texture } from '../../../descriptors/texture.js';
import type { Cache } from '../../core/cache.js';
import type { Point } from '../context/bindings.js';
import type { GlTexture, GlContext } from '../context/gl-context.js';

const TEXTURE_MAX_ANISOTROPY = 0x84fe;
const WRAPS = {
  'clamp-to-edge': 'CLAMP_TO_EDGE',
  repeat: 'REPEAT',
  'mirror-repeat': 'MIRRORED_REPEAT',
} as const;
const FILTERS = { nearest: 'NEAREST', linear: 'LINEAR' } as const;

type Set = (name: number, value: number) => void;

function setParameters(
  { gl, isWebGL2, capabilities }: GlContext,
  { sampler, mipmaps }: Texture,
  setEnum: Set,
  setFloat: Set,
): void {
  const minFilter = FILTERS[sampler.minFilter];
  setEnum(gl.TEXTURE_MAG_FILTER, gl[FILTERS[sampler.magFilter]]);
  setEnum(
    gl.TEXTURE_MIN_FILTER,
    mipmaps ? gl[`${minFilter}_MIPMAP_${FILTERS[sampler.mipmapFilter]}`] : gl[minFilter],
  );
  setEnum(gl.TEXTURE_WRAP_S, gl[WRAPS[sampler.addressModeU]]);
  setEnum(gl.TEXTURE_WRAP_T, gl[WRAPS[sampler.addressModeV]]);
  if (capabilities.features.includes('anisotropy'))
    setFloat(TEXTURE_MAX_ANISOTROPY, sampler.maxAnisotropy);
  if (!isWebGL2) return;
  setEnum(gl.TEXTURE_WRAP_R, gl[WRAPS[sampler.addressModeW]]);
  setFloat(gl.TEXTURE_MIN_LOD, sampler.lodMinClamp);
  setFloat(gl.TEXTURE_MAX_LOD, sampler.lodMaxClamp);
  if (!sampler.compare) return;
  setEnum(gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE);
  setEnum(gl.TEXTURE_COMPARE_FUNC, gl.NEVER + COMPARE_FUNCTIONS.indexOf(sampler.compare));
}

/** A texture on a unit, with all that binding it needs looked up. */
export interface Sampled {
  readonly unit: number;
  readonly texture: Texture;
  readonly handle: GlTexture;
  readonly key: string;
  readonly point: Point<WebGLTexture | null>;
  readonly sampler?: { readonly point: Point<WebGLSampler | null>; readonly object: WebGLSampler };
}

export class Samplers {
  readonly #context: GlContext;
  readonly #objects: Cache<string, WebGLSampler>;

  constructor(context: GlContext) {
    this.#context = context;
    this.#objects = context.host.cache((sampler) => context.gl.deleteSampler(sampler));
  }

  lookUp(texture: Texture, unit: number): Sampled {
    const { gl, host, bindings, isWebGL2 } = this.#context;
    const { handle } = host.texture(texture);
    const key = samplerKey(texture.sampler);
    const create = (): WebGLSampler => {
      const object = gl.createSampler();
      setParameters(
        this.#context,
        texture,
        (name, value) => gl.samplerParameteri(object, name, value),
        (name, value) => gl.samplerParameterf(object, name, value),
      );
      return object;
    };
    const sampler = isWebGL2
      ? {
          point: bindings.sampler(unit),
          object: this.#objects.obtain(texture.mipmaps ? `${key} mip` : key, create),
        }
      : undefined;
    return { unit, texture, handle, key, sampler, point: bindings.texture(unit, handle.target) };
  }

  bind({ unit, texture, handle, key, point, sampler }: Sampled): void {
    point.set(handle.object);
    if (sampler) return sampler.point.set(sampler.object);
    if (handle.sampler === key) return;
    const { gl, bindings } = this.#context;
    const { target } = handle;
    bindings.select(target, handle.object, unit);
    setParameters(
      this.#context,
      texture,
      (name, value) => gl.texParameteri(target, name, value),
      (name, value) => gl.texParameterf(target, name, value),
    );
    handle.sampler = key;
  }
}
