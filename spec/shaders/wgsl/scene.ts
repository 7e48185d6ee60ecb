/** One draw as plain data, which both our WGSL on Dawn and a raw WebGL context can run. */
import type { Component } from '../../../lib/shaders/wgsl/index.js';

export type TexelFormat =
  'rgba8unorm' | 'rgba32float' | 'rgba32uint' | 'rgba32sint' | 'depth16unorm' | 'depth32float';

export interface SceneTexture {
  dimension: '2d' | '3d' | '2d-array' | 'cube';
  format: TexelFormat;
  size: [number, number, number];
  /** Each level's numbers, layer after layer. */
  levels: number[][];
  filter?: 'nearest' | 'linear';
  wrap?: 'clamp-to-edge' | 'repeat' | 'mirror-repeat';
  /** Compares with `less-equal`. */
  compare?: boolean;
}

export interface SceneAttribute {
  location: number;
  /** An index into `Scene.buffers`. */
  buffer: number;
  component: Component;
  size: number;
  stride: number;
  offset?: number;
  divisor?: number;
  /** Whether the shader's input is an integer. */
  integer?: boolean;
  /** Feeds WebGPU through a vertex buffer of this format, instead of pulling. */
  native?: GPUVertexFormat;
}

export interface Scene {
  vertex: string;
  fragment: string;
  width?: number;
  height?: number;
  /** The colour targets. By default one of `rgba32float`. */
  targets?: TexelFormat[];
  /** By GL's name for each part: `lights[1].color`. */
  uniforms?: Record<string, number[]>;
  textures?: Record<string, SceneTexture>;
  /** By name, the bytes of a uniform block. */
  blocks?: Record<string, Uint8Array>;
  buffers?: Uint8Array[];
  attributes?: SceneAttribute[];
  points?: boolean;
  indices?: Uint16Array | Uint32Array;
  first?: number;
  count?: number;
  instances?: number;
  /** Adds a depth buffer, cleared to 0.5, with the test `less`. */
  depthTest?: boolean;
  depthRange?: [number, number];
}

export const CRASHED = 'the WebGL context was lost';

export const ARRAYS = {
  rgba8unorm: Uint8Array,
  rgba32float: Float32Array,
  rgba32uint: Uint32Array,
  rgba32sint: Int32Array,
  depth16unorm: Uint16Array,
  depth32float: Float32Array,
};

export const withDefaults = (scene: Scene) => ({
  width: 1,
  height: 1,
  targets: ['rgba32float'] as TexelFormat[],
  uniforms: {},
  textures: {},
  blocks: {},
  buffers: [],
  attributes: [],
  first: 0,
  count: 3,
  instances: 1,
  depthRange: [0, 1] as [number, number],
  ...scene,
});

export function levelSize(
  { size: [width, height, depth], dimension }: SceneTexture,
  level: number,
) {
  const half = (length: number) => Math.max(1, length >> level);
  return [half(width), half(height), dimension === '3d' ? half(depth) : depth];
}

export const bytesOf = (array: ArrayBufferView) =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export const floats = (...numbers: number[]) => bytesOf(new Float32Array(numbers));

const PRECISIONS = ['float', 'int'].map((type) => `precision highp ${type};`).join(' ');

/** A whole ES 3.00 source. */
export const es3 = (text: string) => `#version 300 es\n${PRECISIONS}\n${text}`;

/** A triangle that covers the target, with no attributes. */
export const COVER = es3(`void main() {
  gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0);
}`);
