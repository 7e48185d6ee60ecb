/**
 * A plan is a command tree made flat and checked: no scopes, no defaults, nothing left to deduce.
 * Backends and the recorder only translate it. It is valid until the next submit.
 */
import type { Indices } from '../descriptors/attributes.js';
import type { Binding } from '../descriptors/binding.js';
import type { Buffer } from '../descriptors/buffer.js';
import type { Framebuffer } from '../descriptors/framebuffer.js';
import type { Model } from '../descriptors/model.js';
import {
  sameRectangle,
  type Color,
  type Rectangle,
  type State,
} from '../descriptors/parameters/fields.js';
import type { Query } from '../descriptors/query.js';
import type { Shader, ShaderCode } from '../descriptors/shader.js';
import type { Texture } from '../descriptors/texture.js';
import type { Topology } from '../descriptors/vertex-formats.js';
import type { RowLayout } from '../shaders/row-layout.js';
import type { NumericType } from '../shaders/types.js';
import type { Slot } from '../shaders/uniform-table.js';
import type { AttachmentName, Rect, Region } from '../commands/region.js';
import type { Blit, CopyBuffer, CopyTexture } from '../commands/copies.js';
import type { WriteBuffer, WriteTexture } from '../commands/writes.js';
import type { Indirect } from '../commands/draw.js';
import type { Rows } from './rows.js';

/** A descriptor with storage of its own. */
export type Resource = Buffer | Texture;

/** A shader with a value for every uniform that it uses. */
export interface Bound {
  readonly label: string | undefined;
  readonly shader: Shader;
  readonly code: ShaderCode;
  /** The words of each slot of `code.table`, at the slot's `offset`. Unused slots hold 0. */
  readonly words: Int32Array;
  /**
   * The textures and buffers of each used slot, from the slot's `resource` on. A block that has a
   * buffer here is read from it, and its members' words mean nothing.
   */
  readonly resources: readonly (Resource | undefined)[];
}

export interface VertexInput {
  /** One for each input that the shader uses, in the shader's order. */
  readonly bindings: readonly Binding[];
  readonly indices: Indices | undefined;
  /** Equal for inputs that read the same storage in the same way at the same locations. */
  readonly key: string;
}

/** What many draws share, whatever they read: a shader, its state, and the uniforms that are not in their rows. */
export interface Setup extends Pick<Bound, 'code' | 'words'> {
  /** Equal states are nearly always the same object. The viewport and scissor are each run's own. */
  readonly state: State;
  /** The slots whose values come from each draw, and not from `words`. */
  readonly own: RowLayout;
  /** The slots whose words come from outside a kept list. Call `sharedWords` to fill them in. */
  readonly inherited: readonly Slot[];
}

/** Which vertices a draw reads. */
export interface DrawRange {
  /** In indices if there are any, else in vertices. */
  readonly first: number;
  readonly count: number;
  readonly instances: number;
  /** If set, `first`, `count` and `instances` mean nothing. */
  readonly indirect: Indirect | undefined;
  /**
   * Whether the indices in range hold the largest value of their format. It restarts a strip, fan
   * or loop, and is an index like any other in a list.
   */
  readonly hasLargestIndex: boolean;
}

/**
 * Consecutive draws that differ only in their rows. It is a class because V8 may decide that what a literal
 * makes lives long. It would then put each frame's runs in the old generation, where they are slow to collect.
 */
export class Run implements DrawRange {
  declare readonly first: number;
  declare readonly count: number;
  declare readonly instances: number;
  declare readonly indirect: Indirect | undefined;
  declare readonly hasLargestIndex: boolean;

  constructor(
    readonly setup: Setup,
    /** For its label and its shader's. */
    readonly model: Model,
    /** As `Bound.resources`. Equal lists are nearly always the same array, also in later submits. */
    readonly resources: Bound['resources'],
    readonly input: VertexInput,
    readonly topology: Topology,
    range: DrawRange,
    /** `null` is the whole target. */
    readonly viewport: Rectangle | null,
    readonly scissor: Rectangle | null,
    /** The first draw's row in the segment's `rows`, in words. Rows are `setup.own.stride` apart. */
    readonly offset: number,
    public length: number,
    /** The first draw's number, counted from the part's `firstDraw`. */
    readonly index: number,
  ) {
    this.first = range.first;
    this.count = range.count;
    this.instances = range.instances;
    this.indirect = range.indirect;
    this.hasLargestIndex = range.hasLargestIndex;
  }
}

/** Whether two runs read the same vertices in the same way, within the same viewport and scissor. */
export function sameGeometry(a: Run, b: Run): boolean {
  return (
    a.input === b.input &&
    a.topology === b.topology &&
    a.first === b.first &&
    a.count === b.count &&
    a.instances === b.instances &&
    a.indirect === b.indirect &&
    sameRectangle(a.viewport, b.viewport) &&
    sameRectangle(a.scissor, b.scissor)
  );
}

/** A run's shader with its values. Those of its rows read 0. */
export function boundOf({ setup, model, resources }: Run, words = setup.words): Bound {
  return { label: model.label, shader: model.shader, code: setup.code, words, resources };
}

/** A run's state with its viewport and scissor. */
export function fullStateOf({ setup, viewport, scissor }: Run): State {
  if (!viewport && !scissor) return setup.state;
  return { ...setup.state, viewport, scissor, scissorTest: scissor !== null };
}

/** Consecutive runs. */
export interface Segment {
  readonly runs: readonly Run[];
  /** All segments of a submit that are not kept share one. */
  readonly rows: Rows;
  /** A kept segment is a `list`'s: the same object, unchanged, comes again in later submits. */
  readonly isKept: boolean;
  /** Its buffers and textures. It may leave out those that an earlier segment of its list has. */
  readonly used: readonly Resource[];
  /** Among those, the storage that its shaders write. */
  readonly written: readonly Resource[];
}

/** One use of a segment in a pass. */
export interface Part {
  readonly segment: Segment;
  /** For each shader with inherited slots, the words that the scopes around the list give now. */
  readonly inherited: ReadonlyMap<ShaderCode, Int32Array>;
  readonly firstDraw: number;
  /** Its index in the pass's `spans`, if it lies under an occlusion query. */
  readonly span?: number;
}

/** A setup's words, with the inherited ones filled in for this part. They hold until the next call. */
export function sharedWords({ words, inherited, code }: Setup, part: Part): Int32Array {
  if (inherited.length === 0) return words;
  const outer = part.inherited.get(code) as Int32Array;
  for (const { offset, size } of inherited) {
    for (let at = offset; at < offset + size; at++) words[at] = outer[at];
  }
  return words;
}

interface Placed {
  /** For errors: `pass "main"`. */
  readonly place: string;
}

export interface PassStep extends Placed {
  readonly kind: 'pass';
  readonly label: string | undefined;
  /** `null` is the canvas: one rgba8unorm attachment, with depth24plus-stencil8. */
  readonly target: Framebuffer | null;
  /** One for each colour attachment. `false` keeps the contents. */
  readonly clearColors: readonly (Color | false)[];
  /** Also `false` when the target has no depth. */
  readonly clearDepth: number | false;
  /** Also `false` when the target has no stencil. */
  readonly clearStencil: number | false;
  readonly parts: readonly Part[];
  /** The attachments that nothing will load afterwards. Samples are still resolved first. */
  readonly discards?: readonly AttachmentName[];
  readonly timer: Query | undefined;
  /** Its occlusion queries, also those with no draw. */
  readonly queries: readonly Query[];
  /** For each stretch of parts that lie under the same occlusion queries: those, outermost first. */
  readonly spans: readonly (readonly Query[])[];
}

export function hasQueries({ timer, queries }: PassStep): boolean {
  return timer !== undefined || queries.length > 0;
}

/** The occlusion queries that a part lies under. */
export function queriesOf({ spans }: PassStep, { span }: Part): readonly Query[] {
  return span === undefined ? [] : spans[span];
}

export interface WriteBufferStep extends Placed, WriteBuffer {}

/** Its data is tightly packed. */
export interface WriteTextureStep extends Placed, WriteTexture {
  readonly region: Region;
}

/** The buffers differ. */
export interface CopyBufferStep extends Placed, Required<CopyBuffer> {}

/** The formats and the regions' sizes are equal. Depth and stencil are copied in whole images. */
export interface CopyTextureStep extends Placed, CopyTexture {
  readonly from: Region;
  readonly to: Region;
}

export interface InvalidateStep extends Placed {
  readonly kind: 'invalidate';
  readonly target: Framebuffer;
  readonly attachments: readonly AttachmentName[];
  readonly rect: Rect;
}

export interface TransformOutput {
  readonly name: string;
  readonly type: NumericType;
  /** No other output or input has this buffer. */
  readonly buffer: Buffer;
  /** A multiple of 4. Elements are tightly packed. */
  readonly byteOffset: number;
}

export interface TransformStep extends Placed, Bound {
  readonly kind: 'transform';
  readonly input: VertexInput;
  readonly outputs: readonly TransformOutput[];
  readonly count: number;
}

export interface DispatchStep extends Placed, Bound {
  readonly kind: 'dispatch';
  readonly workgroups: readonly [number, number, number] | undefined;
  readonly indirect: Indirect | undefined;
}

/** What a device carries out. */
export type DeviceStep =
  | PassStep
  | WriteBufferStep
  | WriteTextureStep
  | CopyBufferStep
  | CopyTextureStep
  | InvalidateStep
  | TransformStep
  | DispatchStep;

/** A trace holds the command. A device gets the `steps` that do the same. */
export interface BlitStep extends Placed {
  readonly kind: 'blit';
  readonly command: Blit;
  readonly steps: readonly DeviceStep[];
  /** Textures that only those steps use, to be freed after the submit. */
  readonly scratch: readonly Texture[];
}

export type Step = DeviceStep | BlitStep;

export interface Plan {
  readonly steps: readonly Step[];
  /** Everything that the steps use, once for each storage. */
  readonly resources: readonly Resource[];
  /** The draws in the steps, those of blits aside. */
  readonly draws: number;
  /** The draws left out because a texture still loads. */
  readonly pending: number;
}
