/** The first and last lines of a file, and how files of earlier versions are read. */
import * as z from 'zod/mini';
import { DrawlistError } from '../../../errors.js';
import { isPlainObject, options, parse, whole } from '../../../schema.js';

/** Turns one record into the records that say the same in the next version. */
type Migration = (record: unknown) => unknown[];

/** The step from version 1 to 2 comes first. Adding a step raises the version that is written. */
const MIGRATIONS: readonly Migration[] = [];

export const VERSION = MIGRATIONS.length + 1;
export const HEADER = { kind: 'drawlist-trace', version: VERSION } as const;
export const END = { kind: 'end' } as const;

/** Checks a header, and gives what brings each record of that file up to the present version. */
export function migrationFor(header: unknown): Migration {
  if (!isPlainObject(header) || header.kind !== HEADER.kind) {
    const reason = `this is not a drawlist trace, which starts with ${JSON.stringify(HEADER)}; check the file`;
    throw new DrawlistError('trace-invalid', reason);
  }
  // A later header may have more keys, so its version is looked at first.
  const { version } = parse(z.object({ version: whole(1) }), header);
  if (version > VERSION) {
    const reason = `the trace has version ${version}, but this drawlist reads up to version ${VERSION}; update drawlist`;
    throw new DrawlistError('trace-version', reason);
  }
  parse(options({ kind: z.string(), version: z.number() }), header);
  const steps = MIGRATIONS.slice(version - 1);
  return (record) => steps.reduce((records, step) => records.flatMap(step), [record]);
}
