/**
 * Recording beside a real backend. Whatever that accepts is planned a second time, by a device
 * that pretends to be it, so a backend pays nothing for a tap that it does not have.
 */
import { custom, parse } from '../../schema.js';
import type { Backend } from '../core/backend.js';
import { backendOn } from '../core/index.js';
import type { RecordingBackend } from './backend.js';
import { idleDevice, type SimulatedTarget } from './device.js';
import { noteReads } from './reads.js';
import { Recorder } from './write/recorder.js';

export const backendSchema = custom<Backend>(
  'a backend (createBackend gives a promise: await it)',
  (value) => typeof (value as Backend | undefined)?.submit === 'function',
);

/** The tapped backend, and the recorder behind it. */
export function attachRecorder<Tapped extends Backend<string>>(
  backend: Tapped,
): [Tapped & Pick<RecordingBackend, 'trace'>, Recorder] {
  const simulated: SimulatedTarget = {
    capabilities: () => backend.capabilities,
    surface: () => ({ ...backend.size, samples: backend.samples }),
  };
  const recorder = new Recorder(simulated.surface);
  const shadow = backendOn<undefined, undefined>(
    (host) => idleDevice(host, simulated),
    { optimize: false },
    recorder,
  );
  const overrides: Partial<RecordingBackend> = {
    ...noteReads(backend, recorder),
    submit(...commands) {
      const result = backend.submit(...commands);
      shadow.submit(...commands);
      return result;
    },
    release(...descriptors) {
      backend.release(...descriptors);
      shadow.release(...descriptors);
    },
    destroy() {
      shadow.destroy();
      backend.destroy();
    },
    trace: () => recorder.trace(),
  };
  // Inheriting keeps the getters live, and whatever a host has added, such as `canvas`.
  return [Object.assign(Object.create(backend), overrides), recorder];
}

/**
 * The same backend, which also keeps a trace of all that goes through the result. Tap it before its
 * first submit: what commands wrote earlier is not in the trace.
 */
export function tap<Tapped extends Backend<string>>(
  backend: Tapped,
): Tapped & Pick<RecordingBackend, 'trace'> {
  parse(backendSchema, backend, 'tap');
  return attachRecorder(backend)[0];
}
