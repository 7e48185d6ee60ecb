/** Takes the arguments of GLSL's many texture functions apart, into the terms of WGSL's. */
import type { SamplerType } from '../types.js';
import { AXES } from './module.js';
import type { Numeric } from './operators.js';

export interface Lookup {
  /** Divided already, for a projective lookup. */
  readonly coordinates: string;
  /** Not yet rounded or clamped. */
  readonly layer?: string;
  readonly reference?: string;
  /** Always set outside the fragment stage, unless there are gradients. */
  readonly level?: string;
  readonly gradients?: readonly [string, string];
  readonly bias?: string;
  /** A constant. */
  readonly offset?: string;
}

/** `args` follow the sampler. Their texts are names or constants, so they may be repeated. */
export function lookupOf(name: string, type: SamplerType, args: readonly Numeric[]): Lookup {
  const [point, ...rest] = args;
  const size = type.dimension.startsWith('2d') ? 2 : 3;
  const layered = type.dimension === '2d-array';
  const divisor = name.includes('Proj') ? ` / ${point.text}.${AXES[point.type.rows - 1]}` : '';
  const part = (from: number, count: number): string =>
    `(${point.text}.${AXES.slice(from, from + count)}${divisor})`;
  const next = (): string => (rest.shift() as Numeric).text;
  return {
    coordinates: part(0, size),
    layer: layered ? part(size, 1) : undefined,
    reference: type.shadow ? part(size + Number(layered), 1) : undefined,
    level: /Fetch|Lod/.test(name) ? next() : undefined,
    gradients: name.includes('Grad') ? [next(), next()] : undefined,
    offset: name.endsWith('Offset') ? next() : undefined,
    bias: rest[0]?.text,
  };
}

/** The layer of a texture that a float picks. */
export function layerIndex(layer: string, texture: string): string {
  return `i32(clamp(floor(${layer} + 0.5), 0f, f32(textureNumLayers(${texture})) - 1f))`;
}
