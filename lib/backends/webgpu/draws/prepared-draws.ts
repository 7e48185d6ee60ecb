/** Finds the prepared draw of each batch. Most batches of a setup share one. */
import type { Bound, Setup, VertexInput } from '../../../plan/plan.js';
import type { Batch } from '../../../merge/batch.js';
import { vertexLayoutOf, type PreparedDraw } from './prepared-draw.js';
import type { Gpu } from '../gpu.js';
import { keyOf } from '../pipelines/keys.js';
import { gainsByUnrolling } from './swiftshader.js';
import { resourcesKey } from '../pipelines/compiled-shaders.js';
import type { VertexLayout } from '../pipelines/vertex-layout.js';

/** An input's layout when nothing is merged or unrolled. Inputs with one `format` fit the same pipelines. */
export interface InputLayout {
  readonly layout: VertexLayout;
  readonly format: number;
}

interface SharedDraw {
  readonly draw: PreparedDraw;
  readonly topology: Batch['topology'];
  readonly inputFormat: number;
  readonly resourcesFormat: number;
}

interface SetupDraws {
  readonly shared: SharedDraw[];
  /** By their resources, and then by all else that they depend on. */
  readonly others: Map<Bound['resources'], Map<string, PreparedDraw>>;
}

/** The loose segments of a pass share one, since kept lists and queries may split them finely. */
export type DrawsBySetup = Map<Setup, SetupDraws>;

/** What is known of inputs and resource lists. They last from submit to submit. */
export class Formats {
  readonly #inputs = new WeakMap<VertexInput, InputLayout>();
  readonly #resources = new WeakMap<Bound['resources'], number>();

  constructor(private readonly gpu: Gpu) {}

  ofInput(batch: Batch): InputLayout {
    const { input } = batch;
    let known = this.#inputs.get(input);
    if (known) return known;
    const layout = vertexLayoutOf(this.gpu, batch, this.gpu.device.limits.maxVertexBuffers);
    known = { layout, format: keyOf([layout.codeKey, layout.pipelineKey, input.indices?.format]) };
    this.#inputs.set(input, known);
    return known;
  }

  ofResources({ setup, resources }: Batch): number {
    let format = this.#resources.get(resources);
    if (format === undefined)
      this.#resources.set(
        resources,
        (format = keyOf(resourcesKey(this.gpu, { code: setup.code, resources }))),
      );
    return format;
  }
}

/** The prepared draws of one segment, for one kind of target. */
export class PreparedDraws {
  /** Each once. */
  readonly all = new Set<PreparedDraw>();
  /** These two have an item for each batch. */
  readonly draws: PreparedDraw[] = [];
  readonly layouts: VertexLayout[] = [];

  constructor(
    private readonly gpu: Gpu,
    private readonly formats: Formats,
    private readonly bySetup: DrawsBySetup,
  ) {}

  /** Adds the segment's next batch. `create` makes a draw if none fits. */
  add(batch: Batch, create: (batch: Batch) => PreparedDraw): void {
    let ofSetup = this.bySetup.get(batch.setup);
    if (!ofSetup) this.bySetup.set(batch.setup, (ofSetup = { shared: [], others: new Map() }));
    const gains = gainsByUnrolling(this.gpu, batch);
    const input = batch.merged || batch.indirect || gains ? undefined : this.formats.ofInput(batch);
    const draw =
      (input && this.#findShared(ofSetup, batch, input)) ??
      this.#findOther(ofSetup, batch, gains, input, create);
    if (draw !== this.draws.at(-1)) this.all.add(draw);
    this.draws.push(draw);
    this.layouts.push(draw.isShared && input ? input.layout : draw.layout);
  }

  #findShared(
    { shared }: SetupDraws,
    batch: Batch,
    { format }: InputLayout,
  ): PreparedDraw | undefined {
    const resourcesFormat = this.formats.ofResources(batch);
    for (let index = 0; index < shared.length; index++) {
      const one = shared[index];
      if (
        one.inputFormat === format &&
        one.resourcesFormat === resourcesFormat &&
        one.topology === batch.topology
      )
        return one.draw;
    }
    return undefined;
  }

  #findOther(
    { shared, others }: SetupDraws,
    batch: Batch,
    gains: boolean,
    input: InputLayout | undefined,
    create: (batch: Batch) => PreparedDraw,
  ): PreparedDraw {
    const { merged, topology, first, count, viewport, indirect, resources } = batch;
    const counts = indirect
      ? `${indirect.buffer.storage.id} ${indirect.offset}`
      : `${first} ${count}`;
    const key = `${merged?.id} ${gains} ${topology} ${counts} ${viewport} ${batch.input.key}`;
    const byKey = others.get(resources) ?? new Map<string, PreparedDraw>();
    const known = byKey.get(key);
    if (known) return known;
    const draw = create(batch);
    if (draw.isShared && input)
      shared.push({
        draw,
        topology,
        inputFormat: input.format,
        resourcesFormat: this.formats.ofResources(batch),
      });
    else others.set(resources, byKey.set(key, draw));
    return draw;
  }
}
