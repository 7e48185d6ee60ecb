/** Prepares and carries out the steps of a submit on one device. */
import type { DeviceStep } from '../../plan/plan.js';
import { effectsOf } from '../../plan/effects.js';
import type { Buffer } from '../../descriptors/buffer.js';
import type { Storage } from '../../descriptors/value.js';
import { at } from '../../errors.js';
import type { Refusal } from '../../merge/batch.js';
import { copyBuffer, writeBuffer } from './storage/buffers.js';
import {
  prepareDispatch,
  prepareTransform,
  type ComputeStep,
  type PreparedCompute,
} from './compute.js';
import type { Gpu } from './gpu.js';
import { Passes } from './draws/passes.js';
import { resolveDepth } from './storage/resolve-depth.js';
import { ensureStorageUsage, storageTexturesOf } from './storage/storage-usage.js';
import type { GpuSurface } from './storage/surface.js';
import { copyTexture, writeTexture } from './storage/textures.js';

/** Follows which buffers the CPU will know the bytes of, without working the bytes out. */
class Knowledge {
  readonly #changed = new Map<Storage, boolean>();

  constructor(private readonly gpu: Gpu) {}

  readonly knows = (buffer: Buffer): boolean => {
    const changed = this.#changed.get(buffer.storage);
    if (changed !== undefined) return changed;
    const contents = this.gpu.host.contents(buffer);
    return contents.initial || contents.bytes !== undefined;
  };

  #write(buffer: Buffer, byteLength: number, known: boolean): void {
    this.#changed.set(
      buffer.storage,
      known && (byteLength === buffer.byteLength || this.knows(buffer)),
    );
  }

  apply(step: DeviceStep): void {
    switch (step.kind) {
      case 'writeBuffer':
        return this.#write(step.buffer, step.data.byteLength, true);
      case 'copyBuffer':
        return this.#write(step.target, step.byteLength, this.knows(step.source));
      case 'pass':
      case 'transform':
      case 'dispatch':
        for (const { storage } of effectsOf(step).written) this.#changed.set(storage, false);
        return;
      default:
        step.kind satisfies 'writeTexture' | 'copyTexture' | 'invalidate';
    }
  }
}

export class Steps {
  readonly #passes: Passes;
  readonly #runs = new WeakMap<ComputeStep, PreparedCompute>();

  constructor(
    private readonly gpu: Gpu,
    surface: GpuSurface,
  ) {
    this.#passes = new Passes(gpu, surface);
  }

  #prepareStep(step: DeviceStep, { knows }: Knowledge): Refusal | undefined {
    const { gpu } = this;
    switch (step.kind) {
      case 'pass':
        return this.#passes.prepare(step, knows);
      case 'dispatch':
      case 'transform': {
        const run = at(step.place, () =>
          step.kind === 'dispatch' ? prepareDispatch(gpu, step) : prepareTransform(gpu, step),
        );
        this.#runs.set(step, run);
        return undefined;
      }
      case 'writeBuffer':
      case 'writeTexture':
      case 'copyBuffer':
      case 'copyTexture':
      case 'invalidate':
        return undefined;
      default:
        return step satisfies never;
    }
  }

  prepare(steps: readonly DeviceStep[]): Refusal | undefined {
    const { gpu } = this;
    const knowledge = new Knowledge(gpu);
    for (const step of steps) {
      const refusal = this.#prepareStep(step, knowledge);
      if (refusal) return refusal;
      for (const { storage } of storageTexturesOf(step)) gpu.storageTextures.add(storage);
      knowledge.apply(step);
    }
    return undefined;
  }

  execute(step: DeviceStep): void {
    const { gpu } = this;
    for (const texture of storageTexturesOf(step)) ensureStorageUsage(gpu, texture);
    switch (step.kind) {
      case 'pass':
        return this.#passes.execute(step);
      case 'writeBuffer':
        return writeBuffer(gpu, step);
      case 'copyBuffer':
        return copyBuffer(gpu, step);
      case 'writeTexture':
        return writeTexture(gpu, step);
      case 'copyTexture':
        return step.source.samples > 1 ? resolveDepth(gpu, step) : copyTexture(gpu, step);
      case 'dispatch':
      case 'transform':
        return (this.#runs.get(step) as PreparedCompute)();
      case 'invalidate':
        // WebGPU takes the hint as the `discards` of the pass before it.
        return;
      default:
        step satisfies never;
    }
  }
}
