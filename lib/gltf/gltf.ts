/** A model once it is read and checked. Every index in it is valid, and every array has the right length. */
import type { Topology } from '../index.js';
import { valueThat } from './checks.js';
import type { Light } from './light/lighting.js';
import type { GltfMaterial } from './material.js';

/** 16 numbers, column by column. */
export type Matrix = number[];

/** An accessor's contents as floats: `count` elements of `size` numbers. */
export interface Values {
  readonly data: Float32Array;
  readonly size: number;
  readonly count: number;
}

/** By the names that the vertex shader has for them, such as `position` and `uv0`. */
export type Attributes = Readonly<Record<string, Values>>;

/** Up to four joints for each vertex, and how much each of them counts. */
export interface Influences {
  readonly joints: Values;
  readonly weights: Values;
}

export interface Primitive {
  readonly label: string;
  readonly topology: Topology;
  readonly attributes: Attributes;
  readonly indices?: Uint16Array | Uint32Array;
  readonly influences: readonly Influences[];
  readonly targets: readonly Attributes[];
  readonly material: number;
}

export interface Skin {
  readonly joints: readonly number[];
  readonly inverseBindMatrices: readonly Matrix[];
}

export interface Node {
  /** -1 for a root. */
  readonly parent: number;
  readonly translation: number[];
  readonly rotation: number[];
  readonly scale: number[];
  /** At rest. */
  readonly local: Matrix;
  readonly world: Matrix;
  readonly primitives: readonly Primitive[];
  /** One for each morph target. */
  readonly weights: readonly number[];
  readonly skin?: Skin;
  /** A matrix for each instance, one after another. */
  readonly instances?: Float32Array;
  readonly camera?: number;
  readonly light?: Light;
}

/** The keyframes of one property of one node. */
export interface Track {
  readonly interpolation: 'STEP' | 'LINEAR' | 'CUBICSPLINE';
  readonly times: Float32Array;
  readonly values: Float32Array;
  /** The numbers in one value. */
  readonly size: number;
}

export type Tracks = Partial<Record<'translation' | 'rotation' | 'scale' | 'weights', Track>>;

/** One of a model's animations. */
export interface GltfAnimation {
  readonly name: string | undefined;
  /** The time of its last keyframe, in seconds. */
  readonly duration: number;
  /** @internal By node. */
  readonly tracks: ReadonlyMap<number, Tracks>;
}

export type Lens =
  | { yfov: number; aspectRatio?: number; znear: number; zfar?: number }
  | { xmag: number; ymag: number; znear: number; zfar: number };

/** One of a model's own cameras. */
export interface GltfCamera {
  readonly name: string | undefined;
  /** @internal */
  readonly lens: Lens;
}

/** One of a model's scenes. */
export interface GltfScene {
  readonly name: string | undefined;
  /** @internal */
  readonly roots: readonly number[];
}

/** A model from `loadGltf`. Treat it as read-only. */
export interface Gltf {
  readonly kind: 'gltf';
  /** What the file has that is not drawn as its author meant, such as an unknown extension. */
  readonly warnings: readonly string[];
  /** The file's materials in order, and then glTF's default one if a mesh needs it. */
  readonly materials: readonly GltfMaterial[];
  /** In the order of the file. The option `animation` takes an index or a name. */
  readonly animations: readonly GltfAnimation[];
  /** Likewise, for `gltfCamera` and the option `camera`. */
  readonly cameras: readonly GltfCamera[];
  /** Likewise, for the option `scene`. */
  readonly scenes: readonly GltfScene[];
  /** @internal */
  readonly defaultScene: number;
  /** @internal */
  readonly nodes: readonly Node[];
  /** @internal The indices of all nodes, each after its parent's. */
  readonly order: readonly number[];
}

export const gltfSchema = valueThat<Gltf>(
  'a model from loadGltf()',
  (value?: Gltf) => value?.kind === 'gltf',
);
