/** The draws of a pass. One that differs from an earlier one only in numbers, vectors and matrices is packed. */
import type { Model } from '../../../descriptors/model.js';
import { sameGeometry, type Part, type Run, type Setup } from '../../../plan/plan.js';
import { runUniforms, type RunUniform } from '../../../plan/values.js';
import { withUniforms, type DrawRecord } from '../format/draws.js';
import { DrawPattern, type Blank } from '../format/patterns.js';
import { sharedFields, uniformsOf, valueOf, type Writer } from './draws.js';
import type { Resources } from './resources.js';

/** Undefined if one of the uniforms is a boolean, an array or a struct. */
function blanksFor({ code, own }: Setup, varying: readonly RunUniform[]): Blank[] | undefined {
  const blanks: Blank[] = [];
  for (const name of varying.map((one) => one.name).sort()) {
    const slot = code.table.byName.get(name);
    if (slot?.kind !== 'uniform') return undefined;
    if (slot.info.type.kind !== 'numeric' || slot.info.type.scalar === 'bool') return undefined;
    blanks.push({ name, offset: own.offsetOf(slot), scalars: slot.scalars });
  }
  return blanks;
}

/** The draws of a part that have one setup and one list of resources. */
class Family {
  readonly setup: Setup;
  readonly #resources: Resources;
  readonly #firstRow: number;
  /** The first draw's. It has declared all that they refer to, and the others share most of its values. */
  readonly #first: DrawRecord['uniforms'];
  readonly #varying: readonly RunUniform[];
  readonly #blanks: readonly Blank[] | undefined;
  readonly #latest = new Map<Model, { readonly run: Run; readonly pattern: DrawPattern }>();

  constructor(writer: Writer, run: Run, part: Part) {
    const all = runUniforms(run, part);
    this.setup = run.setup;
    this.#resources = writer.resources;
    this.#firstRow = run.offset;
    this.#first = uniformsOf(
      writer,
      all.map((one) => [one.name, one.valueAt(run.offset)]),
    );
    this.#varying = all.filter(({ varies }) => varies);
    this.#blanks = blanksFor(run.setup, this.#varying);
  }

  uniformsAt(row: number): DrawRecord['uniforms'] {
    const varying = this.#varying;
    if (row === this.#firstRow || varying.length === 0) return this.#first;
    const own = { ...this.#first };
    for (let at = 0; at < varying.length; at++)
      own[varying[at].name] = valueOf(this.#resources, varying[at].valueAt(row));
    return own;
  }

  /** The pattern of an earlier run that this one fits. */
  patternFor(run: Run): DrawPattern | undefined {
    const latest = run.setup === this.setup ? this.#latest.get(run.model) : undefined;
    return latest && sameGeometry(run, latest.run) ? latest.pattern : undefined;
  }

  /** Makes a pattern of a run's first draw, if its draws can be packed. */
  addPattern(run: Run, record: DrawRecord): DrawPattern | undefined {
    if (!this.#blanks) return undefined;
    const pattern = new DrawPattern(record, this.#blanks, this.setup.own.stride);
    this.#latest.set(run.model, { run, pattern });
    return pattern;
  }
}

const rowOf = ({ offset, setup }: Run, draw: number): number => offset + draw * setup.own.stride;

export function writeDraws(writer: Writer, part: Part, queries: number[] | undefined): void {
  const { log } = writer;
  const { runs, rows } = part.segment;
  const families = new Map<Run['resources'], Family>();
  for (let at = 0; at < runs.length; at++) {
    const run = runs[at];
    let family = families.get(run.resources);
    let pattern = family?.patternFor(run);
    let draw = 0;
    if (!pattern) {
      // What the fields refer to is declared before what the uniforms do.
      const fields = sharedFields(writer, run, queries);
      if (family?.setup !== run.setup)
        families.set(run.resources, (family = new Family(writer, run, part)));
      for (; !pattern && draw < run.length; draw++) {
        const record = withUniforms(fields, family.uniformsAt(rowOf(run, draw)));
        log.push(record);
        pattern = family.addPattern(run, record);
      }
    }
    for (; pattern && draw < run.length; draw++) log.pushPacked(pattern, rows, rowOf(run, draw));
  }
}
