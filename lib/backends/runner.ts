/** Takes command lists through resolve and the optimiser to a device, and keeps what lasts between them. */
import type { Commands } from '../commands/command.js';
import { drawCallsOf, optimise, withoutRefused, type Batch } from '../commands/optimise.js';
import type { DeviceStep, Plan, Segment, Step } from '../commands/plan.js';
import { isEmpty } from '../commands/region.js';
import { resolve } from '../commands/resolve/index.js';
import { RetainedLists } from '../commands/resolve/retained.js';
import { Rows } from '../commands/rows.js';
import { staleMipmaps, writtenBy } from '../commands/written.js';
import { at } from '../errors.js';
import { DEFAULT_CACHE_BYTES, type BackendOptions } from './backend.js';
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
    default:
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
  readonly #device: () => Device<unknown, unknown>;
  readonly #merging: boolean;
  readonly #cacheBytes: number;
  readonly #rows = new Rows();
  readonly #caches: Cache<never, never>[] = [];
  readonly #batches = new WeakMap<Segment, readonly Batch[]>();
  #lists = new RetainedLists();

  /** The device comes as a function, because it is made from the host that this runner serves. */
  constructor(device: () => Device<unknown, unknown>, options: BackendOptions) {
    this.#device = device;
    this.#merging = options.optimize ?? true;
    this.#cacheBytes = options.cacheBytes ?? DEFAULT_CACHE_BYTES;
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

  batches(segment: Segment): readonly Batch[] {
    let batches = this.#batches.get(segment);
    if (!batches)
      this.#batches.set(
        segment,
        (batches = optimise(segment, this.#device().capabilities, this.#merging)),
      );
    return batches;
  }

  /** The plan holds until the next one. With `apart` it leaves no trace in the work kept on lists. */
  plan(commands: Commands, apart = false): Plan {
    const device = this.#device();
    this.#rows.clear();
    return resolve(commands, {
      capabilities: device.capabilities,
      surface: device.surface(),
      contents: this.residency.contents,
      rows: this.#rows,
      lists: apart ? new RetainedLists() : this.#lists,
    });
  }

  drawCalls(steps: readonly Step[]): number {
    return segmentsOf(steps).reduce((sum, segment) => sum + drawCallsOf(this.batches(segment)), 0);
  }

  /** Runs a plan, inside the device's session. */
  run(plan: Plan): void {
    const device = this.#device();
    const { residency } = this;
    const steps = deviceSteps(plan.steps);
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

  #prepare(steps: readonly DeviceStep[]): void {
    const segments = segmentsOf(steps);
    // Merging adds rows, so it must be over before the device uploads any.
    for (const segment of segments) this.batches(segment);
    try {
      this.#device().prepare(steps);
    } catch (error) {
      if (segments.filter((segment) => this.#unmerge(segment)).length === 0) throw error;
      this.#prepare(steps);
    }
  }

  /** Gives whether the segment had a merged shader that the driver has refused. */
  #unmerge(segment: Segment): boolean {
    const before = this.batches(segment);
    const after = withoutRefused(before);
    this.#batches.set(segment, after);
    return after !== before;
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
    this.#lists = new RetainedLists();
    return this.residency.clear();
  }
}
