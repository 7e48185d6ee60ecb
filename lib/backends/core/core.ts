/** What a backend does with a submit, and with its device's loss. */
import { toChildren, type Commands } from '../../commands/command.js';
import { DrawlistError, withNewStack } from '../../errors.js';
import type { Plan, Resource } from '../../plan/plan.js';
import { Answers } from './answers.js';
import type { BackendOptions, SubmitResult } from './backend.js';
import { logDraws, shaderLog } from './debug.js';
import type { AnyDevice, Host } from './device.js';
import { Health } from './health.js';
import { resourcesIn } from './owned.js';
import { Runner } from './runner.js';
import { tell } from './tell.js';

/** Sees what a backend has accepted, before merging. The recorder is one. */
export interface Observer {
  submitted(plan: Plan): void;
  released(resources: readonly Resource[]): void;
}

function loadsOf(commands: Commands): Promise<unknown>[] {
  const dynamic = resourcesIn(commands).filter((one) => one.kind === 'dynamic-texture');
  return dynamic.filter(({ isLoading }) => isLoading).map(({ ready }) => ready);
}

export class Core {
  readonly health = new Health();
  readonly answers = new Answers();
  readonly runner: Runner;
  readonly device: AnyDevice;
  #isDestroyed = false;
  #losses = 0;

  constructor(
    createDevice: (host: Host<unknown, unknown>) => AnyDevice,
    private readonly options: BackendOptions,
    private readonly observer?: Observer,
  ) {
    this.runner = new Runner(() => this.device, options);
    this.device = createDevice(this.#host());
  }

  submit(commands: Commands): SubmitResult {
    this.#poll();
    this.health.check();
    return this.#carryOut(commands);
  }

  #carryOut(commands: Commands): SubmitResult {
    const { runner, health } = this;
    const plan = runner.plan(commands);
    if (health.isLost) {
      const kept = toChildren(commands).commands;
      health.hold(() => this.#carryOut(kept));
    } else {
      this.answers.collect(() => runner.run(plan));
      runner.age();
      if (this.options.logDraws) logDraws(this.options, plan);
      this.observer?.submitted(plan);
    }
    return { draws: plan.draws, drawCalls: runner.drawCalls(plan), pending: plan.pending };
  }

  /**
   * Each round plans afresh, since submits may come between. A further round is needed when a texture
   * has loaded, or when the driver has refused a merged shader.
   */
  async prepare(given: Commands): Promise<void> {
    const losses = this.#losses;
    let commands = given;
    // After a loss, `guard` has rejected already.
    while (losses === this.#losses) {
      this.health.check();
      const plan = this.runner.plan(commands, true);
      // The caller may change its arrays in the meantime.
      commands = toChildren(commands).commands;
      const compiling = this.runner.compile(plan);
      const loading = plan.pending > 0 ? loadsOf(commands) : [];
      if (!compiling && loading.length === 0) return;
      // A texture that failed to load is an error of the next plan, which knows its place.
      await (compiling ?? Promise.race(loading).catch(() => {}));
      this.#poll();
    }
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
    this.observer?.released(resources);
  }

  destroy(): void {
    if (this.#isDestroyed) return;
    this.#isDestroyed = true;
    const reason = 'this backend has been destroyed; create a new one';
    this.health.end(new DrawlistError('destroyed', reason));
    this.runner.clear();
    this.device.destroy();
  }

  #poll(): void {
    if (!this.health.isOver) this.device.poll?.();
  }

  #lose(reason: string): void {
    if (this.health.isLost || this.health.isOver) return;
    this.#losses++;
    this.health.lose(reason);
    this.answers.clear();
    const lost = this.runner.clear();
    tell(() => this.options.onLoss?.({ reason, lost }));
  }

  #host(): Host<unknown, unknown> {
    const { runner, health } = this;
    const { residency } = runner;
    return {
      ...shaderLog(this.options),
      buffer: (buffer) => residency.of(buffer),
      texture: (texture) => residency.of(texture),
      contents: (buffer) => residency.contents.of(buffer),
      learn: (buffer, bytes) => residency.contents.write(buffer, 0, bytes),
      batches: (segment) => runner.merger.batchesOf(segment),
      cache: (dispose, bytesOf) => runner.cache(dispose, bytesOf),
      measured: (step, measuring) => this.answers.add(step, measuring),
      unallocated: (resource, handle) => {
        if (residency.of(resource)?.handle === handle) residency.release(resource);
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
