/** A trace as commands and descriptors again. Each reading names storage of its own. */
import { toChildren, type BetweenPasses } from '../../../commands/command.js';
import type { Draw } from '../../../commands/draw.js';
import type { Pass } from '../../../commands/pass.js';
import type { Resource } from '../../../plan/plan.js';
import type { Framebuffer } from '../../../descriptors/framebuffer.js';
import type { Query } from '../../../descriptors/query.js';
import { seal } from '../../../descriptors/value.js';
import type { Surface } from '../../core/device.js';
import { isValidLike, type DrawRecord } from '../format/draws.js';
import { LikeDraws } from '../format/like-draws.js';
import { isDeclaration, type Reference, type TraceRecord } from '../format/records.js';
import { faultAt, invalid, type Trace } from '../trace.js';
import { CommandReader } from './commands.js';
import { PassContents } from './queries.js';

export interface TraceStep {
  /** A pass holds only queries and draws, each with all the uniforms and parameters that it uses. */
  readonly command: Pass | BetweenPasses;
  readonly line: number;
  /** The line of each draw of a pass. */
  readonly drawLines: readonly number[];
}

export interface TraceSubmit {
  readonly kind: 'submit';
  readonly line: number;
  readonly steps: readonly TraceStep[];
  /** The canvas as it was then. Undefined until a submit draws to it. */
  readonly surface: Surface | undefined;
  /** The draws that were left out because a texture still loaded. */
  readonly pending: number;
}

export interface TraceRelease {
  readonly kind: 'release';
  readonly line: number;
  readonly resources: readonly Resource[];
}

export interface TraceContents {
  readonly events: readonly (TraceSubmit | TraceRelease)[];
  /** By kind and number, as in `"texture 3"`, in the order of their lines. */
  readonly resources: ReadonlyMap<Reference, Resource | Framebuffer>;
  readonly queries: readonly Query[];
}

class Reading {
  readonly events: (TraceSubmit | TraceRelease)[] = [];
  readonly reader = new CommandReader();
  #surface: Surface | undefined;
  #steps: TraceStep[] | undefined;
  /** Among like draws of the pass, the latest that was built. */
  readonly #checked = new LikeDraws<DrawRecord>();
  #pass: { command: Pass; line: number; contents: PassContents; drawLines: number[] } | undefined;

  constructor(readonly keepsDraws: boolean) {}

  add(record: TraceRecord, line: number): void {
    const { reader } = this;
    if (isDeclaration(record)) return reader.known.add(record);
    if (record.kind === 'data') return reader.known.addData(record);
    if (record.kind === 'draw') {
      if (!this.#pass) throw invalid('a draw must follow a pass; a line is missing');
      const draw = this.keepsDraws ? reader.draw(record) : this.#checkDraw(record);
      if (!draw) return;
      this.#pass.contents.add(draw, record.queries);
      this.#pass.drawLines.push(line);
      return;
    }
    this.endPass();
    this.#checked.clear();
    if (record.kind === 'surface') {
      this.#surface = { width: record.width, height: record.height, samples: record.samples ?? 1 };
      this.#steps = undefined;
    } else if (record.kind === 'release') {
      const resources = record.resources.map((reference) => this.#release(reference));
      this.events.push({ kind: 'release', line, resources });
      this.#steps = undefined;
    } else if (record.kind === 'submit') {
      const [steps, surface] = [(this.#steps = []), this.#surface];
      this.events.push({ kind: 'submit', line, steps, surface, pending: record.pending ?? 0 });
    } else {
      this.#addStep(record, line);
    }
  }

  endPass(): void {
    if (!this.#pass) return;
    const { command, line, contents, drawLines } = this.#pass;
    this.#steps?.push({
      command: seal({ ...command, ...toChildren(contents.commands()) }),
      line,
      drawLines,
    });
    this.#pass = undefined;
  }

  /** Gives the draw if its place in the pass must be checked too, which is so once there are queries. */
  #checkDraw(record: DrawRecord): Draw | undefined {
    const like = this.#checked.get(record);
    if (like && isValidLike(record, like, this.reader.textures)) return undefined;
    const draw = this.reader.draw(record);
    const hasQueries = this.reader.known.queries.length > 0;
    // Then only the repeats of this draw that follow it at once may be passed over.
    if (hasQueries) this.#checked.clear();
    this.#checked.set(record, record);
    return hasQueries ? draw : undefined;
  }

  #addStep(record: TraceRecord<'pass' | BetweenPasses['kind']>, line: number): void {
    if (!this.#steps) throw invalid(`a ${record.kind} must follow a submit; a line is missing`);
    const isOnSurface = (record.kind === 'pass' || record.kind === 'blit') && !record.target;
    if (isOnSurface && !this.#surface)
      throw invalid(`a ${record.kind} with no target must follow a surface; a line is missing`);
    if (record.kind === 'pass')
      this.#pass = {
        command: this.reader.pass(record),
        line,
        contents: new PassContents(this.reader.known, record.emptyQueries),
        drawLines: [],
      };
    else this.#steps.push({ command: this.reader.between(record), line, drawLines: [] });
  }

  #release(reference: Reference): Resource {
    const resource = this.reader.known.find(reference);
    if (resource.kind === 'framebuffer')
      throw invalid(`a release names buffers and textures, got ${reference}`);
    this.reader.allocations.release(resource);
    return resource;
  }
}

function read({ records, lines }: Trace, reading: Reading): TraceContents {
  let index = 0;
  try {
    for (; index < records.length; index++) reading.add(records[index], lines[index]);
  } catch (error) {
    throw faultAt(lines[index], error);
  }
  reading.endPass();
  const { resources, queries } = reading.reader.known;
  return { events: reading.events, resources, queries };
}

/** Builds descriptors and commands, and allocates no storage. A fault is thrown with its line. */
export function readTrace(trace: Trace): TraceContents {
  return read(trace, new Reading(true));
}

/** Throws what `readTrace` would. It drops each draw at once, which spares the collector. */
export function checkTrace(trace: Trace): void {
  read(trace, new Reading(false));
}
