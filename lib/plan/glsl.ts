/** A program's GLSL for a WebGL context. Emitting it is also how a shader is checked against one. */
import { emitGlsl, type GlslProgram } from '../shaders/glsl/index.js';
import type { Program } from '../shaders/program.js';
import type { BlockSlot } from '../shaders/uniform-table.js';
import { Trie } from '../trie.js';
import type { Capabilities } from './capabilities.js';

/** On WebGL 2, a block that is given as values and is larger than this stays a block: loose, it might not fit. */
export const LARGEST_LOOSE_BLOCK = 2048;

/** Whether WebGL 2 reads a block from a uniform buffer. */
export function staysBlock(
  { used, resource, info }: BlockSlot,
  resources: readonly unknown[],
): boolean {
  return used && (resources[resource] !== undefined || info.byteLength > LARGEST_LOOSE_BLOCK);
}

const emitted = new Trie<GlslProgram>();

/** Blocks become loose uniforms, but for those in `nativeBlocks`. */
export function glslFor(
  program: Program,
  capabilities: Capabilities,
  nativeBlocks: readonly string[] = [],
  keepsNesting = false,
): GlslProgram {
  const emit = (): GlslProgram =>
    emitGlsl(program, {
      version: capabilities.version === 'webgl1' ? 100 : 300,
      features: new Set(capabilities.features),
      nativeBlocks: new Set(nativeBlocks),
      keepsNesting,
    });
  if (nativeBlocks.length > 0 || keepsNesting) return emit();
  return (emitted.root.child(capabilities).child(program).value ??= emit());
}
