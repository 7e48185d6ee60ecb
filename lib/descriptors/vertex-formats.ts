/** How attributes and indices lie in buffers, by WebGPU's words. Any size from 1 to 4 is allowed. */
import { custom } from '../schema.js';
import type { ArrayClass } from './data.js';

export const COMPONENT_CLASSES = {
  float32: Float32Array,
  uint8: Uint8Array,
  sint8: Int8Array,
  uint16: Uint16Array,
  sint16: Int16Array,
  uint32: Uint32Array,
  sint32: Int32Array,
  unorm8: Uint8Array,
  snorm8: Int8Array,
  unorm16: Uint16Array,
  snorm16: Int16Array,
  float16: Uint16Array,
} as const satisfies Record<string, ArrayClass>;

export type Component = keyof typeof COMPONENT_CLASSES;

/** A component and how many of it: `'float32x3'`, `'unorm8x4'`, or `'sint16'` for one. */
export type VertexFormat = `${Component}${'' | 'x2' | 'x3' | 'x4'}`;

export type IndexFormat = 'uint8' | 'uint16' | 'uint32';

const COMPONENT_NAMES = Object.keys(COMPONENT_CLASSES) as Component[];

export const vertexFormatSchema = custom<VertexFormat>(
  `one of ${COMPONENT_NAMES.join(', ')}, alone or with x2, x3 or x4, as in "float32x3"`,
  (value) =>
    typeof value === 'string' && Object.hasOwn(COMPONENT_CLASSES, value.replace(/x[234]$/, '')),
);

export function splitFormat(format: VertexFormat): { component: Component; size: number } {
  const [component, size = 1] = format.split('x');
  return { component: component as Component, size: Number(size) };
}

export function joinFormat(component: Component, size: number): VertexFormat {
  return (size === 1 ? component : `${component}x${size}`) as VertexFormat;
}

export function componentBytes(component: Component): number {
  return COMPONENT_CLASSES[component].BYTES_PER_ELEMENT;
}

/** The component that a typed array holds. Integers are not normalised unless a format says so. */
export function componentOf(Class: ArrayClass | undefined): Component | undefined {
  return COMPONENT_NAMES.find((component) => COMPONENT_CLASSES[component] === Class);
}

/** The component that a shader input reads when nothing else names one. */
export const SCALAR_COMPONENTS = {
  float: 'float32',
  int: 'sint32',
  uint: 'uint32',
  bool: 'uint32',
} as const;

export const TOPOLOGIES = [
  'point-list',
  'line-list',
  'line-loop',
  'line-strip',
  'triangle-list',
  'triangle-strip',
  'triangle-fan',
] as const;

/** How vertices join into primitives. The table above is in the order of the GL enums. */
export type Topology = (typeof TOPOLOGIES)[number];
