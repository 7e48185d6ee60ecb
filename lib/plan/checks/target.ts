/** What draws need to know of a pass's target. */
import { FORMATS, type TextureFormat } from '../../descriptors/formats.js';
import type { Framebuffer } from '../../descriptors/framebuffer.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import { DrawlistError } from '../../errors.js';
import { named, show } from '../../wording.js';
import { needAbility, needFeature, needWithin, type Capabilities } from '../capabilities.js';
import type { Resource } from '../plan.js';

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

export function checkTarget(
  { color, samples, attachments }: Framebuffer,
  capabilities: Capabilities,
): void {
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
  resources: readonly (Resource | undefined)[],
  target: Framebuffer | null,
): void {
  if (!target) return;
  for (const slots of [table.samplers, table.storage]) {
    for (const { name, resource: index } of slots) {
      const resource = resources[index];
      if (resource && isAttached(resource, target)) throw feedbackLoop(name, resource);
    }
  }
}

function feedbackLoop(uniform: string, texture: Resource): DrawlistError {
  const fault = `uniform ${show(uniform)} reads ${named('texture', texture.label)}, which this pass draws to`;
  return new DrawlistError(
    'feedback-loop',
    `${fault}; draw to a clone() of the framebuffer and swap the two, or read a copyTexture() of it`,
  );
}
