/** Takes the arguments of GLSL's many texture functions apart, into the terms of WGSL's. */
import type { NumericType, SamplerType } from '../types.js';
import { AXES } from './module.js';
import type { Numeric } from './operators.js';
import { isLayered } from './texture-bindings.js';

export interface Lookup {
  /** Divided already, for a projective lookup. Two components for a 1d texture. */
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

const COORDINATES = { '1d': 1, '2d': 2, '2d-array': 2, '3d': 3, cube: 3, 'cube-array': 3 } as const;

/** `args` follow the sampler. Their texts are names or constants, so they may be repeated. */
export function lookupOf(name: string, type: SamplerType, args: readonly Numeric[]): Lookup {
  const [point, ...rest] = args;
  const size = COORDINATES[type.dimension];
  const fetches = name.startsWith('texelFetch');
  const divisor = name.includes('Proj') ? ` / ${point.text}.${AXES[point.type.rows - 1]}` : '';
  const part = (from: number, count: number): string =>
    point.type.rows === 1
      ? point.text
      : `(${point.text}.${AXES.slice(from, from + count)}${divisor})`;
  const widened = (text: string, { scalar }: NumericType, fill: string): string =>
    size === 1 ? `vec2${scalar[0]}(${text}, ${fill})` : text;
  const next = (): string => (rest.shift() as Numeric).text;
  const nextVector = (): string => {
    const { text, type: own } = rest.shift() as Numeric;
    return widened(text, own, '0');
  };
  const referenceAt = Math.max(2, size + Number(isLayered(type)));
  return {
    coordinates: widened(part(0, size), point.type, fetches ? '0' : '0.5'),
    layer: isLayered(type) ? part(size, 1) : undefined,
    reference: !type.shadow ? undefined : referenceAt < 4 ? part(referenceAt, 1) : next(),
    level: fetches || name.includes('Lod') ? next() : undefined,
    gradients: name.includes('Grad') ? [nextVector(), nextVector()] : undefined,
    offset: name.endsWith('Offset') ? nextVector() : undefined,
    bias: rest[0]?.text,
  };
}

/** The layer that a float picks among `count`. */
export function layerIndex(layer: string, count: string): string {
  return `i32(clamp(floor(${layer} + 0.5), 0f, f32(${count}) - 1f))`;
}
