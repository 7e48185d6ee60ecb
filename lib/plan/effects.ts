/** What each kind of step does to buffers and textures. */
import { isEmpty } from '../commands/region.js';
import { texturesOf } from '../descriptors/attachments.js';
import type { ShaderCode } from '../descriptors/shader.js';
import type { Texture } from '../descriptors/texture.js';
import type { Bound, Resource, Step } from './plan.js';

export interface Effects {
  /** Whether it changes nothing, so that a device need not see it. */
  readonly isEmpty?: boolean;
  readonly written: readonly Resource[];
  /** The mip levels that it writes to. Shaders write to level 0. */
  readonly levels?: readonly { readonly texture: Texture; readonly level: number }[];
  /** Lists with at least the textures that it reads, or changes in part, other than as attachments. */
  readonly used?: readonly Bound['resources'][];
}

export function writtenStorage(code: ShaderCode, resources: Bound['resources']): Resource[] {
  const slots = code.table.storage.filter(({ used, info }) => used && info.writes);
  return slots.map(({ resource }) => resources[resource] as Resource);
}

const EFFECTS: { [Given in Step as Given['kind']]: (step: Given) => Effects } = {
  pass: ({ target, parts }) => ({
    written: parts
      .flatMap(({ segment }) => segment.written)
      .concat(target ? texturesOf(target) : []),
    levels: target?.attachments,
    used: parts.map(({ segment }) => segment.used),
  }),
  writeBuffer: ({ buffer, data }) => ({ isEmpty: data.byteLength === 0, written: [buffer] }),
  copyBuffer: ({ target, byteLength }) => ({ isEmpty: byteLength === 0, written: [target] }),
  writeTexture: ({ texture, region }) => ({
    isEmpty: isEmpty(region),
    written: [texture],
    levels: [{ texture, level: region.level }],
    used: [[texture]],
  }),
  copyTexture: ({ source, target, to }) => ({
    isEmpty: isEmpty(to),
    written: [target],
    levels: [{ texture: target, level: to.level }],
    used: [[source, target]],
  }),
  transform: ({ count, outputs, resources }) => ({
    isEmpty: count === 0,
    written: count > 0 ? outputs.map(({ buffer }) => buffer) : [],
    used: [resources],
  }),
  dispatch: ({ workgroups, code, resources }) => ({
    isEmpty: workgroups?.includes(0),
    written: writtenStorage(code, resources),
    used: [resources],
  }),
  invalidate: () => ({ written: [] }),
  // It acts through its own steps.
  blit: () => ({ written: [] }),
};

export function effectsOf(step: Step): Effects {
  return (EFFECTS[step.kind] as (step: Step) => Effects)(step);
}

/** The textures whose generated mip levels are out of date afterwards. */
export function staleMipmaps({ written, levels = [] }: Effects): Texture[] {
  const keepsLevelZero = ({ storage }: Texture): boolean =>
    levels.some(({ texture, level }) => texture.storage === storage && level > 0);
  const textures = written.filter((resource) => resource.kind === 'texture');
  return textures.filter((texture) => texture.mipmaps === true && !keepsLevelZero(texture));
}
