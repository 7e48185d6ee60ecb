/** What draws need to know of a pass's target. */
import { texturesOf } from '../../descriptors/attachments.js';
import { FORMATS, type TextureFormat } from '../../descriptors/formats.js';
import type { Framebuffer } from '../../descriptors/framebuffer.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import { DrawlistError } from '../../errors.js';
import { named, show } from '../../wording.js';
import { needAbility, needFeature, needWithin } from '../capabilities.js';
import type { Context } from '../context.js';
import type { Bound, Resource } from '../plan.js';

export interface TargetShape {
  readonly color: readonly TextureFormat[];
  readonly depthStencil: TextureFormat | undefined;
  readonly samples: number;
  /** Equal for targets to which the same pipelines can draw. */
  readonly key: string;
}

/** `null` is the canvas, with `canvasSamples`. */
export function shapeOf(target: Framebuffer | null, canvasSamples: number): TargetShape {
  const color = target ? target.color.map(({ format }) => format) : (['rgba8unorm'] as const);
  const depthStencil = target ? target.depthStencil?.format : 'depth24plus-stencil8';
  const samples = target?.samples ?? canvasSamples;
  return { color, depthStencil, samples, key: `${color} ${depthStencil} ${samples}` };
}

/** Checks a framebuffer against the backend, and adds its textures to the submit. */
export function addTarget(target: Framebuffer, { capabilities, resources }: Context): void {
  const { color, samples, attachments } = target;
  if (samples > 1) needFeature(capabilities, 'multisample');
  if (color.length > 1) needFeature(capabilities, 'draw-buffers');
  if (color.some(({ format }) => format !== color[0].format))
    needFeature(capabilities, 'mixed-attachments');
  needWithin(capabilities, 'maxColorAttachments', color.length, 'the number of colour attachments');
  for (const { texture, level } of attachments) {
    needAbility(capabilities, texture.format, 'render');
    if (samples > 1) needAbility(capabilities, texture.format, 'multisample');
    if (level > 0) needFeature(capabilities, 'render-to-level');
  }
  for (const texture of texturesOf(target)) resources.add(texture);
}

export function checkOutputs({ signature }: ShaderCode, { color }: TargetShape): void {
  for (const { name, type, location } of signature.outputs) {
    const format = color.at(location);
    if (!format || FORMATS[format].scalar === type.scalar) continue;
    const reason =
      `output ${show(name)} is ${type.name}, but color[${location}] is ` +
      `${format} and takes ${FORMATS[format].scalar}s; change one of them`;
    throw new DrawlistError('target-mismatch', reason);
  }
}

export function isAttached(resource: Resource, target: Framebuffer | null): boolean {
  return target?.attachments.some(({ texture }) => texture.storage === resource.storage) ?? false;
}

export function checkFeedback(
  { table }: ShaderCode,
  resources: Bound['resources'],
  target: Framebuffer | null,
): void {
  for (const { name, resource: index } of target ? [...table.samplers, ...table.storage] : []) {
    const resource = resources[index];
    if (!resource || !isAttached(resource, target)) continue;
    const fault = `uniform ${show(name)} reads ${named('texture', resource.label)}, which this pass draws to`;
    const fix =
      'draw to a clone() of the framebuffer and swap the two, or read a copyTexture() of it';
    throw new DrawlistError('feedback-loop', `${fault}; ${fix}`);
  }
}
