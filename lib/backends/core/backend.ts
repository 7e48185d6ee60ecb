/** What every backend offers, whatever it draws with. */
import * as z from 'zod/mini';
import type { Capabilities } from '../../plan/capabilities.js';
import type { Commands, Size } from '../../commands/command.js';
import { attachmentSchema, imageShape, rectangleShape } from '../../commands/region.js';
import type { Explanation } from '../../merge/explain.js';
import type { BufferTransform } from '../../descriptors/buffer-transform.js';
import type { Buffer } from '../../descriptors/buffer.js';
import type { AnyTexture } from '../../descriptors/dynamic-texture.js';
import type { Framebuffer } from '../../descriptors/framebuffer.js';
import type { Model } from '../../descriptors/model.js';
import type { Pixels } from '../../descriptors/pixels.js';
import type { Query } from '../../descriptors/query.js';
import type { Shader } from '../../descriptors/shader.js';
import type { TextureTransform } from '../../descriptors/texture-transform.js';
import type { Texture } from '../../descriptors/texture.js';
import type { VertexArray } from '../../descriptors/vertex-array.js';
import { callback, custom, options, whole } from '../../schema.js';
import type { MemoryRegister } from './memory.js';
import type { Widened } from '../../descriptors/inference/widened.js';

/** Anything that a descriptor builder gives. */
export type Descriptor =
  | Shader
  | Buffer
  | AnyTexture
  | Framebuffer
  | VertexArray
  | Model
  | BufferTransform
  | TextureTransform;

/** What an application is told when the context or device is lost. */
export interface Loss {
  /** As the browser or driver gave it. */
  readonly reason: string;
  /** What commands had written to, and now starts from its descriptor again. */
  readonly lost: readonly (Buffer | Texture)[];
}

/** The options of every backend. */
export const backendShape = {
  /** `false` turns the merging of draws off. The picture is the same. Default `true`. */
  optimize: z.optional(z.boolean()),
  /**
   * The most GPU memory, in bytes, to keep for what can be rebuilt and was not used in the last four
   * submits. Default 128 MiB.
   */
  cacheBytes: z.optional(whole(0, Number.MAX_SAFE_INTEGER)),
  /**
   * When to show generated shader text: in the error if a driver refuses it (`'error'`, the default),
   * also in the log if there are warnings, in the log always, or never.
   */
  debugShaders: z.optional(z.enum(['never', 'error', 'warnings', 'always'])),
  /** Logs a line for each draw, with its uniforms. */
  logDraws: z.optional(z.boolean()),
  /** Takes each entry of the log. Default `console.log`. */
  log: callback<(entry: string) => void>(),
  /** Called when the context or device is lost. The backend recovers by itself. */
  onLoss: callback<(loss: Loss) => void>(),
};

/** What every backend takes. */
export type BackendOptions = z.input<z.ZodMiniObject<typeof backendShape>>;

/** The size of the surface that stands in for a canvas. */
export const surfaceShape = {
  /** The width of the backend's own surface, which passes without a target draw to. Default 300. */
  width: z.optional(whole(1, 16384)),
  /** The height of the backend's own surface. Default 150. */
  height: z.optional(whole(1, 16384)),
};

export const canvasSchema = custom<HTMLCanvasElement | OffscreenCanvas>(
  'an HTML or offscreen canvas',
  (value) => typeof (value as HTMLCanvasElement | undefined)?.getContext === 'function',
);

export const DEFAULT_CACHE_BYTES = 2 ** 27;

export const DEFAULT_SURFACE = { width: 300, height: 150 } as const;

export const readPixelsSchema = options({
  ...rectangleShape,
  ...imageShape,
  /** Of a framebuffer: a colour attachment by its number, `'depth'` or `'stencil'`. Default: the first. */
  attachment: z.optional(attachmentSchema),
  /** Gives the top row first. */
  flipY: z.optional(z.boolean()),
  /** How many numbers each pixel has in `data`. Channels that the format lacks read 0, and alpha 1. */
  channels: z.optional(whole(1, 4)),
});

/** What `readPixels` takes. */
export type ReadPixelsOptions = z.input<typeof readPixelsSchema>;

export const readBufferSchema = options({
  /** The first byte to read. Default 0. */
  byteOffset: z.optional(whole(0)),
  /** Default: up to the end. */
  byteLength: z.optional(whole(0)),
});

/** What `readBuffer` takes. */
export type ReadBufferOptions = z.input<typeof readBufferSchema>;

/** What a submit came to. */
export interface SubmitResult {
  /** The draws that were carried out. */
  readonly draws: number;
  /** The calls that they took, after merging. */
  readonly drawCalls: number;
  /** The draws that were left out because a texture still loads. Submit again later. */
  readonly pending: number;
}

/** `undefined` if no submit has used the query since the last loss, or if the GPU's clock was disturbed. */
export type QueryAnswer<Type extends Query['type']> =
  (Type extends 'timer' ? number : boolean) | undefined;

export type BuiltInType = 'webgl' | 'webgpu' | 'recording';

/** Replays commands: on a GPU, or into a trace. `Backend<string>` also takes those from `defineBackend`. */
export interface Backend<Type extends string = BuiltInType> {
  readonly type: Type;
  /** What it can do, as plain data. */
  readonly capabilities: Capabilities;
  /** The memory of its buffers and textures, by label. */
  readonly memory: MemoryRegister;
  /** The size of what passes without a target draw to, as it is now. */
  readonly size: Size;
  /** The samples in each pixel of that: 4 with `antialias`, else 1. */
  readonly samples: number;
  /** Whether the context or device is lost. Submits and reads then wait until the backend has recovered. */
  readonly isLost: boolean;
  /** Checks the commands whole, and then runs them. A refused submit changes nothing. */
  submit(commands: Commands): SubmitResult;
  /** Reads what has been submitted so far. Without a source, reads the canvas. */
  readPixels(
    source?: Framebuffer | AnyTexture | null,
    options?: ReadPixelsOptions,
  ): Promise<Pixels>;
  /** Reads what has been submitted so far. */
  readBuffer(buffer: Buffer, range?: ReadBufferOptions): Promise<Uint8Array>;
  /** Resolves when the GPU has done all that was submitted, and rejects with any error of the device. */
  finish(): Promise<void>;
  /** Tells which draws would be merged, and why the others would not. It draws nothing. */
  explain(commands: Commands): Explanation[];
  /**
   * Frees the storage that descriptors made, and all the storage that commands use. Used again, it
   * starts from its first contents.
   */
  release<Use extends string = 'call'>(
    ...descriptors: readonly Widened<Use, Descriptor, Descriptor | Commands>[]
  ): void;
  /** Frees everything. Any later use is an error. */
  destroy(): void;
}

/** What every backend of this package also has. It is apart from `Backend`, which other code may implement. */
export interface BackendExtras {
  /**
   * Checks the commands as `submit` does, waits for their textures to load, and compiles their shaders
   * in the background. It draws nothing.
   */
  prepare(commands: Commands): Promise<void>;
  /**
   * The answer from the latest submit so far that used the query: whether any sample of its draws
   * passed, or the milliseconds of its passes.
   */
  readQuery<Type extends Query['type']>(query: Query<Type>): Promise<QueryAnswer<Type>>;
  /** As `readPixels`, but it stalls until the GPU has caught up. Only WebGL can. */
  readPixelsSync(source?: Framebuffer | AnyTexture | null, options?: ReadPixelsOptions): Pixels;
  /** As `readBuffer`, but at once. Only WebGL can if a shader has written to the buffer. */
  readBufferSync(buffer: Buffer, range?: ReadBufferOptions): Uint8Array;
  /** Sets the size of the canvas, or of the backend's own surface. At a new size it starts cleared. */
  resize(width: number, height: number): void;
}
