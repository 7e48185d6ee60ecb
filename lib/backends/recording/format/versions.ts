/** The first and last lines of a file. Version 2 only adds to version 1, so both are read alike. */
import * as z from 'zod/mini';
import { DrawlistError } from '../../../errors.js';
import { isPlainObject, options, parse, whole } from '../../../schema.js';
import { LikeDraws } from './like-draws.js';
import type { TraceRecord } from './records.js';
import { fitsVersion1 } from './version-1.js';

const KIND = 'drawlist-trace';
const LATEST_VERSION = 2;
export const END = { kind: 'end' } as const;

type AnyRecord = { readonly kind: string };

function allFitVersion1(records: readonly AnyRecord[]): boolean {
  const fitting = new LikeDraws<true>();
  const multisampled = new Set<number>();
  for (let at = 0; at < records.length; at++) {
    const record = records[at] as TraceRecord;
    // Version 1 has every value of a uniform.
    if (record.kind === 'draw' && fitting.get(record)) continue;
    if (!fitsVersion1(record)) return false;
    if (record.kind === 'draw') fitting.set(record, true);
    if (record.kind === 'texture' && record.samples === 4) multisampled.add(record.id);
    if (record.kind === 'copyTexture' && multisampled.has(record.source)) return false;
  }
  return true;
}

/** It names the lowest version that holds the records, so that earlier releases read what they can. */
export function headerFor(records: readonly AnyRecord[]): { kind: string; version: number } {
  return { kind: KIND, version: allFitVersion1(records) ? 1 : LATEST_VERSION };
}

/** Checks a header, and gives its version. */
export function versionOf(header: unknown): number {
  if (!isPlainObject(header) || header.kind !== KIND) {
    const reason = `this is not a drawlist trace, which starts with ${JSON.stringify(headerFor([]))}; check the file`;
    throw new DrawlistError('trace-invalid', reason);
  }
  // A later header may have more keys, so its version is looked at first.
  const { version } = parse(z.object({ version: whole(1) }), header);
  if (version > LATEST_VERSION) {
    const reason = `the trace has version ${version}, but this drawlist reads up to version ${LATEST_VERSION}; update drawlist`;
    throw new DrawlistError('trace-version', reason);
  }
  parse(options({ kind: z.string(), version: z.number() }), header);
  return version;
}

export function checkVersion(record: AnyRecord, version: number, line: number): void {
  if (version > 1 || fitsVersion1(record)) return;
  const reason = `this ${record.kind} record needs version 2, but the first line says 1; restore the file, or record it again`;
  throw new DrawlistError('trace-invalid', reason, { place: `line ${line}` });
}
