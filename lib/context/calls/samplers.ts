/** Sampler objects, and the sampler parameters that textures have too. */
import { call, float, int, lifeCycle, nullable, object, uint, type Calls } from '../binding/idl.js';
import { enums, GL, type EnumName } from '../constants.js';
import { checkEnum, checkIndex, invalidEnum, invalidValue } from '../errors.js';
import type { State } from '../state.js';
import { initialSampler, SamplerObject, type SamplerState } from '../storage/sampling.js';
import { COMPARISONS } from './render-state.js';

type Name = keyof SamplerState;

const WRAPS = enums('CLAMP_TO_EDGE REPEAT MIRRORED_REPEAT');

/** The values of each parameter that takes an enum. */
const CHOICES: Readonly<Partial<Record<Name, readonly number[]>>> = {
  TEXTURE_MAG_FILTER: enums('NEAREST LINEAR'),
  TEXTURE_MIN_FILTER: enums(`NEAREST LINEAR NEAREST_MIPMAP_NEAREST LINEAR_MIPMAP_NEAREST
    NEAREST_MIPMAP_LINEAR LINEAR_MIPMAP_LINEAR`),
  TEXTURE_WRAP_S: WRAPS,
  TEXTURE_WRAP_T: WRAPS,
  TEXTURE_WRAP_R: WRAPS,
  TEXTURE_COMPARE_MODE: enums('NONE COMPARE_REF_TO_TEXTURE'),
  TEXTURE_COMPARE_FUNC: COMPARISONS,
};

const NAMES = new Map<number, Name>(
  Object.keys(initialSampler()).map((name) => [GL[name as EnumName], name as Name]),
);

export function samplerParameterOf(gl: State, pname: number): Name {
  const name = NAMES.get(pname);
  const exists =
    name === 'TEXTURE_MAX_ANISOTROPY'
      ? gl.has('EXT_texture_filter_anisotropic')
      : name && (gl.isWebGL2 || /FILTER|WRAP_[ST]/.test(name));
  return exists ? (name as Name) : invalidEnum('pname', pname);
}

export function setSamplerParameter(
  gl: State,
  sampler: SamplerState,
  pname: number,
  given: number,
): void {
  const name = samplerParameterOf(gl, pname);
  const choices = CHOICES[name];
  const value = choices ? Math.round(given) : given;
  if (choices) checkEnum(name, value, choices);
  if (name === 'TEXTURE_MAX_ANISOTROPY' && !(value >= 1))
    invalidValue(`the anisotropy must be at least 1, got ${value}`);
  if (sampler[name] !== value) gl.imageRevision++;
  sampler[name] = value;
}

const sampler = object(SamplerObject);

const set = (gl: State, target: SamplerObject, pname: number, value: number): void =>
  setSamplerParameter(gl, target.sampler, pname, value);

export const webgl2: Calls = {
  ...lifeCycle('Sampler', SamplerObject, (gl, deleted) => {
    for (const unit of gl.units) if (unit.sampler === deleted) unit.sampler = null;
  }),
  bindSampler: call([uint, nullable(sampler)], (gl, unit, bound) => {
    checkIndex('the unit', unit, gl.units.length);
    gl.units[unit].sampler = bound;
  }),
  samplerParameteri: call([sampler, uint, int], set),
  samplerParameterf: call([sampler, uint, float], set),
  getSamplerParameter: call(
    [sampler, uint],
    (gl, target, pname) => target.sampler[samplerParameterOf(gl, pname)],
  ),
};
