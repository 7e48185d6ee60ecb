/** Takes command lists through planning and merging to a device, and keeps what lasts between them. */
import type { Commands } from '../../commands/command.js';
import type { DeviceStep, Plan, Segment, Step } from '../../plan/plan.js';
import { isEmpty } from '../../commands/region.js';
import { withDiscards } from '../../plan/discards.js';
import { createPlan } from '../../plan/index.js';
import { KeptLists } from '../../plan/draws/kept-lists.js';
import { Rows } from '../../plan/rows.js';
import { staleMipmaps, writtenBy } from '../../plan/written.js';
import { at } from '../../errors.js';
import type { MergeTarget } from '../../merge/batch.js';
import { Merger } from '../../merge/index.js';
import { DEFAULT_CACHE_BYTES, type BackendOptions } from './backend.js';
import type { CanvasOptions } from './canvas-options.js';
import { Cache, trimToBudget, type Unused } from './cache.js';
import type { Device } from './device.js';
import { Residency } from './residency.js';

function doesNothing(step: DeviceStep): boolean {
  switch (step.kind) {
    case 'writeBuffer':
      return step.data.byteLength === 0;
    case 'copyBuffer':
      return step.byteLength === 0;
    case 'writeTexture':
      return isEmpty(step.region);
    case 'copyTexture':
      return isEmpty(step.from);
    case 'transform':
      return step.count === 0;
    case 'dispatch':
      return step.workgroups?.includes(0) ?? false;
    case 'pass':
    case 'invalidate':
      return false;
  }
}

function deviceSteps(steps: readonly Step[]): DeviceStep[] {
  return steps
    .flatMap((step) => (step.kind === 'blit' ? step.steps : [step]))
    .filter((step) => !doesNothing(step));
}

function segmentsOf(steps: readonly Step[]): Segment[] {
  const parts = steps.flatMap((step) => (step.kind === 'pass' ? step.parts : []));
  return parts.map(({ segment }) => segment);
}

export class Runner {
  readonly residency: Residency;
  readonly merger: Merger;
  readonly #device: () => Device<unknown, unknown, string>;
  readonly #cacheBytes: number;
  readonly #keepsCanvas: boolean;
  readonly #rows = new Rows();
  readonly #caches: Cache<never, never>[] = [];
  #lists = new KeptLists();

  /** The device comes as a function, because it is made from the host that this runner serves. */
  constructor(
    device: () => Device<unknown, unknown, string>,
    options: BackendOptions & CanvasOptions,
  ) {
    this.#device = device;
    const target = (): MergeTarget => ({
      ...device().mergeSupport,
      capabilities: device().capabilities,
    });
    this.merger = new Merger(target, options.optimize ?? true);
    this.#cacheBytes = options.cacheBytes ?? DEFAULT_CACHE_BYTES;
    this.#keepsCanvas = options.keepContents ?? true;
    this.residency = new Residency(device);
  }

  cache<Key, Item>(
    dispose?: (item: Item) => void,
    bytesOf?: (item: Item) => number,
  ): Cache<Key, Item> {
    const cache = new Cache<Key, Item>(dispose, bytesOf);
    this.#caches.push(cache as unknown as Cache<never, never>);
    return cache;
  }

  /** The plan holds until the next one. With `apart` it leaves no trace in the work kept on lists. */
  plan(commands: Commands, apart = false): Plan {
    const device = this.#device();
    this.#rows.clear();
    return createPlan(commands, {
      capabilities: device.capabilities,
      surface: device.surface(),
      contents: this.residency.contents,
      rows: this.#rows,
      lists: apart ? new KeptLists() : this.#lists,
    });
  }

  drawCalls(steps: readonly Step[]): number {
    return this.merger.drawCallsOf(segmentsOf(steps));
  }

  /** Runs a plan, inside the device's session. */
  run(plan: Plan): void {
    const device = this.#device();
    const { residency } = this;
    const steps = withDiscards(deviceSteps(plan.steps), this.#keepsCanvas);
    this.#prepare(steps);
    for (const resource of plan.resources) residency.ensure(resource);
    for (const step of steps) {
      const written = writtenBy(step);
      for (const resource of written) residency.markWritten(resource);
      residency.contents.apply(step);
      at(step.place, () => device.execute(step));
      for (const texture of staleMipmaps(step, written)) device.generateMipmaps(texture);
    }
  }

  /** Starts to compile what a plan needs, inside the device's session. Gives nothing once all is compiled. */
  compile(plan: Plan): Promise<unknown> | undefined {
    const work = (): void => this.#prepare(deviceSteps(plan.steps));
    for (const cache of this.#caches) cache.isPreparing = true;
    try {
      return this.#device().inBackground?.(work);
    } finally {
      for (const cache of this.#caches) cache.isPreparing = false;
    }
  }

  #prepare(steps: readonly DeviceStep[]): void {
    const segments = segmentsOf(steps);
    // Merging adds rows, so it must be over before the device uploads any.
    for (const segment of segments) this.merger.batchesOf(segment);
    for (let refusal; (refusal = this.#device().prepare(steps));)
      this.merger.refuse(refusal, segments);
  }

  /** Frees a plan's scratch textures, once the device has handed its work over. */
  tidy({ steps }: Plan): void {
    for (const step of steps) {
      if (step.kind === 'blit') step.scratch.forEach((texture) => this.residency.release(texture));
    }
  }

  /** Ends a submit. */
  age(): void {
    const unused: Unused[] = [];
    this.residency.age(unused);
    for (const cache of this.#caches) cache.age(unused);
    trimToBudget(unused, this.#cacheBytes);
  }

  /** Forgets all that is on the device, and gives the resources whose contents went with it. */
  clear(): Plan['resources'] {
    for (const cache of this.#caches) cache.clear();
    this.#lists = new KeptLists();
    return this.residency.clear();
  }
}
