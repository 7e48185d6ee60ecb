/**
 * Firefox refuses to write a part of an ASTC level. There, the blocks are written into a copy of
 * the level in memory, and the whole level is uploaded. On WebGL nothing else changes such a texture.
 */
import type { DeviceStep } from '../../../plan/plan.js';
import type { Region } from '../../../commands/region.js';
import { bytesOf } from '../../../descriptors/data.js';
import { byteLengthOf, FORMATS } from '../../../descriptors/formats.js';
import { levelData, levelExtent } from '../../../descriptors/texture-shape.js';
import type { Texture } from '../../../descriptors/texture.js';
import type { Device } from '../../core/device.js';
import type { GL } from '../context/versions.js';
import {
  takeErrors,
  type GlBuffer,
  type GlTexture,
  type GlContext,
} from '../context/gl-context.js';

type Write = Extract<DeviceStep, { kind: 'writeTexture' }>;

function firstContents(texture: Texture, level: number): Uint8Array {
  const copy = new Uint8Array(byteLengthOf(texture.format, levelExtent(texture, level)));
  copy.set(levelData(texture, level) ?? []);
  return copy;
}

function pasteBlocks(whole: Uint8Array, { texture, data, region }: Write): void {
  const { blockWidth, blockHeight, bytes } = FORMATS[texture.format];
  const { width, height } = levelExtent(texture, region.level);
  const [columns, rows] = [Math.ceil(width / blockWidth), Math.ceil(height / blockHeight)];
  const rowBytes = Math.ceil(region.width / blockWidth) * bytes;
  const blocks = bytesOf(data);
  let from = 0;
  for (let layer = region.layer; layer < region.layer + region.depth; layer++) {
    for (let y = region.y; y < region.y + region.height; y += blockHeight) {
      const firstBlock = (layer * rows + y / blockHeight) * columns + region.x / blockWidth;
      whole.set(blocks.subarray(from, from + rowBytes), firstBlock * bytes);
      from += rowBytes;
    }
  }
}

export function emulateAstcWrites(
  device: Device<GlBuffer, GlTexture>,
  gl: GL,
  host: GlContext['host'],
): void {
  const { execute } = device;
  const copies = new WeakMap<GlTexture, Uint8Array[]>();
  let takesParts: boolean | undefined;

  /** No query tells, so one block is written to a texture of two. */
  function tryPartialWrite(step: Write): boolean {
    const { blockWidth, blockHeight, bytes } = FORMATS[step.texture.format];
    const shape = { dimension: '2d', width: 2 * blockWidth, height: blockHeight, depth: 1 };
    const probe = { ...step.texture, ...shape, data: undefined, mipmaps: false } as Texture;
    // This leaves it bound.
    const handle = device.createTexture(probe);
    const { target, format } = handle;
    takeErrors(gl);
    const block = new Uint8Array(bytes);
    gl.compressedTexSubImage2D(target, 0, 0, 0, blockWidth, blockHeight, format.format, block);
    const isTaken = takeErrors(gl).length === 0;
    device.destroyTexture(handle);
    return isTaken;
  }

  device.execute = (step) => {
    if (step.kind !== 'writeTexture' || !step.texture.format.startsWith('astc'))
      return execute(step);
    takesParts ??= tryPartialWrite(step);
    if (takesParts) return execute(step);
    const { texture } = step;
    const { level } = step.region;
    const { handle } = host.texture(texture);
    const levels = copies.get(handle) ?? [];
    copies.set(handle, levels);
    levels[level] ??= firstContents(texture, level);
    pasteBlocks(levels[level], step);
    const region: Region = { x: 0, y: 0, layer: 0, level, ...levelExtent(texture, level) };
    execute({ ...step, data: levels[level], region });
  };
}
