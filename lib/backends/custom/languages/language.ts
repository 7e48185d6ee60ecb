/** A shader language is a value that an author imports, so that a bundle holds only its emitter. */
import type { Capabilities, Feature } from '../../../plan/capabilities.js';
import type { TargetShape } from '../../../plan/checks/target.js';
import type { Run } from '../../../plan/plan.js';
import { custom } from '../../../schema.js';
import type { BlockSlot, UniformSlot } from '../../../shaders/uniform-table.js';

declare const SHADER: unique symbol;

/** A language in which a device takes its shaders: `glsl100`, `glsl300` or `wgsl`. */
export interface ShaderLanguage<Shader> {
  readonly kind: 'shader-language';
  /** Only for the type checker: what `createProgram` is given. */
  readonly [SHADER]?: Shader;
}

/** A block that the adapter fills for each draw. */
export interface PackedBlock {
  readonly name: string;
  readonly byteLength: number;
  /** `values` are the draw's words, laid out by the shader's table. */
  fill(block: Int32Array, values: Int32Array, run: Run): void;
}

/** A float attribute that counts 0, 1, 2 and so on. */
export interface Counter {
  readonly name: string;
  readonly location: number;
}

/** A shader for the author, and what the adapter must add to its draws. */
export interface Translation {
  readonly shader: { readonly vertex: string; readonly fragment: string };
  /** The blocks that the shader reads from the user's buffers. */
  readonly bufferBlocks: readonly BlockSlot[];
  readonly packedBlocks: readonly PackedBlock[];
  readonly counters: readonly Counter[];
  /** Added `vec2` uniforms, each with the index of its texture among a run's resources. */
  readonly textureSizes: readonly { readonly name: string; readonly resource: number }[];
  /** Whether it has flat varyings, which the API takes from the first vertex where GL takes the last. */
  readonly isFlatFromFirst: boolean;
}

export interface Variant {
  /** Equal for the runs of one shader that share a translation. */
  readonly key: string;
  translate(): Translation;
}

export interface DeviceFacts {
  readonly capabilities: Capabilities;
  readonly renderer: string | undefined;
}

/** The private side of a `ShaderLanguage`. */
export interface Translator {
  readonly kind: 'shader-language';
  /** The API by whose rules its shaders are checked. */
  readonly version: Capabilities['version'];
  /** What comes with the language. */
  readonly features: readonly Feature[];
  /** The `feature` of each refusal that `variantFor` may throw. */
  readonly lacks: readonly string[];
  variantFor(run: Run, target: TargetShape, device: DeviceFacts): Variant;
}

export const MODERN_FEATURES: readonly Feature[] = [
  'derivatives',
  'texture-lod',
  'frag-depth',
  'glsl-300',
];

export const languageSchema = /* @__PURE__ */ custom<Translator>(
  'glsl100, glsl300 or wgsl, imported from "drawlist/backend"',
  (value) => (value as Translator | undefined)?.kind === 'shader-language',
);

/** A block of values. Each member comes with the position in the block of each of its words. */
export function blockOfValues(
  name: string,
  byteLength: number,
  members: readonly (readonly [UniformSlot, readonly number[]])[],
): PackedBlock {
  return {
    name,
    byteLength,
    fill(block, values) {
      for (const [{ offset }, positions] of members)
        positions.forEach((position, word) => (block[position] = values[offset + word]));
    },
  };
}
