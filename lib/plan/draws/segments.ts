/**
 * Checks draws and gathers them into runs: the inner loop of every submit. A draw is made of parts (a
 * setup, a list of resources, a vertex source) that are each checked once and then only looked up.
 */
import type { DrawEach } from '../../commands/draw-each.js';
import type { Draw, Overrides } from '../../commands/draw.js';
import type { Buffer } from '../../descriptors/buffer.js';
import type { Framebuffer } from '../../descriptors/framebuffer.js';
import type { Model } from '../../descriptors/model.js';
import { overlay, scissorOf } from '../../descriptors/parameters/states.js';
import { isWhole, NONE, type Packed } from '../../descriptors/uniforms/packed.js';
import { writeNumbers } from '../../descriptors/uniforms/words.js';
import { checkViewport } from '../checks/states.js';
import { checkFeedback, type TargetShape } from '../checks/target.js';
import { checkWrittenAlone } from '../checks/uniforms.js';
import type { Context } from '../context.js';
import { writtenStorage } from '../effects.js';
import { drawPlace } from '../places.js';
import { Run, sameGeometry, type Resource, type Segment, type Setup } from '../plan.js';
import type { Rows } from '../rows.js';
import type { Scope } from '../scope.js';
import type { Parts } from './parts.js';
import { RowSources } from './row-sources.js';
import { setupFor, type ResourceList } from './setups.js';
import { VertexSources, type VertexSource } from './vertices.js';

/** The pass that draws are in. */
export interface PassContext {
  readonly context: Context;
  readonly target: Framebuffer | null;
  readonly shape: TargetShape;
  readonly parts: Parts;
}

let lastSerial = 0;

function continues(last: Run, next: Run): boolean {
  return (
    last.model === next.model &&
    last.setup === next.setup &&
    last.resources === next.resources &&
    sameGeometry(last, next) &&
    last.index + last.length === next.index
  );
}

export class SegmentBuilder {
  /** The number of the next draw, counted from `firstDraw`. */
  next = 0;
  /** Whether a setup holds values from outside a kept list, so that the list cannot be kept. */
  hasOuterValues = false;
  readonly #serial = ++lastSerial;
  readonly #row = new RowSources();
  readonly #vertices: VertexSources;
  #segment: Segment & { runs: Run[]; used: Resource[]; written: Resource[] };
  /** The previous draw and its scope, if all that it gave was numbers. */
  #lastDraw: Draw | undefined;
  #lastScope: Scope | undefined;

  /** `firstDraw` is the number in the pass of its first draw. A kept list brings rows of its own. */
  constructor(
    readonly pass: PassContext,
    private readonly firstDraw: number,
    keptRows?: Rows,
  ) {
    const rows = keptRows ?? pass.context.environment.rows;
    this.#segment = { rows, isKept: keptRows !== undefined, runs: [], used: [], written: [] };
    this.#vertices = new VertexSources(pass.context);
  }

  /** Adds a draw to the last run, if it differs from the draw before it only in its numbers. */
  extendRun(draw: Draw, scope: Scope): boolean {
    const last = this.#lastDraw;
    if (draw.model !== last?.model || scope !== this.#lastScope || !isWhole(draw)) return false;
    const { layout, resources, overrides } = last;
    if (draw.layout !== layout || draw.resources !== resources || draw.overrides !== overrides)
      return false;
    const { rows, runs } = this.#segment;
    writeNumbers(rows, rows.reserve(layout.stride), layout, draw.numbers);
    runs[runs.length - 1].length++;
    this.next++;
    return true;
  }

  /** `isRepeated` tells that many draws of its model come in a row, which then gets a setup of its own. */
  addDraw(draw: Draw, scope: Scope, isRepeated: boolean): void {
    const { rows } = this.#segment;
    const row = this.#row;
    row.gather(draw, draw.model, scope.uniforms, isRepeated, !isWhole(draw));
    const isAdded = this.#addRun(draw.model, draw, draw.overrides, scope, 1);
    if (isAdded) row.write(rows, rows.reserve(row.layout.stride));
    this.#lastDraw = isAdded && row.isOwnOnly && isWhole(draw) ? draw : undefined;
    this.#lastScope = scope;
    this.next++;
  }

  addDrawEach(command: DrawEach, scope: Scope): void {
    const { model, draws, layout, words } = command;
    const { rows } = this.#segment;
    const own = { layout, numbers: NONE, resources: NONE, rejected: NONE, parts: NONE };
    this.#row.gather(own, model, scope.uniforms, true, true);
    if (this.#addRun(model, own, undefined, scope, draws)) {
      const offset = rows.reserve(words.length);
      rows.words.set(words, offset);
    }
    this.#lastDraw = undefined;
    this.next += draws;
  }

  /** Ends the segment so far. Undefined if it has no draw. */
  take(): Segment | undefined {
    const segment = this.#segment;
    if (segment.runs.length === 0) return undefined;
    this.#segment = { ...segment, runs: [], used: [], written: [] };
    this.#lastDraw = undefined;
    return segment;
  }

  /** The caller then adds the rows. Gives false if the draws have problems, or wait for a texture. */
  #addRun(
    model: Model,
    own: Packed,
    overrides: Overrides | undefined,
    scope: Scope,
    length: number,
  ): boolean {
    const { context } = this.pass;
    const render = overlay(overlay(scope.render, model.parameters), overrides?.parameters);
    const cached = setupFor(model, own, this.#row, render.state, this.pass);
    this.hasOuterValues ||= cached.hasOuterValues;
    if (render.viewport) checkViewport(render.viewport, context);
    const list = cached.resourcesWith(this.#row.resources(), context);
    const source = this.#vertices.sourceOf(model, overrides);
    if (source && source.addedBy !== this.#serial) source.followIndices(context);
    const range = source?.rangeOf(overrides, context);
    if (list !== 'pending') this.#addResources(cached.setup, list, source, range?.indirect?.buffer);
    if (context.found.length > 0 || !source || !range) {
      context.report(`${context.place} > ${drawPlace(this.firstDraw + this.next, model.label)}`);
      return false;
    }
    if (list === 'pending') {
      context.pending += length;
      return false;
    }
    const { runs, rows } = this.#segment;
    // prettier-ignore
    const run = new Run(
      cached.setup, model, list.resources, source.input, source.topology, range,
      render.viewport, scissorOf(render), rows.length, length, this.next,
    );
    if (runs.length > 0 && continues(runs[runs.length - 1], run))
      runs[runs.length - 1].length += length;
    else runs.push(run);
    return true;
  }

  /** Adds what the draw uses to the submit, unless an earlier draw of this builder has. */
  #addResources(
    { code }: Setup,
    list: ResourceList,
    source: VertexSource | undefined,
    indirect: Buffer | undefined,
  ): void {
    const { context, target } = this.pass;
    const { resources } = list;
    const isNewList = list.addedBy !== this.#serial;
    const hasStorage = code.table.storage.length > 0;
    try {
      if (isNewList) {
        checkFeedback(code, resources, target);
        context.environment.checkShader?.({ code, resources });
      }
      if (hasStorage) checkWrittenAlone(code, resources, [...(source?.buffers ?? []), indirect]);
      if (isNewList) this.#use(resources);
      if (isNewList && hasStorage) this.#segment.written.push(...writtenStorage(code, resources));
      if (source && source.addedBy !== this.#serial) this.#use(source.buffers);
      if (indirect) this.#use([indirect]);
      list.addedBy = this.#serial;
      if (source) source.addedBy = this.#serial;
    } catch (error) {
      context.note(error);
    }
  }

  #use(resources: readonly (Resource | undefined)[]): void {
    for (const resource of resources) {
      if (!resource) continue;
      this.pass.context.resources.add(resource);
      this.#segment.used.push(resource);
    }
  }
}
