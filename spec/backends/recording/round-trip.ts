/**
 * Runs each conformance case under a tap, beside a recording backend with the same capabilities.
 * The trace is then written, parsed and replayed on a fresh backend, which must read the same.
 */
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { DrawlistError, type Backend, type BackendExtras } from 'drawlist';
import {
  createRecordingBackend,
  diffTraces,
  parseTrace,
  replay,
  stringifyTrace,
  type Replayed,
  type Trace,
} from 'drawlist/recording';
import { attachRecorder } from '../../../lib/backends/recording/tap.js';
import { attachmentOf } from '../../../lib/plan/attachment.js';
import { loadedImage } from '../../../lib/commands/region.js';
import { bytesOf } from '../../../lib/descriptors/data.js';
import { allCases } from '../../conformance/all-cases.js';
import { SURFACE, type CreateOptions } from '../../conformance/case.js';
import { NODE_TARGETS } from '../../conformance/in-node.js';
import { runCase } from '../../conformance/run-case.js';

type Target = keyof typeof NODE_TARGETS;

interface Read {
  /** How many submits and releases came before it. */
  after: number;
  again(backend: Backend, replayed: Replayed): Promise<ArrayBufferView>;
  result: Buffer;
}

/** What the WebGPU device refuses by itself, and so no recorder can. docs/testing.md lists them. */
const DEVICE_REFUSALS = [
  'holds indices that must be rewritten for WebGPU',
  'share one sampler in the WGSL',
  'is a depth texture in the WGSL',
];

const copyOf = (data: ArrayBufferView) => Buffer.from(bytesOf(data));
const eventsIn = ({ records }: Trace) =>
  records.filter(({ kind }) => kind === 'submit' || kind === 'release').length;

function attempt<T>(work: () => T) {
  try {
    return { result: work(), outcome: 'accepted' };
  } catch (error) {
    if (!(error instanceof DrawlistError)) throw error;
    return { error, outcome: error.code };
  }
}

function watch(real: Backend, { antialias, optimize, cacheBytes }: CreateOptions) {
  const [tapped, recorder] = attachRecorder(real);
  const { capabilities, size } = real;
  const twin = createRecordingBackend({ capabilities, antialias, optimize, cacheBytes, ...size });
  const reads: Read[] = [];
  const disagreements: string[] = [];
  // If descriptors were collected, the two backends would hear of it at different times.
  const kept: unknown[] = [];

  function agree(what: string, onReal: unknown, onTwin: unknown) {
    if (onReal !== onTwin) disagreements.push(`${what}: ${onReal}, but the recorder: ${onTwin}`);
  }

  function onBoth<T>(what: string, work: (backend: Backend) => T) {
    kept.push(work);
    const first = attempt(() => work(tapped));
    if (DEVICE_REFUSALS.some((words) => first.error?.message.includes(words))) throw first.error;
    const second = attempt(() => work(twin));
    agree(what, first.outcome, second.outcome);
    agree(`result of ${what}`, JSON.stringify(first.result), JSON.stringify(second.result));
    agree(`memory after ${what}`, String(real.memory), String(twin.memory));
    if (first.error) throw first.error;
    return first.result as T;
  }

  async function reading<T>(work: (backend: Backend) => Promise<T>) {
    kept.push(work);
    const both = [work(tapped), work(twin)];
    const after = eventsIn(tapped.trace());
    await Promise.allSettled(both);
    return { after, result: await both[0] };
  }

  const watched: Partial<Backend & BackendExtras> = {
    submit: (commands) => onBoth('submit', (backend) => backend.submit(commands)),
    release: (...all) => onBoth('release', (backend) => backend.release(...all)),
    resize: (...size) =>
      onBoth('resize', (backend) => (backend as Backend & BackendExtras).resize(...size)),
    destroy: () => [tapped, twin].forEach((backend) => backend.destroy()),
    async readPixels(source, given) {
      if (source?.kind === 'dynamic-texture' && source.isLoading) await source.ready;
      const { after, result } = await reading((backend) => backend.readPixels(source, given));
      let again: Read['again'] = async (backend, { surface }) =>
        (await backend.readPixels(surface, given)).data;
      if (source && result.data.length > 0) {
        const image = attachmentOf(loadedImage(source, 'source'), given?.attachment);
        const { texture, aspect, layer, level } = image;
        const reference = recorder.resources.reference(texture);
        const attachment = aspect === 'color' ? 0 : aspect;
        const view = {
          ...given,
          attachment,
          layer: given?.layer ?? layer,
          level: given?.level ?? level,
        };
        again = async (backend, { resources }) =>
          (await backend.readPixels(resources.get(reference) as never, view)).data;
      }
      if (result.data.length > 0) reads.push({ after, again, result: copyOf(result.data) });
      return result;
    },
    async readBuffer(buffer, range) {
      const { after, result } = await reading((backend) => backend.readBuffer(buffer, range));
      if (result.length === 0) return result;
      const reference = recorder.resources.reference(buffer);
      const again: Read['again'] = (backend, { resources }) =>
        backend.readBuffer(resources.get(reference) as never, range);
      reads.push({ after, again, result: copyOf(result) });
      return result;
    },
  };
  return { backend: Object.assign(Object.create(tapped), watched), twin, reads, disagreements };
}

/** Replays through a queue, so that each read can be made at its own point. */
async function assertSameReads(trace: Trace, reads: Read[], backend: Backend) {
  const queue: (() => unknown)[] = [];
  const queueing: Backend = Object.assign(Object.create(backend), {
    submit: (commands: never) => queue.push(() => backend.submit(commands)),
    release: (...all: never[]) => queue.push(() => backend.release(...all)),
  });
  const replayed = replay(trace, queueing);
  let done = 0;
  for (const [index, read] of reads.toSorted((a, b) => a.after - b.after).entries()) {
    while (done < read.after) queue[done++]();
    const result = copyOf(await read.again(backend, replayed));
    assert.ok(result.equals(read.result), `read ${index} differs in the replay`);
  }
  while (done < queue.length) queue[done++]();
  await backend.finish();
}

export async function roundTripOn(target: Target) {
  const test = suite(`traces on ${target}`);
  for (const { title, one } of await allCases()) {
    test(title, async () => {
      const runs: ReturnType<typeof watch>[] = [];
      await runCase(one, target, async (options) => {
        runs.push(watch(await NODE_TARGETS[target](options), options));
        return runs.at(-1)!.backend;
      });
      for (const { backend, twin, reads, disagreements } of runs) {
        assert.equal(disagreements, []);
        const text = stringifyTrace(backend.trace());
        const parsed = parseTrace(text);
        assert.ok(stringifyTrace(parsed) === text, 'parsing and writing gives the same bytes');
        assert.equal(diffTraces(twin.trace(), parsed), []);
        if (reads.length === 0) {
          replay(parsed, createRecordingBackend({ width: SURFACE, height: SURFACE }));
          continue;
        }
        const fresh = await NODE_TARGETS[target]({});
        await assertSameReads(parsed, reads, fresh).finally(() => fresh.destroy());
      }
    });
  }
  test.run();
}
