/** Derives the shaders that read their uniforms from rows, once for each layout and backend. */
import type { Capabilities } from '../plan/capabilities.js';
import { LARGEST_LOOSE_BLOCK } from '../plan/glsl.js';
import type { Setup } from '../plan/plan.js';
import type { Program } from '../shaders/program.js';
import type { Slot } from '../shaders/uniform-table.js';
import { deriveInstanced } from '../shaders/derived/instanced.js';
import { Trie } from '../trie.js';
import type { MergedShader } from './batch.js';
import { obstacleInShader } from './webgl1.js';

/** Where the vertex stage finds its row: in instanced attributes, in a texture by instance, or in one by `gl_DrawID`. */
export type RowAccess = 'attributes' | 'texture' | 'draw-id';

let lastId = 0;
const derived = new Trie<MergedShader | string>();

function obstacleInLayout(
  { code: { table }, own }: Setup,
  access: RowAccess,
  { limits, version }: Capabilities,
): string | undefined {
  if (own.slots.some((slot) => slot.size > 0 && slot.resources > 0))
    return 'a struct that differs holds a sampler';
  if (access !== 'draw-id' && own.stride * 4 > limits.maxVertexStride) {
    return `each draw has ${own.stride * 4} bytes of its own uniforms, and an instance may have ${limits.maxVertexStride}`;
  }
  if (access === 'draw-id' && table.samplers.length >= limits.maxVertexTextures)
    return 'no texture unit is free for their values';
  const isInLargeBlock = (slot: Slot): boolean =>
    (table.blockOf.get(slot)?.info.byteLength ?? 0) > LARGEST_LOOSE_BLOCK;
  return version === 'webgl2' && own.slots.some(isInLargeBlock)
    ? 'a uniform that differs lies in a large block'
    : undefined;
}

function derive(
  setup: Setup,
  access: RowAccess,
  capabilities: Capabilities,
): MergedShader | string {
  const obstacle = obstacleInLayout(setup, access, capabilities);
  if (obstacle) return obstacle;
  const { code, own } = setup;
  const { limits, version } = capabilities;
  const row = own.slots
    .filter((slot) => slot.used && slot.size > 0)
    .map((slot) => ({ name: slot.name, offset: own.offsetOf(slot) }));
  const fetchesAll = access === 'texture';
  const ofInstances = version === 'webgl1' ? 'texture' : 'flat';
  const shader = deriveInstanced(code.glsl as Program, row, {
    transport: access === 'draw-id' ? access : ofInstances,
    fetchesAll,
    maxAttributes: limits.maxVertexAttributes,
    maxVaryings: limits.maxVaryings,
  });
  if ('reason' in shader) return shader.reason;
  if (shader.readsTexture && code.table.samplers.length >= limits.maxFragmentTextures)
    return 'no texture unit is free for their values';
  const onWebGL1 = version === 'webgl1' ? obstacleInShader(shader, capabilities) : undefined;
  return onWebGL1 ?? { ...shader, id: ++lastId, fetchesAll };
}

/** The merged shader for a setup's rows, or why there is none. */
export function mergedShaderFor(
  setup: Setup,
  access: RowAccess,
  capabilities: Capabilities,
): MergedShader | string {
  const node = derived.root.child(capabilities).child(setup.own).child(access);
  return (node.value ??= derive(setup, access, capabilities));
}
