/** Plans writes, copies and invalidation. */
import type { CopyBuffer, CopyTexture, Invalidate } from '../commands/copies.js';
import { rectWithin, regionWithin, type Region } from '../commands/region.js';
import type { WriteBuffer, WriteTexture } from '../commands/writes.js';
import type { Buffer } from '../descriptors/buffer.js';
import { FORMATS } from '../descriptors/formats.js';
import { levelExtent } from '../descriptors/texture-shape.js';
import type { Texture } from '../descriptors/texture.js';
import { at, DrawlistError } from '../errors.js';
import { named } from '../wording.js';
import { attachmentOf, imagesOf } from './attachment.js';
import { needAbility, needFeature, needMethod, type Capabilities } from './capabilities.js';
import { addTarget } from './checks/target.js';
import type { Context } from './context.js';
import type { CopyTextureStep, DeviceStep, Resource } from './plan.js';
import type { Scope } from './scope.js';
import { unpackTexels } from './unpack.js';

export function checkByteRange(buffer: Buffer, byteOffset: number, byteLength: number): void {
  if (byteLength >= 0 && byteOffset + byteLength <= buffer.byteLength) return;
  const range = `${Math.max(0, byteLength)} bytes from byte ${byteOffset}`;
  const fault = `${range} do not fit in ${named('buffer', buffer.label)} of ${buffer.byteLength}`;
  throw new DrawlistError('out-of-range', `${fault}; enlarge it, or shorten the range`);
}

function checkApart(source: Resource, target: Resource, detour: string): void {
  if (source.storage !== target.storage) return;
  throw new DrawlistError('feedback-loop', `the source is also the target; copy through ${detour}`);
}

export function planWriteBuffer(command: WriteBuffer, { resources, place }: Context): DeviceStep {
  resources.add(command.buffer);
  checkByteRange(command.buffer, command.byteOffset, command.data.byteLength);
  return { ...command, place };
}

export function planWriteTexture(
  command: WriteTexture,
  context: Context,
  scope: Scope,
): DeviceStep {
  const { kind, texture } = command;
  const { format } = texture;
  context.resources.add(texture);
  if (FORMATS[format].kind === 'depth-stencil')
    throw new DrawlistError('invalid-value', `${format} takes no data; fill it with a pass`);
  const region = regionWithin(texture, command.region);
  const data = unpackTexels(format, command.data, region, scope.render.state);
  return { kind, place: context.place, texture, region, data };
}

export function planCopyBuffer(command: CopyBuffer, { resources, place }: Context): DeviceStep {
  const { kind, source, target, sourceOffset = 0, targetOffset = 0 } = command;
  const { byteLength = source.byteLength - sourceOffset } = command;
  resources.add(source);
  resources.add(target);
  checkApart(source, target, 'a second buffer');
  checkByteRange(source, sourceOffset, byteLength);
  checkByteRange(target, targetOffset, byteLength);
  return { kind, place, source, target, sourceOffset, targetOffset, byteLength };
}

function isWholeImage(texture: Texture, { width, height, level }: Region): boolean {
  const whole = levelExtent(texture, level);
  return width === whole.width && height === whole.height;
}

function checkCopy(
  { source, target, from, to }: CopyTextureStep,
  capabilities: Capabilities,
): void {
  const { format } = source;
  if (format !== target.format) {
    const reason = `the source is ${format} and the target ${target.format}; make them equal, or convert with blit()`;
    throw new DrawlistError('target-mismatch', reason);
  }
  if (target.samples > 1 || (source.samples > 1 && FORMATS[format].kind === 'color'))
    throw new DrawlistError('invalid-value', 'samples cannot be copied; use samples: 1');
  if (source.samples > 1) needMethod(capabilities, 'resolve-depth');
  checkApart(source, target, 'a clone() of it');
  if (FORMATS[format].kind === 'depth-stencil') {
    needFeature(capabilities, 'copy-depth');
    const reason =
      'depth and stencil are copied in whole images of one size; use blit() for a part';
    if (!isWholeImage(source, from) || !isWholeImage(target, to))
      throw new DrawlistError('out-of-range', reason);
  }
  needMethod(capabilities, 'copyTexture');
  // WebGL copies by reading a framebuffer.
  if (capabilities.version.startsWith('webgl')) needAbility(capabilities, format, 'render');
  if (format === 'rgba8unorm-srgb') needFeature(capabilities, 'copy-srgb');
  if (from.level > 0) needFeature(capabilities, 'render-to-level');
}

export function planCopyTexture(command: CopyTexture, context: Context): DeviceStep {
  const { kind, source, target } = command;
  context.resources.add(source);
  context.resources.add(target);
  const from = at('from', () => regionWithin(source, command.from));
  const { width, height, depth } = from;
  const to = at('to', () => regionWithin(target, { ...command.to, width, height, depth }));
  const step = { kind, place: context.place, source, target, from, to };
  checkCopy(step, context.capabilities);
  return step;
}

export function planInvalidate(command: Invalidate, context: Context): DeviceStep {
  const { kind, target, attachments = [...imagesOf(target).keys()] } = command;
  addTarget(target, context);
  for (const name of attachments) attachmentOf(target, name);
  return { kind, place: context.place, target, attachments, rect: rectWithin(target, command) };
}
