/** What a step writes to. */
import { texturesOf } from '../descriptors/framebuffer.js';
import type { ShaderCode } from '../descriptors/shader.js';
import type { Texture } from '../descriptors/texture.js';
import type { Bound, DeviceStep, Resource, Step } from './plan.js';

export function writtenStorage(code: ShaderCode, resources: Bound['resources']): Resource[] {
  const slots = code.table.storage.filter(({ used, info }) => used && info.writes);
  return slots.map(({ resource }) => resources[resource] as Resource);
}

/** What only the GPU knows afterwards, attachments aside. */
export function writtenByShader(step: Step): Resource[] {
  if (step.kind === 'transform')
    return step.count > 0 ? step.outputs.map(({ buffer }) => buffer) : [];
  if (step.kind === 'dispatch') return writtenStorage(step.code, step.resources);
  return step.kind === 'pass' ? step.parts.flatMap(({ segment }) => segment.written) : [];
}

export function writtenBy(step: DeviceStep): Resource[] {
  switch (step.kind) {
    case 'writeBuffer':
      return [step.buffer];
    case 'writeTexture':
      return [step.texture];
    case 'copyBuffer':
    case 'copyTexture':
      return [step.target];
    case 'pass':
      return [...(step.target ? texturesOf(step.target) : []), ...writtenByShader(step)];
    case 'transform':
    case 'dispatch':
      return writtenByShader(step);
    case 'invalidate':
      return [];
  }
}

function writesLevelZero(step: DeviceStep, { storage }: Texture): boolean {
  if (step.kind === 'writeTexture') return step.region.level === 0;
  if (step.kind === 'copyTexture') return step.to.level === 0;
  if (step.kind !== 'pass' || !step.target) return true;
  return !step.target.attachments.some(
    ({ texture, level }) => texture.storage === storage && level > 0,
  );
}

/** The textures whose generated mip levels are out of date after a step. */
export function staleMipmaps(step: DeviceStep, written: readonly Resource[]): Texture[] {
  return written.filter(
    (one): one is Texture =>
      one.kind === 'texture' && one.mipmaps === true && writesLevelZero(step, one),
  );
}
