/** WebGPU adapters and devices in Node, from Dawn (npm `webgpu`). No global is set. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import * as z from 'zod/mini';
import { options, parse } from '../schema.js';
import { driverAdvice, whyNoAdapter } from './advice.js';
import { processWide, withEnvironment } from './environment.js';
import { importPeer, unavailable } from './peers.js';
import {
  driverInEnvironment,
  driversToTry,
  driverVariables,
  preloadLoader,
  softwareDrivers,
  type Driver,
} from './vulkan-drivers.js';

const adapterOptions = options({
  /** The manifest (ICD JSON file) of the one Vulkan driver to use. By default one is found. */
  driver: z.optional(z.string()),
  /** Takes only a software driver, even if there is a GPU. */
  software: z.optional(z.boolean()),
});

/** Which driver to use. */
export type NodeAdapterOptions = z.input<typeof adapterOptions>;

/** An adapter, good for one device. */
export interface NodeAdapter {
  readonly adapter: GPUAdapter;
  /** The GPU and its driver, for people to read. */
  readonly description: string;
  /** The driver's manifest, unless the system chose the driver. */
  readonly manifest: Driver;
  /** True when the CPU does the drawing. */
  readonly software: boolean;
  /** Lets the adapter be collected. Call it after its device is destroyed. */
  release(): void;
}

/** A device, and the way to free it. */
export interface NodeDevice {
  readonly device: GPUDevice;
  /** Frees the device and all that it holds. A second call does nothing. */
  destroy(): void;
}

interface Dawn {
  create(flags: string[]): GPU;
}

const inUse = new Set<GPUAdapter>();

function adapterFrom(dawn: Dawn, driver: Driver): Promise<GPUAdapter | null> {
  // One instance of Dawn for each driver, never dropped: collecting an instance while anything that
  // came from it is at work crashes the process. An idle one does not keep Node alive.
  const instances = processWide('dawn-instances', new Map<Driver, GPU>());
  preloadLoader(isMainThread ? driver : undefined);
  // Dawn looks for drivers during the call itself, before it gives its promise.
  return withEnvironment(driver === undefined ? {} : driverVariables(driver), async () => {
    const gpu = instances.get(driver) ?? dawn.create([]);
    instances.set(driver, gpu);
    return gpu.requestAdapter({ powerPreference: 'high-performance' });
  });
}

function candidates(driver: Driver, software: boolean): Iterable<Driver> {
  if (driver !== undefined) return [driver];
  if (!software) return driversToTry();
  if (isMainThread) return softwareDrivers();
  return driverInEnvironment() ? [undefined] : [];
}

/** Finds a real GPU if there is one, else a software driver. Each call gives a new adapter. */
export async function requestNodeAdapter(settings: NodeAdapterOptions = {}): Promise<NodeAdapter> {
  const { driver: given, software = false } = parse(adapterOptions, settings, 'requestNodeAdapter');
  const driver = given === undefined ? undefined : resolve(given);
  const dawn = await importPeer<Dawn>('webgpu', 'WebGPU');
  if (driver !== undefined && !existsSync(driver)) {
    throw unavailable(
      `there is no Vulkan driver at ${driver}; name an ICD JSON file, or leave it out to have ` +
        `one found; ${driverAdvice()}`,
    );
  }
  for (const candidate of candidates(driver, software)) {
    const adapter = await adapterFrom(dawn, candidate);
    if (!adapter) continue;
    const { device, description, isFallbackAdapter } = adapter.info;
    const isSoftware = isFallbackAdapter || /swiftshader|llvmpipe|basic-render/i.test(device);
    if (software && !isSoftware) continue;
    inUse.add(adapter);
    return {
      adapter,
      description: `${device} (${description})`,
      manifest: candidate,
      software: isSoftware,
      release: () => void inUse.delete(adapter),
    };
  }
  throw unavailable(whyNoAdapter(driver, software));
}

/** A device with the default features and limits, on the adapter of `requestNodeAdapter`. */
export async function requestNodeDevice(settings: NodeAdapterOptions = {}): Promise<NodeDevice> {
  const { adapter, description, release } = await requestNodeAdapter(settings);
  const device = await adapter.requestDevice().catch((error: Error) => {
    release();
    const reason = `${description} gave no device (${error.message}); destroy unused backends`;
    throw unavailable(reason, error);
  });
  const destroy = (): void => {
    device.destroy();
    release();
  };
  return { device, destroy };
}
