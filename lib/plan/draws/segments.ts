/**
 * Checks draws and gathers them into runs: the inner loop of every submit. A draw is made of parts (a
 * setup, a list of resources, a vertex source) that are each checked once and then only looked up.
 */
import type { Buffer } from '../../descriptors/buffer.js';
import type { Model } from '../../descriptors/model.js';
import { sameRectangle, type Rectangle, type State } from '../../descriptors/parameters/fields.js';
import { overlay, scissorOf } from '../../descriptors/parameters/states.js';
import { isWhole, NONE, type Packed } from '../../descriptors/uniforms/packed.js';
import type { Contents } from '../contents.js';
import type { DrawEach } from '../../commands/draw-each.js';
import type { Draw, Overrides } from '../../commands/draw.js';
import { Run, type DrawRange, type Resource, type Segment, type Setup } from '../plan.js';
import { writeNumbers } from '../../descriptors/uniforms/words.js';
import type { Rows } from '../rows.js';
import { writtenStorage } from '../written.js';
import { checkWrittenAlone } from '../checks/uniforms.js';
import type { PassContext } from '../context.js';
import type { DrawScope } from './draw-scope.js';
import { drawPlace } from '../places.js';
import { Problems } from '../problems.js';
import type { ResourceList } from './resource-lists.js';
import { RowSources } from './row-sources.js';
import { createSetup, type CachedSetup } from './setups.js';
import { checkViewport } from '../checks/states.js';
import { checkFeedback } from '../checks/target.js';
import { VertexSources, type VertexSource } from './vertices.js';

/** What the checks of a kept list relied on, beside the list itself. */
export interface Dependencies {
  readonly resources: Set<Resource>;
  readonly indices: Map<Buffer, Contents>;
  /** Whether it holds values from outside the list, and so cannot be kept. */
  hasOuterValues: boolean;
}

let lastSerial = 0;

function continues(last: Run, next: Run): boolean {
  return (
    last.model === next.model &&
    last.setup === next.setup &&
    last.resources === next.resources &&
    last.input === next.input &&
    last.topology === next.topology &&
    last.first === next.first &&
    last.count === next.count &&
    last.instances === next.instances &&
    last.indirect === next.indirect &&
    sameRectangle(last.viewport, next.viewport) &&
    sameRectangle(last.scissor, next.scissor) &&
    last.index + last.length === next.index
  );
}

export class SegmentBuilder {
  /** The number in the pass of the next draw. */
  next: number;
  readonly #serial = ++lastSerial;
  readonly #firstDraw: number;
  readonly #row = new RowSources();
  readonly #vertices: VertexSources;
  readonly #problems = new Problems();
  #runs: Run[] = [];
  #written: Resource[] = [];
  /** The previous draw and its scope, if all that it gave was numbers. */
  #lastDraw: Draw | undefined;
  #lastScope: DrawScope | undefined;

  /** With `dependencies`, its segments are a kept list's. Their draws are numbered from `firstDraw`. */
  constructor(
    private readonly pass: PassContext,
    private readonly rows: Rows,
    firstDraw: number,
    private readonly dependencies?: Dependencies,
  ) {
    this.#firstDraw = this.next = firstDraw;
    this.#vertices = new VertexSources(pass.context.capabilities);
  }

  /** `isRepeated` tells that many draws of its model come in a row, which then gets a setup of its own. */
  addDraw(draw: Draw, scope: DrawScope, isRepeated: boolean): void {
    const { rows } = this;
    if (this.#differsOnlyInNumbers(draw, scope)) {
      writeNumbers(rows, rows.reserve(draw.layout.stride), draw.layout, draw.numbers);
      this.#runs[this.#runs.length - 1].length++;
    } else {
      const row = this.#row;
      row.gather(draw, draw.model, scope, isRepeated, !isWhole(draw));
      const isAdded = this.#addRun(draw.model, draw, draw.overrides, scope, 1);
      if (isAdded) row.write(rows, rows.reserve(row.layout.stride));
      this.#lastDraw = isAdded && row.isOwnOnly && isWhole(draw) ? draw : undefined;
      this.#lastScope = scope;
    }
    this.next++;
  }

  addDrawEach({ model, draws, layout, words }: DrawEach, scope: DrawScope): void {
    const own = { layout, numbers: NONE, resources: NONE, rejected: NONE, parts: NONE };
    this.#row.gather(own, model, scope, true, true);
    if (this.#addRun(model, own, undefined, scope, draws)) {
      const offset = this.rows.reserve(words.length);
      this.rows.words.set(words, offset);
    }
    this.#lastDraw = undefined;
    this.next += draws;
  }

  /** Ends the segment so far. Undefined if it has no draw. */
  take(): Segment | undefined {
    if (this.#runs.length === 0) return undefined;
    const segment = {
      runs: this.#runs,
      rows: this.rows,
      isKept: this.dependencies !== undefined,
      written: this.#written,
    };
    [this.#runs, this.#written, this.#lastDraw] = [[], [], undefined];
    return segment;
  }

  #differsOnlyInNumbers(draw: Draw, scope: DrawScope): boolean {
    const last = this.#lastDraw;
    return (
      draw.model === last?.model &&
      scope === this.#lastScope &&
      draw.layout === last.layout &&
      draw.resources === last.resources &&
      draw.overrides === last.overrides &&
      isWhole(draw)
    );
  }

  /** The caller then adds the rows. Gives false if the draws have problems, or wait for a texture. */
  #addRun(
    model: Model,
    own: Packed,
    overrides: Overrides | undefined,
    scope: DrawScope,
    length: number,
  ): boolean {
    const problems = this.#problems;
    const render = overlay(overlay(scope.render, model.parameters), overrides?.parameters);
    const { setup, resources: lists } = this.#setupFor(model, own, render.state);
    const { viewport } = render;
    if (viewport) this.#checkViewport(viewport);
    const list = lists.with(this.#row.resources(), problems);
    const source = this.#vertices.sourceOf(model, overrides, problems);
    const range = source && this.#rangeOf(model, overrides, source);
    const hasLargestIndex =
      range !== undefined && this.#checkIndices(source as VertexSource, range);
    if (list !== 'pending')
      this.#addResources(setup, list, range && source, range?.indirect?.buffer);
    if (problems.found.length > 0 || !source || !range) return this.#report(model);
    if (list === 'pending') {
      this.pass.context.pending += length;
      return false;
    }
    const index = this.next - this.#firstDraw;
    // prettier-ignore
    this.#push(new Run(
      setup, model, list.resources, source.input, source.topology, range, hasLargestIndex,
      viewport, scissorOf(render), this.rows.length, length, index,
    ));
    return true;
  }

  #push(run: Run): void {
    const runs = this.#runs;
    if (runs.length > 0 && continues(runs[runs.length - 1], run)) {
      runs[runs.length - 1].length += run.length;
      return;
    }
    runs.push(run);
    const { code } = run.setup;
    if (code.table.storage.length > 0) this.#written.push(...writtenStorage(code, run.resources));
  }

  #setupFor(model: Model, own: Packed, state: State): CachedSetup {
    const row = this.#row;
    const known = isWhole(own) ? row.setups.find(row, state) : undefined;
    if (known) return known;
    const cached = createSetup(model, own, row, state, this.pass, this.#problems);
    if (isWhole(own) && this.#problems.found.length === 0) row.setups.add(row, cached);
    if (this.dependencies && cached.hasOuterValues) this.dependencies.hasOuterValues = true;
    return cached;
  }

  #checkViewport(viewport: Rectangle): void {
    try {
      checkViewport(viewport, this.pass.context.capabilities);
    } catch (error) {
      this.#problems.note(error);
    }
  }

  #rangeOf(
    model: Model,
    overrides: Overrides | undefined,
    source: VertexSource,
  ): DrawRange | undefined {
    try {
      return this.#vertices.rangeOf(model, overrides, source);
    } catch (error) {
      return this.#problems.note(error);
    }
  }

  /** Gives whether the largest value of their format is among them. */
  #checkIndices(
    { input: { indices }, indexCheck, addedBy }: VertexSource,
    range: DrawRange,
  ): boolean {
    if (!indices) return false;
    const { context } = this.pass;
    if (addedBy !== this.#serial) {
      const contents = context.contents(indices.buffer);
      indexCheck.follow(contents);
      this.dependencies?.indices.set(indices.buffer, contents);
    }
    try {
      return indexCheck.known(range) ?? indexCheck.check(range, context.contents(indices.buffer));
    } catch (error) {
      return this.#problems.note(error) ?? false;
    }
  }

  /** Adds what the draw uses to the submit, unless an earlier draw of this builder has. */
  #addResources(
    { code }: Setup,
    list: ResourceList,
    source: VertexSource | undefined,
    indirect: Buffer | undefined,
  ): void {
    const serial = this.#serial;
    const isNewList = list.addedBy !== serial;
    const isNewSource = source !== undefined && source.addedBy !== serial;
    const hasStorage = code.table.storage.length > 0;
    if (!isNewList && !isNewSource && !indirect && !hasStorage) return;
    try {
      if (isNewList) {
        checkFeedback(code, list.resources, this.pass.target);
        this.pass.context.environment.checkShader?.({ code, resources: list.resources });
      }
      if (hasStorage)
        checkWrittenAlone(code, list.resources, [
          ...(source?.buffers ?? []),
          ...(indirect ? [indirect] : []),
        ]);
      if (isNewList) for (const resource of list.resources) this.#use(resource);
      if (isNewSource) for (const buffer of source.buffers) this.#use(buffer);
      this.#use(indirect);
      list.addedBy = serial;
      if (source) source.addedBy = serial;
    } catch (error) {
      this.#problems.note(error);
    }
  }

  #use(resource: Resource | undefined): void {
    if (!resource) return;
    this.pass.context.resources.add(resource);
    this.dependencies?.resources.add(resource);
  }

  #report({ label }: Model): false {
    const { context, place } = this.pass;
    for (const error of this.#problems.found.splice(0))
      context.report(`${place} > ${drawPlace(this.next, label)}`, error);
    return false;
  }
}
