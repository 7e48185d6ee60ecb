/** The value of a track at a time, by appendix C of the glTF specification. */
import { quat } from 'gl-matrix';
import type { Track } from '../gltf.js';

/** The last keyframe at or before the time, or the first. */
function keyframeAt(times: Float32Array, time: number): number {
  let low = 0;
  let high = times.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** A spline has three values for each keyframe: the tangent before, the value, and the tangent after. */
function valueOf({ values, size, interpolation }: Track, keyframe: number): number[] {
  const start = (interpolation === 'CUBICSPLINE' ? 3 * keyframe + 1 : keyframe) * size;
  const value: number[] = [];
  for (let index = 0; index < size; index++) value.push(values[start + index]);
  return value;
}

function hermite({ values, size }: Track, keyframe: number, t: number, span: number): number[] {
  const toShare = t * t * (3 - 2 * t);
  const leaving = span * t * (1 - t) * (1 - t);
  const arriving = span * t * t * (t - 1);
  const value: number[] = [];
  for (let at = (3 * keyframe + 1) * size; value.length < size; at++) {
    const ends = (1 - toShare) * values[at] + toShare * values[at + 3 * size];
    value.push(ends + leaving * values[at + size] + arriving * values[at + 2 * size]);
  }
  return value;
}

function interpolated(track: Track, time: number, isRotation: boolean): number[] {
  const { times, interpolation } = track;
  const keyframe = keyframeAt(times, time);
  const isOutside = time <= times[keyframe] || keyframe === times.length - 1;
  if (isOutside || interpolation === 'STEP') return valueOf(track, keyframe);
  const span = times[keyframe + 1] - times[keyframe];
  const t = (time - times[keyframe]) / span;
  if (interpolation === 'CUBICSPLINE') return hermite(track, keyframe, t, span);

  const from = valueOf(track, keyframe);
  const to = valueOf(track, keyframe + 1);
  if (isRotation) return quat.slerp(from, from, to, t) as number[];
  for (let index = 0; index < from.length; index++) from[index] += t * (to[index] - from[index]);
  return from;
}

/** Before the first keyframe and after the last, a track holds still. */
export function sample(track: Track, time: number): number[] {
  return interpolated(track, time, false);
}

export function sampleRotation(track: Track, time: number): number[] {
  const rotation = interpolated(track, time, true);
  return quat.normalize(rotation, rotation) as number[];
}
