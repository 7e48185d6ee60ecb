/**
 * Turns a segment's runs into as few draw calls as give the same picture. Draws that differ only in
 * uniform values become the instances of one call, with a shader derived for that. Order is kept.
 */
import { samplerKey } from '../descriptors/sampler.js';
import type { Slot } from '../shaders/uniform-table.js';
import type { Capabilities } from './capabilities.js';
import { instancedFor, isRefused, obstacleIn, type Instanced } from './instancing.js';
import { isConstant, jointSetup, repack } from './joint-runs.js';
import type { Resource, Run, Segment, Setup } from './plan.js';
import type { Rows } from './rows.js';

/** A run as a device draws it: one instanced call if `instanced` is set, else a call for each draw. */
export interface Batch extends Run {
  readonly instanced?: Instanced;
}

function isEmpty(box: readonly number[] | null): boolean {
  return box !== null && box[2] * box[3] === 0;
}

function drawsNothing({ count, instances, indirect, state, topology }: Setup): boolean {
  const allCulled =
    state.cull && state.cullFace === 'front-and-back' && topology.startsWith('triangle');
  const noVertices = !indirect && count * instances === 0;
  return (
    noVertices ||
    allCulled ||
    state.rasterizerDiscard ||
    isEmpty(state.viewport) ||
    (state.scissorTest && isEmpty(state.scissor))
  );
}

function sameResource(a: Resource | undefined, b: Resource | undefined): boolean {
  if (a === b) return true;
  if (a?.storage !== b?.storage) return false;
  return (
    a?.kind !== 'texture' ||
    b?.kind !== 'texture' ||
    samplerKey(a.sampler) === samplerKey(b.sampler)
  );
}

/** What keeps two setups apart, other than the values of uniforms. */
export function difference(a: Setup, b: Setup): string | undefined {
  if (a.code !== b.code) return 'shader';
  if (a.state !== b.state) return 'parameters';
  if (a.input.key !== b.input.key) return 'attributes or indices';
  if (a.topology !== b.topology || a.first !== b.first || a.count !== b.count)
    return 'topology or range';
  if (a.instances !== b.instances || a.indirect || b.indirect) return 'instances';
  if (!a.resources.every((resource, index) => sameResource(resource, b.resources[index])))
    return 'textures or buffers';
  const sameSources =
    a.inherited.length === b.inherited.length &&
    a.inherited.every((slot, index) => slot === b.inherited[index]);
  return sameSources ? undefined : 'choice of uniforms from the scopes around its list';
}

/** Calls `visit` with each stretch of runs that differ only in uniform values. The array is reused. */
export function forEachStretch({ runs }: Segment, visit: (stretch: readonly Run[]) => void): void {
  const stretch: Run[] = [];
  for (const run of runs) {
    if (drawsNothing(run.setup)) continue;
    if (stretch.length > 0 && difference(stretch[0].setup, run.setup)) {
      visit(stretch);
      while (stretch.length > 0) stretch.pop();
    }
    stretch.push(run);
  }
  if (stretch.length > 0) visit(stretch);
}

function mergeAs(
  setup: Setup,
  stretch: readonly Run[],
  rows: Rows,
  capabilities: Capabilities,
): Batch | string {
  const instanced = instancedFor(setup, capabilities);
  if (typeof instanced === 'string') return instanced;
  const run = setup === stretch[0].setup ? stretch[0] : repack(stretch, setup, rows);
  return instanced.refuse(run, rows) ?? { ...run, instanced };
}

/**
 * One batch for a stretch of several draws, or the reason why there can be none. What draws give
 * themselves is first taken to vary, which needs no look at it, and keeps the derived shader the same
 * from frame to frame. Only if that is too much are the values that are all alike set apart.
 */
export function merge(
  stretch: readonly Run[],
  rows: Rows,
  capabilities: Capabilities,
): Batch | string {
  const [{ setup: first }] = stretch;
  const obstacle = obstacleIn(first, capabilities);
  if (obstacle) return obstacle;
  const varies = (slot: Slot): boolean => !isConstant(stretch, slot, rows);
  const isOwn = (slot: Slot): boolean =>
    stretch.some(({ setup }) => setup.own.slots.includes(slot));
  const wide =
    stretch.length === 1 ? first : jointSetup(stretch, rows, (slot) => isOwn(slot) || varies(slot));
  const merged = mergeAs(wide, stretch, rows, capabilities);
  if (typeof merged === 'object') return merged;
  const narrow = jointSetup(stretch, rows, varies);
  return narrow.own === wide.own ? merged : mergeAs(narrow, stretch, rows, capabilities);
}

/** The draw calls of a segment. Draws that cannot change a pixel are left out, merging or not. */
export function optimise(segment: Segment, capabilities: Capabilities, merging: boolean): Batch[] {
  const batches: Batch[] = [];
  forEachStretch(segment, (stretch) => {
    const isSingle = stretch.length === 1 && stretch[0].length === 1;
    const merged = merging && !isSingle && merge(stretch, segment.rows, capabilities);
    if (typeof merged === 'object') batches.push(merged);
    else for (const run of stretch) batches.push(run);
  });
  return batches;
}

export function drawCallsOf(batches: readonly Batch[]): number {
  let calls = 0;
  for (const batch of batches) calls += batch.instanced ? 1 : batch.length;
  return calls;
}

/** The same draws, with a call for each where the driver has refused the merged shader. */
export function withoutRefused(batches: readonly Batch[]): readonly Batch[] {
  const fails = ({ instanced }: Batch): boolean => instanced !== undefined && isRefused(instanced);
  if (!batches.some(fails)) return batches;
  return batches.map((batch) => (fails(batch) ? { ...batch, instanced: undefined } : batch));
}
