/**
 * Mesa's software driver starts its vertex pipeline anew for each instance, which costs more than a tiny
 * mesh does. The WebGL device can draw plain copies of the mesh instead, if the merged shader takes its
 * whole row from a texture.
 */
import type { Run } from '../plan/plan.js';
import type { MergeTarget } from './batch.js';

/** Past this many vertices, copies of a mesh gain little over instances, and take much memory. */
const MAX_VERTICES = 12;

/** Whether plain copies of the mesh give the same primitives, and the vertex stage has a texture to spare. */
export function gainsByFetching(
  { setup: { code }, input, topology, count }: Run,
  { unrolls, capabilities }: MergeTarget,
): boolean {
  return (
    unrolls === true &&
    count <= MAX_VERTICES &&
    topology.endsWith('list') &&
    code.table.samplers.length < capabilities.limits.maxVertexTextures &&
    !code.signature.builtins.has('gl_VertexID') &&
    input.bindings.every((binding) => !binding.buffer || binding.component === 'float32')
  );
}
