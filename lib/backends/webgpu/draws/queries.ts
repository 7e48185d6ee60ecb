/**
 * Occlusion queries and timers. Some drivers allow only a few query sets, so all passes share one of
 * each kind, and each pass copies its results out as soon as it ends.
 */
import { MAX_SPANS } from '../../../plan/checks/queries.js';
import type { PassStep } from '../../../plan/plan.js';
import type { Measurement } from '../../core/device.js';
import { BUFFER } from '../flags.js';
import type { Gpu } from '../gpu.js';
import { readAfterSubmit } from '../storage/reads.js';

const RESULT_BYTES = 8;
const COUNTS = { occlusion: MAX_SPANS, timestamp: 2 };

function querySetOf(gpu: Gpu, type: GPUQueryType): GPUQuerySet {
  return gpu.ownedHelper(`${type} queries`, () =>
    gpu.device.createQuerySet({ type, count: COUNTS[type] }),
  );
}

/** What the descriptor of a render pass needs for the step's queries. */
export function queryOptions(
  gpu: Gpu,
  { timer, spans }: PassStep,
): Pick<GPURenderPassDescriptor, 'occlusionQuerySet' | 'timestampWrites'> {
  return {
    occlusionQuerySet: spans.length > 0 ? querySetOf(gpu, 'occlusion') : undefined,
    timestampWrites: timer && {
      querySet: querySetOf(gpu, 'timestamp'),
      beginningOfPassWriteIndex: 0,
      endOfPassWriteIndex: 1,
    },
  };
}

export function changeSpan(
  pass: GPURenderPassEncoder,
  from: number | undefined,
  to: number | undefined,
): void {
  if (from === to) return;
  if (from !== undefined) pass.endOcclusionQuery();
  if (to !== undefined) pass.beginOcclusionQuery(to);
}

async function resultsOf(gpu: Gpu, type: GPUQueryType, count: number): Promise<bigint[]> {
  if (count === 0) return [];
  const usage = BUFFER.queryResolve | BUFFER.copySource;
  const resolved = gpu.ownedHelper('query results', () =>
    gpu.device.createBuffer({ label: 'query results', size: MAX_SPANS * RESULT_BYTES, usage }),
  );
  gpu.encoder.resolveQuerySet(querySetOf(gpu, type), 0, count, resolved, 0);
  const bytes = await readAfterSubmit(gpu, resolved, count * RESULT_BYTES);
  return [...new BigUint64Array(bytes.buffer)];
}

/** Call it right after the pass has ended. */
export async function measure(gpu: Gpu, { timer, spans }: PassStep): Promise<Measurement> {
  const [samples, [start, end]] = await Promise.all([
    resultsOf(gpu, 'occlusion', spans.length),
    resultsOf(gpu, 'timestamp', timer ? 2 : 0),
  ]);
  // A GPU may reset its clock, which then seems to run backwards.
  const milliseconds = timer && end >= start ? Number(end - start) / 1e6 : undefined;
  return { samples: samples.map(Number), milliseconds };
}
