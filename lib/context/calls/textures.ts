/** Texture objects, their parameters, and their mip levels. */
import { call, float, int, lifeCycle, nullable, object, uint, type Calls } from '../binding/idl.js';
import { GL, nameOf } from '../constants.js';
import { checkNotNegative, invalidEnum, invalidOperation } from '../errors.js';
import { isFilterable, isRenderable } from '../formats/rules.js';
import { isColor, isSrgb } from '../formats/table.js';
import type { State } from '../state.js';
import { halved, type Image } from '../storage/stores.js';
import { DIMENSIONS, isPowerOfTwo, TextureObject } from '../storage/texture.js';
import { samplerParameterOf, setSamplerParameter } from './samplers.js';

function checkTarget(gl: State, target: number): void {
  const isKnown = gl.isWebGL2
    ? DIMENSIONS[target]
    : target === GL.TEXTURE_2D || target === GL.TEXTURE_CUBE_MAP;
  if (!isKnown) invalidEnum('target', target);
}

export function boundTexture(gl: State, target: number): TextureObject {
  checkTarget(gl, target);
  const bound = gl.units[gl.activeUnit].textures.get(target);
  return bound ?? invalidOperation(`no texture is bound to ${nameOf(target)} of the active unit`);
}

function unbind(gl: State, deleted: TextureObject): void {
  for (const { textures } of gl.units)
    if (textures.get(deleted.target) === deleted) textures.delete(deleted.target);
  gl.drawFramebuffer.detach(deleted);
  gl.readFramebuffer.detach(deleted);
}

const LEVEL_KEYS: Readonly<Record<number, 'baseLevel' | 'maxLevel' | undefined>> = {
  [GL.TEXTURE_BASE_LEVEL]: 'baseLevel',
  [GL.TEXTURE_MAX_LEVEL]: 'maxLevel',
};

function texParameter(gl: State, target: number, pname: number, value: number): void {
  const texture = boundTexture(gl, target);
  const key = gl.isWebGL2 && LEVEL_KEYS[pname];
  if (!key) return setSamplerParameter(gl, texture.sampler, pname, value);
  checkNotNegative('the level', Math.round(value));
  texture[key] = Math.round(value) || 0;
  gl.imageRevision++;
}

function getTexParameter(gl: State, target: number, pname: number): unknown {
  const texture = boundTexture(gl, target);
  const key = gl.isWebGL2 && LEVEL_KEYS[pname];
  if (key) return texture[key];
  if (gl.isWebGL2 && pname === GL.TEXTURE_IMMUTABLE_FORMAT) return texture.immutableLevels > 0;
  if (gl.isWebGL2 && pname === GL.TEXTURE_IMMUTABLE_LEVELS) return texture.immutableLevels;
  return texture.sampler[samplerParameterOf(gl, pname)];
}

function canGenerate(gl: State, { format, internal, width, height }: Image): boolean {
  if (format.block || !isColor(format) || !isFilterable(gl, format)) return false;
  if (!gl.isWebGL2) return !isSrgb(format) && isPowerOfTwo(width) && isPowerOfTwo(height);
  return internal === format.format || isRenderable(gl, format);
}

function generateMipmap(gl: State, target: number): void {
  const texture = boundTexture(gl, target);
  const { images } = texture;
  const base = texture.base() ?? invalidOperation('the base level is empty, or its faces differ');
  if (!canGenerate(gl, base))
    invalidOperation(
      `no levels can be generated for ${base.width}x${base.height} of ${nameOf(base.internal)}`,
    );
  const last = texture.lastFrom(base);
  for (let level = base.level + 1; level <= last; level++) {
    const size = halved(base, level - base.level, images.dimension);
    for (let face = 0; face < images.faces; face++)
      images.define({ ...base, ...size, level, face });
  }
  if (last > base.level) images.generate(base.level, last);
}

export const webgl1: Calls = {
  ...lifeCycle('Texture', TextureObject, unbind),
  activeTexture: call([uint], (gl, unit) => {
    if (!gl.units[unit - GL.TEXTURE0]) invalidEnum('the unit', unit);
    gl.activeUnit = unit - GL.TEXTURE0;
  }),
  bindTexture: call([uint, nullable(object(TextureObject))], (gl, target, texture) => {
    checkTarget(gl, target);
    if (texture?.wasBound && texture.target !== target)
      invalidOperation(`the texture is a ${nameOf(texture.target)}`);
    texture?.bindTo(target);
    gl.units[gl.activeUnit].textures.set(target, texture);
  }),
  texParameteri: call([uint, uint, int], texParameter),
  texParameterf: call([uint, uint, float], texParameter),
  getTexParameter: call([uint, uint], getTexParameter),
  generateMipmap: call([uint], generateMipmap),
};
