/** What is known of hand-written WGSL. */
import type {
  AttributeInfo,
  BlockInfo,
  ProgramStage,
  Signature,
  StorageInfo,
  UniformInfo,
} from '../program.js';
import type { NumericType } from '../types.js';
import type { Declaration, Typed } from './declarations.js';
import type { Resolver } from './layout.js';
import type { Token } from './tokens.js';

/** Where the words of a uniform lie in a `var<uniform>`. */
export interface Placed {
  readonly name: string;
  readonly uniform: UniformInfo;
  readonly positions: readonly number[];
}

interface Bound {
  readonly variable: Declaration;
  readonly stages: readonly ProgramStage[];
}

export interface UniformVariable extends Bound {
  readonly kind: 'uniform';
  readonly byteLength: number;
  readonly members: readonly Placed[];
  /** The block that a buffer may feed it through. */
  readonly block?: BlockInfo;
}

export interface TextureVariable extends Bound {
  readonly kind: 'texture';
  readonly uniform: UniformInfo;
  readonly depth: boolean;
}

export interface SamplerVariable extends Bound {
  readonly kind: 'sampler';
  readonly compares: boolean;
  /** The textures that it is used with. */
  readonly textures: readonly string[];
}

export interface StorageVariable extends Bound {
  readonly kind: 'storage';
  readonly info: StorageInfo;
  readonly access: string;
}

export type Variable = UniformVariable | TextureVariable | SamplerVariable | StorageVariable;

/** An input or output of an entry point: a parameter, a result, or a member of either. */
export interface Port {
  readonly item: Typed;
  readonly builtin?: string;
  readonly location: number;
}

/** A vertex input, with the attribute that feeds it. */
export interface Input {
  readonly item: Token;
  readonly attribute: AttributeInfo;
}

/** What only the WebGPU backend reads. */
export interface WgslDetails {
  readonly resolver: Resolver;
  readonly variables: readonly Variable[];
  readonly inputs: readonly Input[];
  /** The WGSL's own outputs, also beside GLSL. */
  readonly outputs: readonly { readonly location: number; readonly type: NumericType }[];
}

export interface WgslProgram extends Signature {
  /** Either `vertex`, with or without `fragment`, or `compute`. */
  readonly entryPoints: Readonly<Partial<Record<ProgramStage, string>>>;
  readonly workgroupSize?: readonly [number, number, number];
  readonly details: WgslDetails;
}
