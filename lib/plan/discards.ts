/**
 * Finds the attachments that nothing will load after a pass, so that a GPU need not write them to
 * memory. Any later submit may load anything, so only an `invalidate` or a clear in this one is proof.
 */
import type { AttachmentName } from '../commands/region.js';
import { FORMATS } from '../descriptors/formats.js';
import type { Framebuffer } from '../descriptors/framebuffer.js';
import type { Texture } from '../descriptors/texture.js';
import type { Storage } from '../descriptors/value.js';
import { effectsOf } from './effects.js';
import type { DeviceStep, InvalidateStep, PassStep } from './plan.js';

/** One aspect of what a pass draws to: with multisampling, the samples and not their average. */
interface Drawn {
  readonly name: AttachmentName;
  readonly key: string;
  /** The canvas has none. */
  readonly texture?: Texture;
}

const ASPECTS = ['depth', 'stencil'] as const;
const CANVAS: readonly Drawn[] = [0, ...ASPECTS].map((name) => ({ name, key: `canvas ${name}` }));

function drawnTo(target: Framebuffer | null): readonly Drawn[] {
  if (!target) return CANVAS;
  return target.attachments.flatMap(({ texture: own, multisampled, level, layer }, index) => {
    const texture = multisampled ?? own;
    const key = `${texture.storage.id} ${multisampled ? '0 0' : `${level} ${layer}`}`;
    const aspects = ASPECTS.filter((aspect) => FORMATS[texture.format][aspect]);
    if (aspects.length === 0) return { name: index, key, texture };
    return aspects.map((name): Drawn => ({ name, key: `${key} ${name}`, texture }));
  });
}

/** Generated mip levels read the image at once, and WebGPU discards all slices of a 3d level together. */
function mustStore({ texture }: Drawn): boolean {
  return texture?.mipmaps === true || texture?.dimension === '3d';
}

function clears(step: PassStep, name: AttachmentName): boolean {
  if (typeof name === 'number') return step.clearColors[name] !== false;
  return (name === 'depth' ? step.clearDepth : step.clearStencil) !== false;
}

function invalidated({ target, attachments, rect }: InvalidateStep): Drawn[] {
  if (rect.width < target.width || rect.height < target.height) return [];
  return drawnTo(target).filter(({ name }) => attachments.includes(name));
}

/** Gives the first step after `index` to use a texture. Ask from the last step back. Few submits need to. */
function useFinder(steps: readonly DeviceStep[]): (texture: Texture, index: number) => number {
  const nextUses = new Map<Storage, number>();
  let unseen = steps.length - 1;
  return ({ storage }, index) => {
    for (; unseen > index; unseen--) {
      const { used = [] } = effectsOf(steps[unseen]);
      for (const resource of used.flat()) if (resource) nextUses.set(resource.storage, unseen);
    }
    return nextUses.get(storage) ?? Infinity;
  };
}

/** A canvas that keeps nothing starts each submit empty, whether or not it has been shown since. */
function withEmptyCanvas(steps: readonly DeviceStep[]): DeviceStep[] {
  const first = steps.findIndex((step) => step.kind === 'pass' && !step.target);
  return steps.map((step, index) => {
    if (index !== first || step.kind !== 'pass') return step;
    return {
      ...step,
      clearColors: [step.clearColors[0] || [0, 0, 0, 0]],
      clearDepth: step.clearDepth === false ? 1 : step.clearDepth,
      clearStencil: step.clearStencil || 0,
    };
  });
}

/** The steps of a submit, with the `discards` of each pass filled in. */
export function withDiscards(given: readonly DeviceStep[], keepsCanvas: boolean): DeviceStep[] {
  const steps = keepsCanvas ? [...given] : withEmptyCanvas(given);
  const nextUse = useFinder(steps);
  /** For each image that no pass will load, the step at which its contents end. */
  const ends = new Map(keepsCanvas ? [] : CANVAS.map(({ key }) => [key, steps.length]));
  for (let index = steps.length - 1; index >= 0; index--) {
    const step = steps[index];
    if (step.kind === 'invalidate') for (const { key } of invalidated(step)) ends.set(key, index);
    if (step.kind !== 'pass') continue;
    const discards: AttachmentName[] = [];
    for (const drawn of drawnTo(step.target)) {
      const { name, key, texture } = drawn;
      const end = mustStore(drawn) ? undefined : ends.get(key);
      if (end !== undefined && (!texture || nextUse(texture, index) > end)) discards.push(name);
      if (clears(step, name)) ends.set(key, index);
      else ends.delete(key);
    }
    if (discards.length > 0) steps[index] = { ...step, discards };
  }
  return steps;
}
