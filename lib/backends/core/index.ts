/**
 * The one implementation of `Backend`. Validation, merging, lifetimes, memory accounting and recovery
 * from loss happen here, the same for every device.
 */
import { commandsIn, toChildren, type Commands } from '../../commands/command.js';
import { imageSchema, loadedImage } from '../../commands/region.js';
import type { Plan, Resource } from '../../plan/plan.js';
import { needWithin } from '../../plan/capabilities.js';
import { findWarnings } from '../../plan/warnings.js';
import { bufferSchema } from '../../descriptors/buffer.js';
import { querySchema, type Query } from '../../descriptors/query.js';
import { sizeSchema } from '../../descriptors/texture-shape.js';
import { at, DrawlistError, fromCaller, withNewStack } from '../../errors.js';
import { parse } from '../../schema.js';
import { Answers } from './answers.js';
import {
  readBufferSchema,
  readPixelsSchema,
  type Backend,
  type BackendOptions,
  type BackendExtras,
  type BuiltInType,
  type QueryAnswer,
  type SubmitResult,
} from './backend.js';
import { logDraws, shaderLog } from './debug.js';
import type { Device, Host, Resident } from './device.js';
import { Health } from './health.js';
import { releasedBy, resourcesIn } from './owned.js';
import { Reader } from './reader.js';
import { Runner } from './runner.js';
import { tell } from './tell.js';

/** Sees what a backend has accepted, before merging. The recorder is one. */
export interface Observer {
  submitted(plan: Plan): void;
  released(resources: readonly Resource[]): void;
}

function loadsOf(commands: Commands): Promise<unknown>[] {
  return resourcesIn(commands).flatMap((one) =>
    one.kind === 'dynamic-texture' && one.isLoading ? [one.ready] : [],
  );
}

class Core {
  readonly health = new Health();
  readonly answers = new Answers();
  readonly runner: Runner;
  readonly device: Device<unknown, unknown, string>;
  readonly reader: Reader;
  readonly #options: BackendOptions;
  readonly #observer: Observer | undefined;
  #isDestroyed = false;
  #losses = 0;

  constructor(
    createDevice: (host: Host<unknown, unknown>) => Device<unknown, unknown, string>,
    options: BackendOptions,
    observer?: Observer,
  ) {
    this.#options = options;
    this.#observer = observer;
    this.runner = new Runner(() => this.device, options);
    this.device = createDevice(this.#host());
    this.reader = new Reader(this.device, this.runner, (plan) => this.#run(plan));
  }

  submit(commands: Commands): SubmitResult {
    this.#poll();
    this.health.check();
    return this.#carryOut(commands);
  }

  #carryOut(commands: Commands): SubmitResult {
    const { runner, health } = this;
    const plan = runner.plan(commands);
    const result = (): SubmitResult => ({
      draws: plan.draws,
      drawCalls: runner.drawCalls(plan.steps),
      pending: plan.pending,
    });
    if (health.isLost) {
      const kept = toChildren(commands).commands;
      health.hold(() => this.#carryOut(kept));
      return result();
    }
    this.answers.collect(() => this.#run(plan));
    runner.age();
    if (this.#options.logDraws) logDraws(this.#options, plan);
    this.#observer?.submitted(plan);
    return result();
  }

  /**
   * Each round plans afresh, since submits may come between. A further round is needed when a texture
   * has loaded, or when the driver has refused a merged shader.
   */
  async prepare(given: Commands): Promise<void> {
    const { device, runner, health } = this;
    const losses = this.#losses;
    let commands = given;
    // After a loss, `guard` has rejected already.
    while (losses === this.#losses) {
      health.check();
      const plan = runner.plan(commands, true);
      // The caller may change its arrays in the meantime.
      commands = toChildren(commands).commands;
      const compiling = device.session(() => runner.compile(plan));
      const loading = plan.pending > 0 ? loadsOf(commands) : [];
      if (!compiling && loading.length === 0) return;
      // A texture that failed to load is an error of the next plan, which knows its place.
      await (compiling ?? Promise.race(loading).catch(() => {}));
      this.#poll();
    }
  }

  resize(width: number, height: number): void {
    const { device } = this;
    this.health.checkAlive();
    needWithin(device.capabilities, 'maxTextureSize', Math.max(width, height), 'the longer side');
    const old = device.surface();
    if (old.width !== width || old.height !== height) device.resize(width, height);
  }

  async guard<T>(work: () => Promise<T>): Promise<T> {
    this.#poll();
    try {
      const result = await this.health.guard(work);
      await this.runner.residency.collector.settle();
      return result;
    } catch (error) {
      throw withNewStack(error);
    }
  }

  /** In the place of `guard`, for a read that cannot wait for recovery. */
  checkNow(): void {
    this.#poll();
    this.health.check();
    if (this.health.isLost)
      throw new DrawlistError('context-lost', 'the context is lost; await backend.finish() first');
  }

  release(resources: readonly Resource[]): void {
    this.health.checkAlive();
    if (this.health.isLost) return this.health.hold(() => this.release(resources));
    for (const resource of resources) this.runner.residency.release(resource);
    this.#observer?.released(resources);
  }

  destroy(): void {
    if (this.#isDestroyed) return;
    this.#isDestroyed = true;
    this.health.end(
      new DrawlistError('destroyed', 'this backend has been destroyed; create a new one'),
    );
    this.runner.clear();
    this.device.destroy();
  }

  #poll(): void {
    if (!this.health.isOver) this.device.poll?.();
  }

  #run(plan: Plan): void {
    try {
      this.device.session(() => this.runner.run(plan));
    } finally {
      this.runner.tidy(plan);
    }
  }

  #lose(reason: string): void {
    if (this.health.isLost || this.health.isOver) return;
    this.#losses++;
    this.health.lose(reason);
    this.answers.clear();
    const lost = this.runner.clear();
    tell(() => this.#options.onLoss?.({ reason, lost }));
  }

  #host(): Host<unknown, unknown> {
    const { runner, health } = this;
    const { residency } = runner;
    const resident = (resource: Resource): Resident<unknown> => residency.of(resource);
    return {
      ...shaderLog(this.#options),
      buffer: resident,
      texture: resident,
      contents: (buffer) => residency.contents.of(buffer),
      learn: (buffer, bytes) => residency.contents.write(buffer, 0, bytes),
      batches: (segment) => runner.merger.batchesOf(segment),
      cache: (dispose, bytesOf) => runner.cache(dispose, bytesOf),
      measured: (step, measuring) => this.answers.add(step, measuring),
      unallocated: (resource, handle) => {
        if (residency.holds(resource, handle)) residency.release(resource);
      },
      failed: (error) => {
        health.fail(error);
        if (!health.isOver) residency.distrust();
      },
      lost: (reason) => this.#lose(reason),
      restored: (error) => {
        if (health.isOver) return;
        if (error) health.end(error);
        else health.recover();
      },
    };
  }
}

/** Makes a backend of a device. `options` have been checked. */
export function backendOn<BufferHandle, TextureHandle, Type extends string = BuiltInType>(
  createDevice: (
    host: Host<BufferHandle, TextureHandle>,
  ) => Device<BufferHandle, TextureHandle, Type>,
  options: BackendOptions,
  observer?: Observer,
): Backend<Type> & BackendExtras {
  const core = new Core(
    (host) => createDevice(host as Host<BufferHandle, TextureHandle>),
    options,
    observer,
  );
  const { device, runner, health, reader } = core;
  return {
    type: device.type as Type,
    memory: runner.residency.memory,
    get capabilities() {
      return device.capabilities;
    },
    get size() {
      health.checkAlive();
      const { width, height } = device.surface();
      return { width, height };
    },
    samples: device.surface().samples,
    get isLost() {
      return health.isLost;
    },
    submit: (...rest) => fromCaller(() => core.submit(commandsIn(rest))),
    prepare: (...rest) => core.guard(() => core.prepare(commandsIn(rest))),
    async readPixels(source, given = {}) {
      const checked = parse(readPixelsSchema, given, 'readPixels');
      const image =
        source === null || source === undefined ? null : parse(imageSchema, source, 'readPixels');
      if (image?.kind === 'dynamic-texture' && image.isLoading) await image.ready;
      const loaded = image?.kind === 'dynamic-texture' ? image.texture : image;
      return core.guard(() => reader.pixels(loaded, checked));
    },
    async readBuffer(given, range = {}) {
      const buffer = parse(bufferSchema, given, 'readBuffer');
      const checked = parse(readBufferSchema, range, 'readBuffer');
      return core.guard(() => reader.bytes(buffer, checked));
    },
    readPixelsSync(source, given = {}) {
      const image =
        source === null || source === undefined ? null : loadedImage(source, 'readPixelsSync');
      const checked = parse(readPixelsSchema, given, 'readPixelsSync');
      core.checkNow();
      return reader.pixelsSync(image, checked);
    },
    readBufferSync(given, range = {}) {
      const buffer = parse(bufferSchema, given, 'readBufferSync');
      const checked = parse(readBufferSchema, range, 'readBufferSync');
      core.checkNow();
      return reader.bytesSync(buffer, checked);
    },
    resize: (width, height) =>
      at('resize', () =>
        core.resize(parse(sizeSchema, width, 'width'), parse(sizeSchema, height, 'height')),
      ),
    async readQuery<Type extends Query['type']>(query: Query<Type>) {
      parse(querySchema(), query, 'readQuery');
      return core.guard(() => core.answers.read(query)) as Promise<QueryAnswer<Type>>;
    },
    finish: () => core.guard(() => device.finish()),
    explain(...rest) {
      const commands = commandsIn(rest);
      health.checkAlive();
      const plan = fromCaller(() => runner.plan(commands, true));
      const warnings = findWarnings(commands, plan).map((one) => ({
        ...one,
        draws: 0,
        drawCalls: 0,
      }));
      return [...runner.merger.explain(plan), ...warnings];
    },
    release: (...descriptors) => core.release(descriptors.flatMap(releasedBy)),
    destroy: () => core.destroy(),
  };
}
