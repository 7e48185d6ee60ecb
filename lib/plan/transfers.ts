/** Plans writes, copies and invalidation. */
import type { Buffer } from '../descriptors/buffer.js';
import { FORMATS } from '../descriptors/formats.js';
import { texturesOf } from '../descriptors/attachments.js';
import { levelExtent } from '../descriptors/texture-shape.js';
import type { Texture } from '../descriptors/texture.js';
import { at, DrawlistError } from '../errors.js';
import { named } from '../wording.js';
import { attachmentOf } from './attachment.js';
import { needAbility, needFeature, needMethod, type Capabilities } from './capabilities.js';
import { type AttachmentName, rectWithin, regionWithin, type Region } from '../commands/region.js';
import type { CopyBuffer, CopyTexture, Invalidate } from '../commands/copies.js';
import type {
  CopyBufferStep,
  CopyTextureStep,
  InvalidateStep,
  WriteBufferStep,
  WriteTextureStep,
} from './plan.js';
import type { WriteBuffer, WriteTexture } from '../commands/writes.js';
import type { Context } from './context.js';
import type { Scope } from './scope.js';
import { checkTarget } from './checks/target.js';
import { unpackTexels } from './unpack.js';

export function checkByteRange(buffer: Buffer, byteOffset: number, byteLength: number): void {
  if (byteLength >= 0 && byteOffset + byteLength <= buffer.byteLength) return;
  const range = `${Math.max(0, byteLength)} bytes from byte ${byteOffset}`;
  throw new DrawlistError(
    'out-of-range',
    `${range} do not fit in ${named('buffer', buffer.label)} of ${buffer.byteLength}; enlarge it, or shorten the range`,
  );
}

export function planWriteBuffer(
  { kind, buffer, data, byteOffset }: WriteBuffer,
  place: string,
  context: Context,
): WriteBufferStep {
  context.resources.add(buffer);
  checkByteRange(buffer, byteOffset, data.byteLength);
  return { kind, place, buffer, data, byteOffset };
}

export function planWriteTexture(
  command: WriteTexture,
  place: string,
  context: Context,
  scope: Scope,
): WriteTextureStep {
  const { kind, texture } = command;
  context.resources.add(texture);
  if (FORMATS[texture.format].kind === 'depth-stencil') {
    throw new DrawlistError(
      'invalid-value',
      `${texture.format} takes no data; fill it with a pass`,
    );
  }
  const region = regionWithin(texture, command.region);
  return {
    kind,
    place,
    texture,
    region,
    data: unpackTexels(texture.format, command.data, region, scope.render.state),
  };
}

export function planCopyBuffer(
  command: CopyBuffer,
  place: string,
  context: Context,
): CopyBufferStep {
  const { kind, source, target, sourceOffset = 0, targetOffset = 0 } = command;
  const { byteLength = source.byteLength - sourceOffset } = command;
  context.resources.add(source);
  context.resources.add(target);
  if (source.storage === target.storage) {
    throw new DrawlistError(
      'feedback-loop',
      'the source is also the target; copy through a second buffer',
    );
  }
  checkByteRange(source, sourceOffset, byteLength);
  checkByteRange(target, targetOffset, byteLength);
  return { kind, place, source, target, sourceOffset, targetOffset, byteLength };
}

function isWholeImage(texture: Texture, { width, height, level }: Region): boolean {
  const whole = levelExtent(texture, level);
  return width === whole.width && height === whole.height;
}

function checkCopy(
  { source, target, from, to }: Omit<CopyTextureStep, 'kind' | 'place'>,
  capabilities: Capabilities,
): void {
  const { format } = source;
  if (format !== target.format) {
    throw new DrawlistError(
      'target-mismatch',
      `the source is ${format} and the target ${target.format}; make them equal, or convert with blit()`,
    );
  }
  if (target.samples > 1 || (source.samples > 1 && FORMATS[format].kind === 'color'))
    throw new DrawlistError('invalid-value', 'samples cannot be copied; use samples: 1');
  if (source.samples > 1) needMethod(capabilities, 'resolve-depth');
  if (source.storage === target.storage) {
    throw new DrawlistError(
      'feedback-loop',
      'the source is also the target; copy through a clone() of it',
    );
  }
  if (FORMATS[format].kind === 'depth-stencil') {
    needFeature(capabilities, 'copy-depth');
    if (!isWholeImage(source, from) || !isWholeImage(target, to)) {
      throw new DrawlistError(
        'out-of-range',
        'depth and stencil are copied in whole images of one size; use blit() for a part',
      );
    }
  }
  needMethod(capabilities, 'copyTexture');
  // WebGL copies by reading a framebuffer.
  if (capabilities.version.startsWith('webgl')) needAbility(capabilities, format, 'render');
  if (format === 'rgba8unorm-srgb') needFeature(capabilities, 'copy-srgb');
  if (from.level > 0) needFeature(capabilities, 'render-to-level');
}

export function planCopyTexture(
  command: CopyTexture,
  place: string,
  context: Context,
): CopyTextureStep {
  const { kind, source, target } = command;
  context.resources.add(source);
  context.resources.add(target);
  const from = at('from', () => regionWithin(source, command.from));
  const { width, height, depth } = from;
  const to = at('to', () => regionWithin(target, { ...command.to, width, height, depth }));
  checkCopy({ source, target, from, to }, context.capabilities);
  return { kind, place, source, target, from, to };
}

export function planInvalidate(
  command: Invalidate,
  place: string,
  context: Context,
): InvalidateStep {
  const { kind, target } = command;
  checkTarget(target, context.capabilities);
  for (const texture of texturesOf(target)) context.resources.add(texture);
  const aspects = (['depth', 'stencil'] as const).filter(
    (aspect) => target.depthStencil && FORMATS[target.depthStencil.format][aspect],
  );
  const attachments: readonly AttachmentName[] = command.attachments ?? [
    ...target.color.keys(),
    ...aspects,
  ];
  for (const name of attachments) attachmentOf(target, name);
  return { kind, place, target, attachments, rect: rectWithin(target, command) };
}
