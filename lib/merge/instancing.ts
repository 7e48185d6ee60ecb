/** Merges draws that differ in uniform values, by a shader that reads each draw's values from its row. */
import { hasFeature, LARGEST_EXACT_FLOAT, type Capabilities } from '../plan/capabilities.js';
import type { Run, Setup } from '../plan/plan.js';
import type { Rows } from '../plan/rows.js';
import type { Slot } from '../shaders/uniform-table.js';
import { ROW_TEXTURE_WIDTH, type Batch, type MergedShader, type MergeTarget } from './batch.js';
import { isConstant, jointRun, jointSetup, shareOneSetup } from './joint-rows.js';
import { mergedShaderFor, type RowAccess } from './merged-shaders.js';
import { gainsByFetching } from './mesa.js';
import { obstacleInValues, obstacleInVertices } from './webgl1.js';

/** What merging a segment needs. */
export interface MergeContext extends MergeTarget {
  readonly rows: Rows;
  /** The merged shaders that the driver has refused, with its reasons. */
  readonly refusals: WeakMap<MergedShader, string>;
}

/** Why a run's shader cannot read rows, whichever uniforms differ. */
export function obstacleIn(run: Run, capabilities: Capabilities): string | undefined {
  const { input, instances, indirect, topology } = run;
  const { code } = run.setup;
  if (!hasFeature(capabilities, 'instancing')) return 'the backend has no instancing';
  if (!code.glsl || (code.wgsl && capabilities.version === 'webgpu'))
    return 'hand-written WGSL is not rewritten';
  const hasDivisor = input.bindings.some((binding) => binding.buffer && binding.divisor > 0);
  if (instances !== 1 || indirect || hasDivisor) return 'they are instanced or indirect already';
  if (capabilities.version === 'webgl1') return obstacleInVertices(run);
  const { builtins } = code.glsl;
  const isSizedPoint =
    topology === 'point-list' && (builtins.has('gl_PointSize') || builtins.has('gl_PointCoord'));
  return isSizedPoint && capabilities.version === 'webgpu'
    ? 'WebGPU draws sized points as instances already'
    : undefined;
}

function obstacleInRows(run: Run, merged: MergedShader, context: MergeContext): string | undefined {
  const { rows, capabilities } = context;
  const { maxTextureSize } = capabilities.limits;
  const maxTexels = Math.min(LARGEST_EXACT_FLOAT, ROW_TEXTURE_WIDTH * maxTextureSize);
  const texels = (run.offset + run.length * run.setup.own.stride) / 4;
  if (merged.readsTexture && texels > maxTexels) return 'their values do not fit in one texture';
  return capabilities.version === 'webgl1' ? obstacleInValues(run, rows) : undefined;
}

/** `accesses` are tried in turn. */
function mergeAs(
  setup: Setup,
  runs: readonly Run[],
  accesses: readonly RowAccess[],
  context: MergeContext,
): Batch | string {
  let merged: MergedShader | string = '';
  for (const access of accesses) {
    if (typeof merged === 'string') merged = mergedShaderFor(setup, access, context.capabilities);
  }
  if (typeof merged === 'string') return merged;
  const refusal = context.refusals.get(merged);
  if (refusal) return refusal;
  const run = jointRun(runs, setup, context.rows);
  return obstacleInRows(run, merged, context) ?? { ...run, merged };
}

/**
 * One batch for runs with no obstacle, or the reason why there can be none. What the rows hold is first
 * taken to vary, which needs no look at it, and keeps the derived shader the same from frame to frame.
 * Only if that is too much are the values that are all alike set apart.
 */
export function mergeRows(
  runs: readonly Run[],
  accesses: readonly RowAccess[],
  context: MergeContext,
): Batch | string {
  const { rows } = context;
  const varies = (slot: Slot): boolean => !isConstant(runs, slot, rows);
  const isInRows = (slot: Slot): boolean => runs.some(({ setup }) => setup.own.has(slot));
  const wide = shareOneSetup(runs)
    ? runs[0].setup
    : jointSetup(runs, rows, (slot) => isInRows(slot) || varies(slot));
  const batch = mergeAs(wide, runs, accesses, context);
  if (typeof batch === 'object') return batch;
  const narrow = jointSetup(runs, rows, varies);
  return narrow.own === wide.own ? batch : mergeAs(narrow, runs, accesses, context);
}

/** For runs of one range: a batch whose draws are the instances of one call, or why there can be none. */
export function mergeAsInstances(runs: readonly Run[], context: MergeContext): Batch | string {
  const accesses: RowAccess[] = gainsByFetching(runs[0], context)
    ? ['texture', 'attributes']
    : ['attributes'];
  return obstacleIn(runs[0], context.capabilities) ?? mergeRows(runs, accesses, context);
}
