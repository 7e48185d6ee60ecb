/** Reads go through a mappable buffer, and settle only after the errors of earlier work. */
import type { Region } from '../../../commands/region.js';
import type { TypedArray } from '../../../descriptors/data.js';
import { FORMATS, type TextureFormat } from '../../../descriptors/formats.js';
import { fromPacked } from '../../../descriptors/packed-texels.js';
import { fromHalfBits } from '../../../descriptors/halves.js';
import { DrawlistError } from '../../../errors.js';
import { roundUp } from '../../../shaders/wgsl-reader/layout.js';
import { BUFFER, MAP_READ } from '../flags.js';
import type { Gpu } from '../gpu.js';
import { corner } from './textures.js';

const ROW_ALIGNMENT = 256;

async function read<T>(
  gpu: Gpu,
  size: number,
  copy: (staging: GPUBuffer) => void,
  take: (mapped: Uint8Array) => T,
  isInSubmit = false,
): Promise<T> {
  const errorBefore = gpu.lastError;
  const usage = BUFFER.mapRead | BUFFER.copyTarget;
  const staging = gpu.device.createBuffer({ label: 'read', size, usage });
  try {
    copy(staging);
    // A submit flushes at its end, which comes before the next microtask.
    if (isInSubmit) await Promise.resolve();
    else gpu.flush();
    await staging.mapAsync(MAP_READ);
    return take(new Uint8Array(staging.getMappedRange()));
  } catch (cause) {
    await gpu.errors.settled;
    if (gpu.lastError !== errorBefore) throw gpu.lastError;
    const reason = `the read did not finish (${cause}); submit the frame again, and read again`;
    throw new DrawlistError('context-lost', reason, { cause });
  } finally {
    staging.destroy();
    await gpu.errors.settled;
  }
}

export function readTexels(gpu: Gpu, texture: GPUTexture, region: Region): Promise<TypedArray> {
  const { width, height } = region;
  const format = texture.format as TextureFormat;
  const { bytes, Class, component, packed } = FORMATS[format];
  const rowBytes = width * bytes;
  const bytesPerRow = roundUp(rowBytes, ROW_ALIGNMENT);
  const copy = (buffer: GPUBuffer): void =>
    gpu.encoder.copyTextureToBuffer(corner(texture, region), { buffer, bytesPerRow }, [
      width,
      height,
    ]);
  return read(gpu, bytesPerRow * height, copy, (mapped) => {
    const texels = new Class((rowBytes * height) / Class.BYTES_PER_ELEMENT);
    const tight = new Uint8Array(texels.buffer);
    for (let row = 0; row < height; row++) {
      tight.set(mapped.subarray(row * bytesPerRow, row * bytesPerRow + rowBytes), row * rowBytes);
    }
    if (packed) return fromPacked(format, texels);
    return component === '16float' ? fromHalfBits(texels) : texels;
  });
}

/** Copies the start of a buffer as it is at this point of the submit under way. */
export function readAfterSubmit(gpu: Gpu, buffer: GPUBuffer, size: number): Promise<Uint8Array> {
  const copy = (staging: GPUBuffer): void =>
    gpu.encoder.copyBufferToBuffer(buffer, 0, staging, 0, size);
  return read(gpu, size, copy, (mapped) => mapped.slice(), true);
}

export function readBytes(
  gpu: Gpu,
  buffer: GPUBuffer,
  offset: number,
  length: number,
): Promise<Uint8Array> {
  const lead = offset % 4;
  const size = roundUp(lead + length, 4);
  const copy = (staging: GPUBuffer): void =>
    gpu.encoder.copyBufferToBuffer(buffer, offset - lead, staging, 0, size);
  return read(gpu, size, copy, (mapped) => mapped.slice(lead, lead + length));
}
