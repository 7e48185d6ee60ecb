/** Storage usage turns off a texture's compression on many GPUs, so a texture gets it only on need. */
import type { Bound, DeviceStep, Segment } from '../../../plan/plan.js';
import { levelExtent } from '../../../descriptors/texture-shape.js';
import type { Texture } from '../../../descriptors/texture.js';
import { TEXTURE } from '../flags.js';
import type { Gpu } from '../gpu.js';
import { allocateTexture } from './textures.js';

function boundAsStorage(code: Bound['code'], resources: Bound['resources']): Texture[] {
  return code.table.storage
    .map(({ used, resource }) => (used ? resources[resource] : undefined))
    .filter((one) => one?.kind === 'texture');
}

const bySegment = new WeakMap<Segment, readonly Texture[]>();

function inSegment(segment: Segment): readonly Texture[] {
  const known = bySegment.get(segment);
  if (known) return known;
  const found = new Set<Texture>();
  for (const { setup, resources } of segment.runs) {
    if (setup.code.table.storage.length === 0) continue;
    for (const texture of boundAsStorage(setup.code, resources)) found.add(texture);
  }
  const textures = [...found];
  if (segment.isKept) bySegment.set(segment, textures);
  return textures;
}

/** The textures that a step's shaders read or write as storage. */
export function storageTexturesOf(step: DeviceStep): readonly Texture[] {
  if (step.kind === 'pass') return step.parts.flatMap(({ segment }) => inSegment(segment));
  return 'code' in step ? boundAsStorage(step.code, step.resources) : [];
}

/** Moves a texture that was made without storage usage to one that has it. No pass may be open. */
export function ensureStorageUsage(gpu: Gpu, descriptor: Texture): void {
  const { handle, dependents } = gpu.host.texture(descriptor);
  const old = handle.texture;
  if (old.usage & TEXTURE.storage) return;
  const texture = allocateTexture(gpu, descriptor);
  for (let mipLevel = 0; mipLevel < old.mipLevelCount; mipLevel++) {
    const { width, height, depth } = levelExtent(descriptor, mipLevel);
    const size = [width, height, depth];
    gpu.encoder.copyTextureToTexture({ texture: old, mipLevel }, { texture, mipLevel }, size);
  }
  gpu.flush();
  // Bind groups and bundles name the old texture.
  for (const evict of dependents) evict();
  handle.views.clear();
  handle.texture = texture;
  gpu.discard(old);
}
