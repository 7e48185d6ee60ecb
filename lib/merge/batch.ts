/** What merging gives a device. */
import type { Capabilities } from '../plan/capabilities.js';
import type { Run } from '../plan/plan.js';
import type { DerivedForRows } from '../shaders/derived/instanced.js';

/** What a device can do that its public capabilities do not tell. */
export interface MergeSupport {
  /**
   * How a merged shader finds its row when draws have different ranges: by `gl_DrawID` in one multi-draw
   * call, or by the first instance of a call for each.
   */
  readonly rowIndex?: 'draw-id' | 'first-instance';
  /** Whether the device unrolls the instances of tiny meshes, and needs a shader that allows it. */
  readonly unrolls?: boolean;
}

/** Every WebGPU device has this. */
export const WEBGPU_MERGE_SUPPORT: MergeSupport = { rowIndex: 'first-instance' };

export interface MergeTarget extends MergeSupport {
  readonly capabilities: Capabilities;
}

/** A shader that reads each draw's row as the data of one instance, or of one draw of a multi-draw. */
export interface MergedShader extends DerivedForRows {
  /** Unique, for cache keys. */
  readonly id: number;
  /** On WebGL 1, for a tiny mesh: there are no `chunks`, so copies of the mesh may stand for instances. */
  readonly fetchesAll: boolean;
}

/** The range of each draw of a batch. */
export interface Ranges {
  readonly firsts: Int32Array;
  readonly counts: Int32Array;
}

/** A run as a device draws it. With neither of these fields, that takes a call for each draw. */
export interface Batch extends Run {
  /** Without `ranges`, the draws are the instances of one call. */
  readonly merged?: MergedShader;
  /** They replace `first` and `count`. Without `merged`, all the draws have the first one's row. */
  readonly ranges?: Ranges;
}

/** A merged shader that passed a limit which only the driver knows. */
export interface Refusal {
  readonly shader: MergedShader;
  readonly reason: string;
}

/** The width in texels of the texture from which shaders read rows. Every context has it. */
export const ROW_TEXTURE_WIDTH = 1024;

export function drawsIn(runs: readonly Run[], from = 0, end = runs.length): number {
  let draws = 0;
  for (let index = from; index < end; index++) draws += runs[index].length;
  return draws;
}

export function drawCallsOf(batches: readonly Batch[], { rowIndex }: MergeSupport): number {
  let calls = 0;
  for (let index = 0; index < batches.length; index++) {
    const { merged, ranges, length } = batches[index];
    const isOneCall = ranges ? rowIndex === 'draw-id' : merged !== undefined;
    calls += isOneCall ? 1 : length;
  }
  return calls;
}

/** The same draws, with a call for each. */
export function unmerged(batch: Batch): Batch[] {
  const plain = { ...batch, merged: undefined, ranges: undefined };
  const { ranges, offset, index, setup } = batch;
  if (!ranges) return [plain];
  return Array.from(ranges.firsts, (first, draw) => ({
    ...plain,
    first,
    count: ranges.counts[draw],
    offset: offset + draw * setup.own.stride,
    length: 1,
    index: index + draw,
  }));
}
