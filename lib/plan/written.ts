/** What a step writes to. */
import { texturesOf } from '../descriptors/attachments.js';
import type { ShaderCode } from '../descriptors/shader.js';
import type { Texture } from '../descriptors/texture.js';
import type { Bound, DeviceStep, Resource, Step } from './plan.js';

export function writtenStorage(code: ShaderCode, resources: Bound['resources']): Resource[] {
  const slots = code.table.storage.filter(({ used, info }) => used && info.writes);
  return slots.map(({ resource }) => resources[resource] as Resource);
}

/** What only the GPU knows afterwards, attachments aside. */
export function writtenByShader(step: Step): Resource[] {
  switch (step.kind) {
    case 'transform':
      return step.count > 0 ? step.outputs.map(({ buffer }) => buffer) : [];
    case 'dispatch':
      return writtenStorage(step.code, step.resources);
    case 'pass':
      return step.parts.flatMap(({ segment }) => segment.written);
    case 'writeBuffer':
    case 'writeTexture':
    case 'copyBuffer':
    case 'copyTexture':
    case 'blit':
    case 'invalidate':
      return [];
  }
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
  switch (step.kind) {
    case 'writeTexture':
      return step.region.level === 0;
    case 'copyTexture':
      return step.to.level === 0;
    case 'pass':
      return !step.target?.attachments.some(
        ({ texture, level }) => texture.storage === storage && level > 0,
      );
    case 'dispatch':
      return true;
    case 'transform':
    case 'writeBuffer':
    case 'copyBuffer':
    case 'invalidate':
      return false;
  }
}

/** The textures whose generated mip levels are out of date after a step. */
export function staleMipmaps(step: DeviceStep, written: readonly Resource[]): Texture[] {
  return written.filter(
    (one): one is Texture =>
      one.kind === 'texture' && one.mipmaps === true && writesLevelZero(step, one),
  );
}
