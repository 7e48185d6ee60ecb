/** Gathers draws into runs. `addDraw` is the inner loop of every submit. */
import type { Buffer } from '../../descriptors/buffer.js';
import { Model } from '../../descriptors/model.js';
import type { Packed } from '../../descriptors/uniforms/pack.js';
import { show } from '../../wording.js';
import type { Contents } from '../contents.js';
import type { DrawEach } from '../draw-each.js';
import type { Draw } from '../draw.js';
import type { Resource, Run, Segment, Setup } from '../plan.js';
import { writeNumbers, type Rows } from '../rows.js';
import { writtenStorage } from '../written.js';
import { findVariant, fits, type DrawScope, type Variant } from './draw-scope.js';
import { folded, isKin } from './folding.js';
import { Problems } from './problems.js';
import type { Scope } from './scope.js';
import { prepare, type Destination, type Drawn } from './setup.js';

/** `draw 12 "bunny"`, counted from 0 within the pass. */
export function drawPlace(index: number, label: string | undefined): string {
  return label === undefined ? `draw ${index}` : `draw ${index} ${show(label)}`;
}

/** What a retained segment's checks relied on, beside its list. */
export interface Reliance {
  readonly resources: Set<Resource>;
  readonly indices: Map<Buffer, Contents>;
  /** Whether it holds values from outside the list, and so cannot be kept. */
  hasOuterValues?: boolean;
}

export class SegmentBuilder {
  /** The number in the pass of the next draw. */
  next: number;
  readonly #destination: Destination;
  readonly #rows: Rows;
  readonly #reliance: Reliance | undefined;
  readonly #firstDraw: number;
  #runs: Run[] = [];
  #written: Resource[] = [];
  #last: Run | undefined;
  /** The previous draw's model, scope and variant, which the next one most often has too. */
  #lastModel: Model | undefined;
  #lastScope: DrawScope | undefined;
  #lastVariant: Variant | undefined;
  /** The first of the latest models that differ only in their uniforms. */
  #eldest: Model | undefined;

  /** With `reliance`, its segments are retained. Their draws are numbered from `firstDraw`. */
  constructor(destination: Destination, rows: Rows, firstDraw: number, reliance?: Reliance) {
    this.#destination = destination;
    this.#rows = rows;
    this.#reliance = reliance;
    this.#firstDraw = this.next = firstDraw;
  }

  /** `lent` are the values of a scope that lies between `scope` and the draw. */
  addDraw(draw: Draw, scope: DrawScope, lent?: Packed): void {
    const drawn = draw.model === this.#eldest && !lent ? draw : this.#fold(draw, lent);
    const setup = this.#setupOf(drawn, scope, 1);
    if (setup) {
      const { layout, numbers } = drawn.packed;
      const offset = this.#rows.reserve(layout.stride);
      writeNumbers(this.#rows, offset, layout, numbers);
      this.#extend(setup, offset, 1);
    }
    this.next++;
  }

  addDrawEach({ model, draws, layout, words }: DrawEach, scope: DrawScope): void {
    const packed = { layout, numbers: [], resources: [], rejected: [], parts: [] };
    const setup = this.#setupOf({ model, packed, overrides: undefined }, scope, draws);
    if (setup) {
      const offset = this.#rows.reserve(words.length);
      this.#rows.words.set(words, offset);
      this.#extend(setup, offset, draws);
    }
    this.next += draws;
  }

  /** Ends the segment so far. Undefined if it has no draw. */
  take(): Segment | undefined {
    if (this.#runs.length === 0) return undefined;
    const segment = {
      runs: this.#runs,
      rows: this.#rows,
      retained: this.#reliance !== undefined,
      written: this.#written,
    };
    [this.#runs, this.#written, this.#last] = [[], [], undefined];
    return segment;
  }

  #fold(draw: Draw, lent: Packed | undefined): Drawn {
    const { model, overrides } = draw;
    let { packed } = draw;
    const eldest = this.#eldest;
    if (eldest && model !== eldest && packed.parts.length === 0 && isKin(model, eldest))
      packed = folded(Model.packedOf(model), packed);
    else this.#eldest = model;
    if (lent) packed = folded(lent, packed);
    const isAsGiven = packed === draw.packed;
    return isAsGiven ? draw : { model: this.#eldest as Model, packed, overrides };
  }

  #extend(setup: Setup, offset: number, length: number): void {
    const last = this.#last;
    const index = this.next - this.#firstDraw;
    if (last?.setup === setup && last.index + last.length === index) {
      last.length += length;
      return;
    }
    this.#runs.push((this.#last = { setup, offset, length, index }));
    if (setup.code.table.storage.length > 0) this.#written.push(...writtenStorage(setup));
  }

  #setupOf(drawn: Drawn, scope: DrawScope, draws: number): Setup | undefined {
    const { model, packed, overrides } = drawn;
    if (packed.rejected.length + packed.parts.length > 0)
      return this.#prepare(drawn, scope.scope, draws);
    let variant = this.#lastVariant;
    if (variant && model === this.#lastModel && scope === this.#lastScope && fits(variant, drawn))
      return variant.setup;
    const newest = scope.variants?.get(model);
    variant = findVariant(newest, drawn);
    if (!variant) {
      const setup = this.#prepare(drawn, scope.scope, draws);
      if (!setup) return undefined;
      variant = { setup, resources: packed.resources, overrides, older: newest };
      scope.variants?.set(model, variant);
    }
    this.#lastModel = model;
    this.#lastScope = scope;
    this.#lastVariant = variant;
    return variant.setup;
  }

  #prepare(drawn: Drawn, scope: Scope, draws: number): Setup | undefined {
    const { context, place } = this.#destination;
    const problems = new Problems();
    const prepared = prepare(drawn, scope, this.#destination, problems);
    for (const error of problems.found)
      context.report(`${place} > ${drawPlace(this.next, drawn.model.label)}`, error);
    if (prepared === 'pending') context.pending += draws;
    if (typeof prepared !== 'object') return undefined;
    const { setup, resources, indexContents } = prepared;
    if (!this.#reliance) return setup;
    this.#reliance.hasOuterValues ||= prepared.hasOuterValues;
    for (const resource of resources) this.#reliance.resources.add(resource);
    if (setup.input.indices && indexContents)
      this.#reliance.indices.set(setup.input.indices.buffer, indexContents);
    return setup;
  }
}
