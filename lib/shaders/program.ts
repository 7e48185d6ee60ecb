/** A checked shader: its trees, and what it takes and gives. Equal sources share one `Program`. */
import type { Stage, StageTree } from './tree.js';
import type { NumericType, ShaderType } from './types.js';

export type ProgramStage = Stage | 'compute';

export interface AttributeInfo {
  readonly name: string;
  readonly type: NumericType;
  /** As given by `layout`, else the first free one in order of declaration. A matrix takes one per column. */
  readonly location: number;
  readonly used: boolean;
}

/** A loose uniform, or one member of a uniform block. */
export interface UniformInfo {
  /** `color`; for a member of a block with an instance name, `Camera.view`. */
  readonly name: string;
  readonly type: ShaderType;
  /** The stages that use it. None: it may be given, and is ignored. */
  readonly stages: readonly ProgramStage[];
  /** A module's default, as the module's author gave it. */
  readonly fallback?: unknown;
}

export interface BlockInfo {
  /** `Camera`; for an element of an array of blocks, `Camera[0]`. */
  readonly name: string;
  readonly instance?: string;
  readonly members: readonly {
    /** The member's own name: `view`. */
    readonly name: string;
    readonly uniform: UniformInfo;
    readonly rowMajor: boolean;
    /** Where each of its tightly packed words lies in the block, in words. */
    readonly positions: readonly number[];
  }[];
  readonly byteLength: number;
}

/** A vertex output. */
export interface VaryingInfo {
  readonly name: string;
  readonly type: ShaderType;
  readonly flat: boolean;
  /** Whether the fragment stage reads it. */
  readonly used: boolean;
}

/** A fragment output that the shader writes. An array of outputs gives one for each element. */
export interface OutputInfo {
  readonly name: string;
  readonly type: NumericType;
  readonly location: number;
}

/** A storage buffer or storage texture of hand-written WGSL. It is given by name, as a uniform is. */
export interface StorageInfo {
  readonly name: string;
  readonly stages: readonly ProgramStage[];
  readonly writes: boolean;
  /** For a buffer, the least size that it may have. */
  readonly minByteLength?: number;
  /** For a texture. */
  readonly texture?: { readonly format: string; readonly dimension: string };
}

/** What a shader takes and gives, whatever its language. */
export interface Signature {
  readonly attributes: readonly AttributeInfo[];
  readonly uniforms: readonly UniformInfo[];
  readonly blocks: readonly BlockInfo[];
  readonly storage: readonly StorageInfo[];
  readonly varyings: readonly VaryingInfo[];
  readonly outputs: readonly OutputInfo[];
  /** The built-in variables in use, by their GLSL names: `gl_PointSize`, `gl_FragDepth`, ... */
  readonly builtins: ReadonlySet<string>;
}

export interface Program extends Signature {
  readonly vertex: StageTree;
  /** Absent for a buffer transform, which has only a vertex stage. */
  readonly fragment?: StageTree;
  /** Things that are allowed but likely mistakes, each with its stage and line. */
  readonly warnings: readonly string[];
}
