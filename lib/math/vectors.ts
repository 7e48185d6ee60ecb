/** Component-wise functions, homogeneous coordinates and short constructors. */
import { mat2, mat3, mat4, vec2, vec3, vec4 } from 'gl-matrix';
import type { ReadonlyVec2, ReadonlyVec3, ReadonlyVec4 } from 'gl-matrix';
import { clamp } from './scalars.js';

type Vector = { [index: number]: number };
type Input = Readonly<Vector>;

function absEach<Out extends Vector>(size: number, out: Out, x: Input): Out {
  for (let i = 0; i < size; i++) out[i] = Math.abs(x[i]);
  return out;
}

function clampEach<Out extends Vector>(
  size: number,
  out: Out,
  x: Input,
  min: Input,
  max: Input,
): Out {
  for (let i = 0; i < size; i++) out[i] = clamp(x[i], min[i], max[i]);
  return out;
}

/** Sets `out` to the absolute values of both components of `x`. */
export function abs2(out: vec2, x: ReadonlyVec2): vec2 {
  return absEach(2, out, x);
}

/** Sets `out` to the absolute values of the three components of `x`. */
export function abs3(out: vec3, x: ReadonlyVec3): vec3 {
  return absEach(3, out, x);
}

/** Sets `out` to the absolute values of the four components of `x`. */
export function abs4(out: vec4, x: ReadonlyVec4): vec4 {
  return absEach(4, out, x);
}

/** Sets `out` to `x`, with both components kept between those of `min` and `max`. */
export function clamp2(out: vec2, x: ReadonlyVec2, min: ReadonlyVec2, max: ReadonlyVec2): vec2 {
  return clampEach(2, out, x, min, max);
}

/** Sets `out` to `x`, with its three components kept between those of `min` and `max`. */
export function clamp3(out: vec3, x: ReadonlyVec3, min: ReadonlyVec3, max: ReadonlyVec3): vec3 {
  return clampEach(3, out, x, min, max);
}

/** Sets `out` to `x`, with its four components kept between those of `min` and `max`. */
export function clamp4(out: vec4, x: ReadonlyVec4, min: ReadonlyVec4, max: ReadonlyVec4): vec4 {
  return clampEach(4, out, x, min, max);
}

/** A new vec4: the point `x`, with w = 1. */
export function fromVec3(x: ReadonlyVec3): vec4 {
  return vec4.fromValues(x[0], x[1], x[2], 1);
}

/** A new vec3: `x` divided by its w, or undivided where w is 0. */
export function fromVec4(x: ReadonlyVec4): vec3 {
  const w = x[3] === 0 ? 1 : x[3];
  return vec3.fromValues(x[0] / w, x[1] / w, x[2] / w);
}

/** A new vec2 of zeros, to pass as `out`. */
export function v2(): vec2 {
  return vec2.create();
}

/** A new vec3 of zeros, to pass as `out`. */
export function v3(): vec3 {
  return vec3.create();
}

/** A new vec4 of zeros, to pass as `out`. */
export function v4(): vec4 {
  return vec4.create();
}

/** A new identity mat2, to pass as `out`. */
export function m2(): mat2 {
  return mat2.create();
}

/** A new identity mat3, to pass as `out`. */
export function m3(): mat3 {
  return mat3.create();
}

/** A new identity mat4, to pass as `out`. */
export function m4(): mat4 {
  return mat4.create();
}
