import * as z from 'zod/mini';
import { options, parse } from '../../schema.js';
import {
  backendShape,
  DEFAULT_SURFACE,
  surfaceShape,
  type Backend,
  type BackendExtras,
} from '../core/backend.js';
import { backendOn } from '../core/index.js';
import { idleDevice, type SimulatedTarget } from './device.js';
import { capabilitiesFor, capabilitiesSchema } from './presets.js';
import { noteReads } from './reads.js';
import type { Trace } from './trace.js';
import { Recorder } from './write/recorder.js';

const schema = options({
  ...surfaceShape,
  /** Records the surface as multisampled. Default `false`. */
  antialias: z.optional(z.boolean()),
  /**
   * Refuses what this target would: a backend's `capabilities`, or `'webgl1'`, `'webgl2'`,
   * `'webgpu'` or `'headless-gl'`. Default: it takes all that some backend could.
   */
  capabilities: z.optional(capabilitiesSchema),
  ...backendShape,
});

/** What `createRecordingBackend` takes. */
export type RecordingBackendOptions = z.input<typeof schema>;

/** A backend that keeps a trace. */
export interface RecordingBackend extends Backend {
  /** All the submits and releases so far. It also works after `destroy`. */
  trace(): Trace;
}

/** A backend that checks commands, accounts for memory and keeps a trace, with no GPU. */
export function createRecordingBackend(
  given: RecordingBackendOptions = {},
): RecordingBackend & BackendExtras {
  const checked = parse(schema, given, 'createRecordingBackend');
  const { width = DEFAULT_SURFACE.width, height = DEFAULT_SURFACE.height } = checked;
  let surface = { width, height, samples: checked.antialias ? 4 : 1 };
  const capabilities = capabilitiesFor(checked.capabilities);
  const simulated: SimulatedTarget = {
    capabilities: () => capabilities,
    surface: () => surface,
    resize: (...size) => (surface = { ...surface, width: size[0], height: size[1] }),
  };
  const recorder = new Recorder(simulated.surface);
  const backend = backendOn<undefined, undefined>(
    (host) => idleDevice(host, simulated),
    checked,
    recorder,
  );
  return Object.assign(backend, noteReads(backend, recorder), { trace: () => recorder.trace() });
}
