import { readFileSync } from 'node:fs';
import { draw, type Commands } from 'drawlist';
import {
  createRecordingBackend,
  stringifyTrace,
  type RecordingBackendOptions,
  type Trace,
} from 'drawlist/recording';
import { solid } from '../../conformance/helpers.js';

/** Written by hand, and never to be changed: every later version must open it. */
export const VERSION_1 = readFileSync(
  new URL('version-1.jsonl', import.meta.url),
  'utf8',
).replaceAll('\r', '');

/** The trace of one submit for each frame. */
export function traceOf(...frames: Commands[]) {
  return traceWith({}, ...frames);
}

export function traceWith(options: RecordingBackendOptions, ...frames: Commands[]) {
  const backend = createRecordingBackend(options);
  for (const frame of frames) backend.submit(frame);
  return backend.trace();
}

export const textOf = (...frames: Commands[]) => stringifyTrace(traceOf(...frames));

/** As JSON has them, so that a comparison sees just what a file would hold. */
export function recordsOf({ records }: Trace, kind: string) {
  return records.filter((one) => one.kind === kind).map((one) => JSON.parse(JSON.stringify(one)));
}

/** A draw that is told from others by its red. */
export const tinted = (red: number) => draw(solid, { uniforms: { color: [red, 0, 0, 1] } });

/** A file with these records between its header and its end. */
export function fileOf(...records: unknown[]) {
  const all = [{ kind: 'drawlist-trace', version: 1 }, ...records, { kind: 'end' }];
  return all.map((record) => `${JSON.stringify(record)}\n`).join('');
}
