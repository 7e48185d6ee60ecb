/** Takes command lists through planning and merging to a device, and keeps what lasts between them. */
import type { Commands } from '../../commands/command.js';
import { at } from '../../errors.js';
import { Merger } from '../../merge/index.js';
import { withDiscards } from '../../plan/discards.js';
import { KeptLists } from '../../plan/draws/kept-lists.js';
import { effectsOf, staleMipmaps } from '../../plan/effects.js';
import { createPlan } from '../../plan/index.js';
import type { DeviceStep, Plan, Resource, Segment, Step } from '../../plan/plan.js';
import { Rows } from '../../plan/rows.js';
import { DEFAULT_CACHE_BYTES, type BackendOptions } from './backend.js';
import type { CanvasOptions } from './canvas-options.js';
import { Cache, trimToBudget, type Unused } from './cache.js';
import type { AnyDevice } from './device.js';
import { Residency } from './residency.js';

function deviceSteps({ steps }: Plan): DeviceStep[] {
  const all = steps.flatMap((step) => (step.kind === 'blit' ? step.steps : [step]));
  return all.filter((step) => step.kind === 'pass' || !effectsOf(step).isEmpty);
}

function segmentsOf(steps: readonly Step[]): Segment[] {
  const parts = steps.flatMap((step) => (step.kind === 'pass' ? step.parts : []));
  return parts.map(({ segment }) => segment);
}

export class Runner {
  readonly residency: Residency;
  readonly merger: Merger;
  readonly #rows = new Rows();
  readonly #caches: Cache<never, never>[] = [];
  #lists = new KeptLists();

  /** The device comes as a function, because it is made from the host that this runner serves. */
  constructor(
    private readonly device: () => AnyDevice,
    private readonly options: BackendOptions & CanvasOptions,
  ) {
    this.residency = new Residency(device);
    this.merger = new Merger(
      () => ({ ...device().mergeSupport, capabilities: device().capabilities }),
      options.optimize ?? true,
    );
  }

  cache<Key, Item>(...given: ConstructorParameters<typeof Cache<Key, Item>>): Cache<Key, Item> {
    const cache = new Cache<Key, Item>(...given);
    this.#caches.push(cache as unknown as Cache<never, never>);
    return cache;
  }

  /** The plan holds until the next one. With `apart` it leaves no trace in the work kept on lists. */
  plan(commands: Commands, apart = false): Plan {
    const device = this.device();
    this.#rows.clear();
    return createPlan(commands, {
      capabilities: device.capabilities,
      surface: device.surface(),
      contents: this.residency.contents,
      rows: this.#rows,
      lists: apart ? new KeptLists() : this.#lists,
    });
  }

  drawCalls({ steps }: Plan): number {
    return this.merger.drawCallsOf(segmentsOf(steps));
  }

  run(plan: Plan): void {
    try {
      this.device().session(() => this.#execute(plan));
    } finally {
      // The device has handed its work over by now.
      for (const step of plan.steps)
        if (step.kind === 'blit') for (const one of step.scratch) this.residency.release(one);
    }
  }

  /** Starts a read of a resource, or of the surface. */
  read<T>(resource: Resource | undefined, start: () => T): T {
    return this.device().session(() => {
      if (resource) this.residency.ensure(resource);
      return start();
    });
  }

  /** Starts to compile what a plan needs. Gives nothing once all is compiled. */
  compile(plan: Plan): Promise<unknown> | undefined {
    const device = this.device();
    for (const cache of this.#caches) cache.isPreparing = true;
    try {
      return device.session(() => device.inBackground?.(() => this.#prepare(deviceSteps(plan))));
    } finally {
      for (const cache of this.#caches) cache.isPreparing = false;
    }
  }

  #prepare(steps: readonly DeviceStep[]): void {
    const segments = segmentsOf(steps);
    // Merging adds rows, so it must be over before the device uploads any.
    for (const segment of segments) this.merger.batchesOf(segment);
    for (let refusal; (refusal = this.device().prepare(steps));)
      this.merger.refuse(refusal, segments);
  }

  #execute(plan: Plan): void {
    const device = this.device();
    const { residency } = this;
    const steps = withDiscards(deviceSteps(plan), this.options.keepContents ?? true);
    this.#prepare(steps);
    for (const resource of plan.resources) residency.ensure(resource);
    for (const step of steps) {
      const effects = effectsOf(step);
      for (const resource of effects.written) residency.markWritten(resource);
      residency.contents.apply(step);
      at(step.place, () => device.execute(step));
      for (const texture of staleMipmaps(effects)) device.generateMipmaps(texture);
    }
  }

  /** Ends a submit. */
  age(): void {
    const unused: Unused[] = [];
    this.residency.age(unused);
    for (const cache of this.#caches) cache.age(unused);
    trimToBudget(unused, this.options.cacheBytes ?? DEFAULT_CACHE_BYTES);
  }

  /** Forgets all that is on the device, and gives the resources whose contents went with it. */
  clear(): Resource[] {
    for (const cache of this.#caches) cache.clear();
    this.#lists = new KeptLists();
    return this.residency.clear();
  }
}
