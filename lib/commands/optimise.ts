/**
 * Turns a segment's runs into as few draw calls as give the same picture. Draws that differ only in
 * uniform values become the instances of one call, with a shader derived for that. Order is kept.
 */
import { samplerKey } from '../descriptors/sampler.js';
import type { Slot } from '../shaders/uniform-table.js';
import type { Capabilities } from './capabilities.js';
import { instancedFor, type Instanced } from './instancing.js';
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

function sameWords(a: Int32Array, b: Int32Array, { offset, size }: Slot): boolean {
  for (let at = offset; at < offset + size; at++) {
    if (a[at] !== b[at]) return false;
  }
  return true;
}

/** One setup for all of `runs`, in which every uniform that varies among them is each draw's own. */
function jointSetup(runs: readonly Run[]): Setup {
  const first = runs[0].setup;
  const varies = (slot: Slot): boolean =>
    runs.some(
      ({ setup }) => setup.own.slots.includes(slot) || !sameWords(setup.words, first.words, slot),
    );
  const { slots, emptyLayout } = first.code.table;
  const varying = slots.filter(
    (slot) => slot.used && slot.size > 0 && !first.inherited.includes(slot) && varies(slot),
  );
  return { ...first, own: varying.reduce((layout, slot) => layout.with(slot), emptyLayout) };
}

function repack(runs: readonly Run[], joint: Setup, length: number, rows: Rows): Run {
  const { slots, offsets, stride } = joint.own;
  const start = rows.reserve(length * stride);
  const { words } = rows;
  let row = start;
  for (const { setup, offset, length: draws } of runs) {
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index];
      const own = setup.own.slots.lastIndexOf(slot);
      const source = own < 0 ? setup.words : words;
      const step = own < 0 ? 0 : setup.own.stride;
      let from = own < 0 ? slot.offset : offset + setup.own.offsets[own];
      for (
        let draw = 0, to = row + offsets[index];
        draw < draws;
        draw++, from += step, to += stride
      ) {
        for (let word = 0; word < slot.size; word++) words[to + word] = source[from + word];
      }
    }
    row += draws * stride;
  }
  return { setup: joint, offset: start, length, index: runs[0].index };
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

/** One batch for a stretch of several draws, or the reason why there can be none. */
export function merge(
  stretch: readonly Run[],
  rows: Rows,
  capabilities: Capabilities,
): Batch | string {
  const setup = stretch.length === 1 ? stretch[0].setup : jointSetup(stretch);
  const instanced = instancedFor(setup, capabilities);
  if (typeof instanced === 'string') return instanced;
  const length = stretch.reduce((sum, run) => sum + run.length, 0);
  const run = stretch.length === 1 ? stretch[0] : repack(stretch, setup, length, rows);
  return instanced.refuse(run, rows) ?? { ...run, instanced };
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
