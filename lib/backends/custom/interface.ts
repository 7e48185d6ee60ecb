/** What the author of a backend writes, and the plain values that it is given. */
import type { Size } from '../../commands/command.js';
import type { Rect, Region } from '../../commands/region.js';
import type { TypedArray } from '../../descriptors/data.js';
import type { TextureFormat } from '../../descriptors/formats.js';
import type { Color, Rectangle, SingleState } from '../../descriptors/parameters/fields.js';
import type { Sampler } from '../../descriptors/sampler.js';
import type { VertexFormat } from '../../descriptors/vertex-formats.js';
import type { Feature, FormatAbility, Limits } from '../../plan/capabilities.js';

/** The render state that a draw carries. */
// prettier-ignore
export const STATE_FIELDS = [
  'blend', 'blendColor', 'blendEquationRgb', 'blendEquationAlpha',
  'blendSrcRgb', 'blendDstRgb', 'blendSrcAlpha', 'blendDstAlpha', 'colorMask',
  'depthTest', 'depthFunc', 'depthMask', 'depthRange', 'cull', 'cullFace', 'frontFace',
  'polygonOffsetFill', 'polygonOffsetFactor', 'polygonOffsetUnits', 'stencilTest',
  'stencilCompare', 'stencilRef', 'stencilValueMask', 'stencilWriteMask',
  'stencilFail', 'stencilDepthFail', 'stencilPass',
  'stencilBackCompare', 'stencilBackRef', 'stencilBackValueMask', 'stencilBackWriteMask',
  'stencilBackFail', 'stencilBackDepthFail', 'stencilBackPass', 'lineWidth', 'dither',
  'sampleAlphaToCoverage', 'sampleCoverageTest', 'sampleCoverageValue', 'sampleCoverageInvert',
] as const;

export type DrawState = Pick<SingleState, (typeof STATE_FIELDS)[number]>;

export type BufferUsage = 'vertex' | 'index' | 'uniform';

/** The shape of a texture to create. */
export interface DeviceTextureInfo {
  readonly label: string | undefined;
  readonly format: TextureFormat;
  readonly dimension: '2d' | '3d' | '2d-array' | 'cube' | 'cube-array';
  readonly width: number;
  readonly height: number;
  /** The slices or layers. Each cube counts 6. */
  readonly depth: number;
  /** How many mip levels it has, at least 1. */
  readonly levels: number;
  /** 1, or 4 for an attachment that is only drawn to. */
  readonly samples: number;
}

/** One 2D image of a texture. */
export interface DeviceView<Texture> {
  /** What `createTexture` gave. */
  readonly texture: Texture;
  /** The slice, layer or cube face. */
  readonly layer: number;
  /** The mip level. */
  readonly level: number;
}

/** What feeds one attribute location. A matrix has one for each column. */
export interface DeviceAttribute<Buffer> {
  readonly name: string;
  readonly location: number;
  /** The kind of number that the shader reads. */
  readonly scalar: 'float' | 'int' | 'uint';
  readonly buffer: Buffer;
  readonly format: VertexFormat;
  /** In bytes. */
  readonly offset: number;
  /** In bytes. */
  readonly stride: number;
  /** 0 steps with each vertex, and n with every nth instance. */
  readonly divisor: number;
}

export interface DeviceBlock<Buffer> {
  readonly buffer: Buffer;
  /** In bytes, a multiple of 256. */
  readonly offset: number;
  readonly byteLength: number;
}

/** One draw, checked and complete. It inherits nothing from the draw before it. */
export interface DeviceDraw<Buffer, Texture, Program> {
  readonly label: string | undefined;
  /** What `createProgram` made of its shader. */
  readonly program: Program;
  /** Equal states are nearly always the same object. A test is off if the target lacks its aspect. */
  readonly state: DrawState;
  /** `[x, y, width, height]` from the bottom left. It may reach past the target. */
  readonly viewport: Rectangle;
  /** The same, and it always applies. It lies within the target. */
  readonly scissor: Rectangle;
  /** One for each location. */
  readonly attributes: readonly DeviceAttribute<Buffer>[];
  /** `offset` is in bytes. No index restarts a strip. */
  readonly indices:
    | { readonly buffer: Buffer; readonly format: 'uint16' | 'uint32'; readonly offset: number }
    | undefined;
  /** Fans and loops have been rewritten as one of these. */
  readonly topology: 'point-list' | 'line-list' | 'line-strip' | 'triangle-list' | 'triangle-strip';
  /** In indices if there are any, else in vertices. */
  readonly first: number;
  /** Likewise. */
  readonly count: number;
  readonly instances: number;
  /** The numbers of each of the shader's `uniforms`, tightly packed. A bool is the integer 0 or 1. */
  readonly uniforms: Readonly<Record<string, Float32Array | Int32Array | Uint32Array>>;
  /** For each of the shader's `textures`. */
  readonly textures: Readonly<
    Record<string, { readonly texture: Texture; readonly sampler: Sampler }>
  >;
  /** For each of the shader's `blocks`. */
  readonly blocks: Readonly<Record<string, DeviceBlock<Buffer>>>;
}

export interface ColorAttachment<Texture> extends DeviceView<Texture> {
  /** Without it the contents are kept. */
  readonly clearColor: Color | undefined;
  /** With multisampling: where the average of the samples goes when the pass ends. */
  readonly resolveTarget: DeviceView<Texture> | undefined;
}

export interface DepthStencilAttachment<Texture> extends DeviceView<Texture> {
  readonly clearDepth: number | undefined;
  readonly clearStencil: number | undefined;
}

/** One pass: clear the attachments, and then draw in order. */
export interface DevicePass<Buffer, Texture, Program> {
  readonly label: string | undefined;
  readonly width: number;
  readonly height: number;
  /** The colour attachments, by their number. */
  readonly color: readonly ColorAttachment<Texture>[];
  readonly depthStencil: DepthStencilAttachment<Texture> | undefined;
  readonly draws: readonly DeviceDraw<Buffer, Texture, Program>[];
}

export interface DeclaredCapabilities {
  /** What it has beyond plain WebGL 1. Default: nothing. */
  readonly features?: readonly Feature[];
  /** Each one that is left out is the least that OpenGL ES 3.0 allows. */
  readonly limits?: Partial<Limits>;
  /** What it can do with each format. The canvas's `rgba8unorm` and `depth24plus-stencil8` go without saying. */
  readonly formats?: Readonly<Partial<Record<TextureFormat, readonly FormatAbility[]>>>;
}

/**
 * The part of a backend that knows one GPU API. `Shader` is what its language gives. The other three
 * are its own handles, of any type. All that it is given has been checked.
 */
export interface BackendDevice<Shader, Buffer, Texture, Program> {
  /** Whatever it does not declare is refused before it gets here. */
  readonly capabilities?: DeclaredCapabilities;
  /** The name of the GPU and its driver, if it is known. Shaders then avoid the faults of some drivers. */
  readonly renderer?: string;
  /** Makes a buffer that holds `data`, whose length is a multiple of 4. */
  createBuffer(data: Uint8Array<ArrayBuffer>, usage: BufferUsage): Buffer;
  /** The offset and the length are multiples of 4. */
  writeBuffer(buffer: Buffer, data: Uint8Array<ArrayBuffer>, byteOffset: number): void;
  /** Makes a texture in which every byte is 0. */
  createTexture(info: DeviceTextureInfo): Texture;
  /** `data` is tightly packed, bottom row first. Half floats come as their bits. */
  writeTexture(texture: Texture, data: TypedArray, region: Region): void;
  /** Compiles a shader, before any step of the submit runs. An exception refuses the submit. */
  createProgram(shader: Shader): Program;
  /** Carries out one pass. */
  runPass(pass: DevicePass<Buffer, Texture, Program>): void;
  /** Gives a new array of tight rows, bottom first: the texels as stored, or four numbers for each. */
  readPixels(view: DeviceView<Texture>, rect: Rect): TypedArray | Promise<TypedArray>;
  /** Copies one image, or a part of it. Without this method, the command `copyTexture` is refused. */
  copyTexture?(
    source: DeviceView<Texture> & Pick<Rect, 'x' | 'y'>,
    target: DeviceView<Texture> & Pick<Rect, 'x' | 'y'>,
    size: Size,
  ): void;
  /** Fills the levels from level 0. Without this method, `mipmaps: true` is refused. */
  generateMipmaps?(texture: Texture): void;
  /** The size of the canvas as it is now. Default: the `width` and `height` that it started with. */
  size?(): Size;
  /** Sets the size of the canvas. A device with `size` needs it for `backend.resize`. */
  resize?(width: number, height: number): void;
  /** Shows the texture that stands for the canvas, after each submit that drew to it. */
  present?(texture: Texture): void;
  /** Resolves when the GPU has done all work so far. */
  finish?(): void | Promise<void>;
  /** Frees a buffer. It is also called after a loss. */
  destroyBuffer?(buffer: Buffer): void;
  /** Frees a texture. It is also called after a loss. */
  destroyTexture?(texture: Texture): void;
  /** Frees a program. It is also called after a loss. */
  destroyProgram?(program: Program): void;
  /** Comes last, when every handle has been destroyed. */
  destroy?(): void;
}

/** Inside the adapter, the author's handles are opaque. */
export type AnyDevice = BackendDevice<unknown, unknown, unknown, unknown>;
export type AnyDraw = DeviceDraw<unknown, unknown, unknown>;
