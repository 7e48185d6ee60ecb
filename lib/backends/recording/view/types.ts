/** What `viewTrace` gives. Defaults are filled in, and references are replaced by what they name. */
import type { BetweenPasses } from '../../../commands/command.js';
import type { TextureFormat } from '../../../descriptors/formats.js';
import type { State } from '../../../descriptors/parameters/fields.js';
import type { Topology } from '../../../descriptors/vertex-formats.js';

/** A buffer in a trace. All uses of one descriptor give the same object. */
export interface TracedBuffer {
  readonly kind: 'buffer';
  readonly label: string | undefined;
  readonly byteLength: number;
}

/** A texture in a trace. All uses of one descriptor give the same object. */
export interface TracedTexture {
  readonly kind: 'texture';
  readonly label: string | undefined;
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly format: TextureFormat;
}

/** What a pass draws to, if that is not the canvas. */
export interface TracedFramebuffer {
  readonly kind: 'framebuffer';
  readonly label: string | undefined;
  readonly color: readonly TracedTexture[];
  readonly depthStencil: TracedTexture | undefined;
}

/** A vector or matrix is a flat array, and a struct is an object. */
export type TracedUniform =
  | number
  | boolean
  | TracedBuffer
  | TracedTexture
  | readonly TracedUniform[]
  | { readonly [member: string]: TracedUniform };

/** A command between passes. */
export interface TracedCommand {
  readonly kind: BetweenPasses['kind'];
  readonly label: string | undefined;
  /** Its line in the trace's text. */
  readonly line: number;
  /** Those of a dispatch or transform. */
  readonly uniforms: Readonly<Record<string, TracedUniform | undefined>>;
}

/** A draw of a trace, with all that scopes, models and defaults gave it. */
export interface TracedDraw {
  /** That of its model. */
  readonly label: string | undefined;
  /** As in errors and diffs: `pass "main" > draw 3 "bunny"`. */
  readonly place: string;
  /** Its line in the trace's text. */
  readonly line: number;
  /** Draws with the same shader have the same object here. */
  readonly shader: {
    readonly label: string | undefined;
    readonly defines: Readonly<Record<string, unknown>>;
  };
  readonly topology: Topology;
  /** The first vertex or index. It, `count` and `instances` are undefined for an indirect draw. */
  readonly first: number | undefined;
  /** How many vertices or indices it draws. */
  readonly count: number | undefined;
  readonly instances: number | undefined;
  /** For each attribute, its buffer or its constant value. */
  readonly attributes: Readonly<Record<string, TracedBuffer | readonly number[] | undefined>>;
  /** The buffer of its indices, if it has any. */
  readonly indices: TracedBuffer | undefined;
  /** The uniforms that its shader uses. */
  readonly uniforms: Readonly<Record<string, TracedUniform | undefined>>;
  /** Every field of render state. One that cannot affect the draw has its default. */
  readonly parameters: State;
}

/** A pass of a trace. */
export interface TracedPass {
  readonly kind: 'pass';
  readonly label: string | undefined;
  /** Its line in the trace's text. */
  readonly line: number;
  /** `null` is the canvas. */
  readonly target: TracedFramebuffer | null;
  /** One for each colour attachment. `false` keeps the contents. */
  readonly clearColors: readonly (readonly number[] | false)[];
  /** `false` keeps the contents. */
  readonly clearDepth: number | false;
  /** `false` keeps the contents. */
  readonly clearStencil: number | false;
  /** In order. */
  readonly draws: readonly TracedDraw[];
}

/** The commands of one submit, or of all. */
export interface TracedCommands {
  /** Passes, writes, copies, dispatches and so on, in order. */
  readonly commands: readonly (TracedPass | TracedCommand)[];
  /** Only the passes. */
  readonly passes: readonly TracedPass[];
  /** The draws of all passes, in order. */
  readonly draws: readonly TracedDraw[];
  /** The one pass with this label. It throws if there is none, or several. */
  pass(label: string): TracedPass;
}

/** What `viewTrace` gives. */
export interface TraceView extends TracedCommands {
  /** The same, for each submit by itself. */
  readonly submits: readonly TracedCommands[];
}
