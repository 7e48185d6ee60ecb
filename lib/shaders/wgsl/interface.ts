/**
 * What `emitWgsl` and `emitKernel` take and give. Options are plain JSON, so that they can key a
 * cache. A *position* counts 32-bit words from the start of a buffer's binding.
 *
 * All bindings are in group 0, so that a draw sets them with one call: `shared`, `own` and `draw`,
 * and then textures, samplers, native blocks and storage buffers. Only what the code refers to is
 * listed, and every module of one result uses the same binding numbers.
 */
import type { SamplerType } from '../types.js';

/** The kind of number that a vertex format or a colour target holds. Normalised ones are `float`. */
export type NumberKind = 'float' | 'int' | 'uint';

// prettier-ignore
export type Component =
  | 'float32' | 'float16' | 'uint8' | 'sint8' | 'unorm8' | 'snorm8'
  | 'uint16' | 'sint16' | 'unorm16' | 'snorm16' | 'uint32' | 'sint32';

/** A location that a WebGPU vertex buffer feeds. Its numbers are converted to the shader's type. */
export interface NativeAttribute {
  readonly scalar: NumberKind;
}

/**
 * A location that the shader reads from a storage buffer. Its byte offset is given at each draw:
 * see `DrawBuffer.attributeOffsets`. Missing components are 0, 0, 0, 1.
 */
export interface PulledAttribute {
  /** Any number that names a storage buffer: see `Bindings.storage`. Locations may share one. */
  readonly slot: number;
  readonly component: Component;
  /** 1 to 4 components. */
  readonly size: number;
  /** In bytes, a multiple of the component's size. With 0, every vertex reads the same value. */
  readonly stride: number;
  /** 0, the default, steps with each vertex; n steps with every nth instance. */
  readonly divisor?: number;
  /** A promise that the byte offset is a multiple of 16, which allows whole-vector loads. */
  readonly aligned?: boolean;
}

/** One texture of a uniform. */
export interface SamplerLeaf {
  /** `UniformInfo.name`. */
  readonly uniform: string;
  /** Its place among that uniform's samplers, in packing order. 0 for a plain sampler uniform. */
  readonly index: number;
}

export interface ResourceOptions {
  /** The uniforms that lie in the `own` buffer instead of `shared`. Unused names are ignored. */
  readonly own?: readonly string[];
  /** The blocks (`BlockInfo.name`) that are read from the user's buffer. This wins over `own`. */
  readonly nativeBlocks?: readonly string[];
  /** Those of `nativeBlocks` that are bound as read-only storage, for want of uniform bindings. */
  readonly storageBlocks?: readonly string[];
  /** The plain samplers that are given depth textures. They read (d, 0, 0, 1). */
  readonly depthTextures?: readonly SamplerLeaf[];
  /** The shadow samplers that are given `depth32float`, whose reference GL does not clamp to 0..1. */
  readonly floatShadows?: readonly SamplerLeaf[];
}

/** Indices that the shader reads itself, counted from the start of the binding. */
export interface PulledIndices {
  readonly slot: number;
  readonly format: 'uint16' | 'uint32';
}

/**
 * Draws each point as two triangles. Use `triangle-list` with no culling, no depth bias, no vertex
 * buffers (every used location must be pulled) and `draw(6 * count, instances, 6 * first, 0)`.
 */
export interface PointOptions {
  /**
   * Point n is vertex `indices[n]`: add an index buffer's offset to `first`. The largest index of
   * the format restarts the primitive, so draws nothing.
   */
  readonly indices?: PulledIndices;
}

/**
 * Draws all instances as one list. Use no vertex buffers (every used location must be
 * pulled), `DrawBuffer.range` and `draw(count * instances)`.
 */
export interface UnrollOptions {
  readonly indices?: PulledIndices;
  /** The vertices are a triangle strip, of which `count` counts the corners, three to a triangle. */
  readonly strip?: boolean;
}

export interface WgslOptions extends ResourceOptions {
  /**
   * By location; a matrix has one for each column. A location without an entry is native, with the
   * shader's own kind of number.
   */
  readonly attributes?: readonly (NativeAttribute | PulledAttribute | null | undefined)[];
  /**
   * The kind of each colour target, by location. An output without a target is dropped. All others
   * are padded to four channels with 0, 0, 1, which fits any format and any blending. An output of
   * another kind than its target is a `target-mismatch`. By default every output has a target.
   */
  readonly targets?: readonly (NumberKind | null | undefined)[];
  /** Whether the target has a depth aspect. If not, `gl_FragDepth` is dropped. Default: true. */
  readonly depth?: boolean;
  /** Without it, `gl_PointSize` is ignored and `gl_PointCoord` is (0.5, 0.5). */
  readonly points?: PointOptions;
  /** Not together with `points`. */
  readonly unroll?: UnrollOptions;
}

/** A vertex output that a kernel stores, tightly packed. See `DrawBuffer.outputOffsets`. */
export interface KernelOutput {
  /** `VaryingInfo.name`, `gl_Position` or `gl_PointSize`. */
  readonly name: string;
  /** Outputs may share a slot with each other, but not with attributes. */
  readonly slot: number;
  /** A promise that the word offset is a multiple of 4, which allows whole-vector stores. */
  readonly aligned?: boolean;
}

export interface KernelOptions extends ResourceOptions {
  /** By location. Every used location needs one. The instance is always 0. */
  readonly attributes: readonly (PulledAttribute | null | undefined)[];
  readonly outputs: readonly KernelOutput[];
}

export interface Binding {
  readonly binding: number;
  /** `GPUShaderStage` flags: 1 for vertex, 2 for fragment, 4 for compute. Never 0. */
  readonly visibility: number;
}

export interface BufferBinding extends Binding {
  /** The least size of the binding, a multiple of 16. */
  readonly byteLength: number;
}

export interface UniformBuffer extends BufferBinding {
  /** By `UniformInfo.name`: the position of each of its tightly packed words. */
  readonly positions: ReadonlyMap<string, readonly number[]>;
}

/** What the shader needs to know of the draw. The backend writes each value that has a position. */
export interface DrawBuffer extends BufferBinding {
  /** Two floats: near and far. */
  readonly depthRange?: number;
  /** Two floats: the viewport's width and height in pixels. */
  readonly viewportSize?: number;
  /** Two uints: the first vertex or index of an unrolled instance, and how many corners it has. */
  readonly range?: number;
  /** A uint: how many elements a kernel works on. */
  readonly count?: number;
  /** By pulled location, a uint: the offset of its first element in its binding, in *bytes*. */
  readonly attributeOffsets: ReadonlyMap<number, number>;
  /** By kernel output, a uint: the offset of its first element in its binding, in *words*. */
  readonly outputOffsets: ReadonlyMap<string, number>;
}

export interface TextureBinding extends SamplerLeaf, Binding {
  readonly type: SamplerType;
  /** The view to bind: the type's own dimension, except that an integer cube is a `2d-array`. */
  readonly viewDimension: '2d' | '2d-array' | '3d' | 'cube' | 'cube-array';
  /**
   * For the layout. Where it is `float`, `unfilterable-float` with a non-filtering sampler works as
   * well. It is `unfilterable-float` for `depthTextures`, whose sampler must not filter.
   */
  readonly sampleType: 'float' | 'unfilterable-float' | 'depth' | 'sint' | 'uint';
  /** A comparison sampler if `type.shadow`. Absent if no sampler is needed. Same visibility. */
  readonly samplerBinding?: number;
  /**
   * WebGPU cannot sample integer textures, so the shader does, and needs five floats at this
   * position of the `draw` buffer: the address modes u, v and w (0 clamp-to-edge, 1 repeat,
   * 2 mirror-repeat), and the least and greatest level of detail (0 and 0 without mipmapping).
   */
  readonly samplerState?: number;
  /**
   * The shader picks the level of a shadow sampler itself (a bias, a level or gradients), which
   * WGSL cannot do. Level 0 is read, so the backend must refuse a texture with more levels.
   */
  readonly needsSingleLevel: boolean;
}

export interface BlockBinding extends BufferBinding {
  /** `BlockInfo.name`. */
  readonly name: string;
  /** Whether it is one of `storageBlocks`. */
  readonly isStorage?: boolean;
}

export interface StorageBinding extends Binding {
  readonly slot: number;
  /** `storage` if true, else `read-only-storage`. The binding's size must be a multiple of 4. */
  readonly writes: boolean;
}

export interface Bindings {
  /** Binding 0. */
  readonly shared?: UniformBuffer;
  /** Binding 1. */
  readonly own?: UniformBuffer;
  /** Binding 2. */
  readonly draw?: DrawBuffer;
  readonly textures: readonly TextureBinding[];
  readonly blocks: readonly BlockBinding[];
  readonly storage: readonly StorageBinding[];
}

/**
 * The result of `emitWgsl(program, options?)`. The vertex stage flips y and maps clip z to 0..1, so
 * the pipeline must flip the winding. `firstInstance` must be 0. Every entry point is named `main`.
 */
export interface WgslProgram extends Bindings {
  /** The vertex module's code. */
  readonly vertex: string;
  /** The fragment module's code. */
  readonly fragment: string;
  /** The locations that the vertex module takes from vertex buffers. */
  readonly nativeLocations: readonly number[];
  /** The colour targets that the fragment module writes. Any other needs a write mask of 0. */
  readonly outputLocations: readonly number[];
  /** How many inter-stage variables it takes, to hold against the device's limit. */
  readonly interStageVariables: number;
  /** Whether the picture depends on which vertex of a primitive is the provoking one. */
  readonly hasFlatVaryings: boolean;
}

/**
 * The result of `emitKernel(program, options)`. Its entry point is `main`. Run it with
 * `dispatchWorkgroups(...kernelWorkgroups(count))`.
 */
export interface WgslKernel extends Bindings {
  readonly code: string;
}
