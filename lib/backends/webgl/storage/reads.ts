/** Reading back. WebGL 2 reads into a buffer and waits for a fence, and so blocks only when asked to. */
import type { Rect } from '../../../commands/region.js';
import type { Buffer } from '../../../descriptors/buffer.js';
import type { ArrayClass, TypedArray } from '../../../descriptors/data.js';
import { FORMATS, type TextureFormat } from '../../../descriptors/formats.js';
import type { TextureView } from '../../../descriptors/framebuffer.js';
import { fromPacked } from '../../../descriptors/packed-texels.js';
import { withChannels } from '../../../descriptors/pixels.js';
import { dataBuffer } from './buffers.js';
import type { Framebuffers } from './framebuffers.js';
import { useTightRows, type GlContext } from '../context/gl-context.js';

/** Resolves when the GPU has caught up, or the context is lost. */
export async function fence(context: GlContext): Promise<void> {
  const { gl } = context;
  const sync = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
  gl.flush();
  while (sync && gl.clientWaitSync(sync, 0, 0) === gl.TIMEOUT_EXPIRED) {
    await new Promise((resolve) => setTimeout(resolve));
    if (context.isStale) return;
  }
  gl.deleteSync(sync);
}

/** Lets `copy` fill a new buffer at `target`, and gives its bytes in `into` once they are there. */
async function readLater<T extends TypedArray>(
  context: GlContext,
  target: 'PIXEL_PACK_BUFFER' | 'COPY_WRITE_BUFFER',
  into: T,
  copy: () => void,
): Promise<T> {
  const { gl, bindings } = context;
  const point = bindings.buffers[target];
  const staging = gl.createBuffer();
  point.set(staging);
  gl.bufferData(gl[target], into.byteLength, gl.STREAM_READ);
  copy();
  point.set(null);
  await fence(context);
  if (context.isStale) return into;
  point.set(staging);
  gl.getBufferSubData(gl[target], 0, into);
  point.set(null);
  bindings.restore();
  gl.deleteBuffer(staging);
  return into;
}

/** The one way of reading that every context allows for each kind of format. */
function readingOf({ gl }: GlContext, name: TextureFormat): [number, number, ArrayClass] {
  const { scalar, component } = FORMATS[name];
  if (name === 'rgb10a2unorm') return [gl.RGBA, gl.UNSIGNED_INT_2_10_10_10_REV, Uint32Array];
  if (scalar === 'int') return [gl.RGBA_INTEGER, gl.INT, Int32Array];
  if (scalar === 'uint') return [gl.RGBA_INTEGER, gl.UNSIGNED_INT, Uint32Array];
  return component === '8unorm'
    ? [gl.RGBA, gl.UNSIGNED_BYTE, Uint8Array]
    : [gl.RGBA, gl.FLOAT, Float32Array];
}

/** A read of the bound image: `start` takes `texels` or an offset, and `finish` converts `texels`. */
function pixelRead(
  context: GlContext,
  framebuffers: Framebuffers,
  view: TextureView | null,
  { x, y, width, height }: Rect,
): { texels: TypedArray; start(into: TypedArray | 0): void; finish(): TypedArray } {
  const name = view?.texture.format ?? 'rgba8unorm';
  const info = FORMATS[name];
  const [format, type, Class] = readingOf(context, name);
  const isPacked = name === 'rgb10a2unorm';
  const texels = new Class(width * height * (isPacked ? 1 : 4));
  framebuffers.bindForReading(view);
  useTightRows(context);
  return {
    texels,
    start: (into) => context.gl.readPixels(x, y, width, height, format, type, into as TypedArray),
    finish() {
      if (isPacked) return fromPacked(name, texels);
      const own = withChannels(texels, 4, info.channels, 1);
      return info.scalar === 'float' ? own : new info.Class(own);
    },
  };
}

export function readPixelsSync(...args: Parameters<typeof pixelRead>): TypedArray {
  const [{ gl, isWebGL2, bindings }] = args;
  const { texels, start, finish } = pixelRead(...args);
  if (isWebGL2) bindings.buffers.PIXEL_PACK_BUFFER.set(null);
  // Mesa's llvmpipe may not wait for the draws into a texture while it is also being sampled.
  gl.finish();
  start(texels);
  return finish();
}

export async function readPixels(...args: Parameters<typeof pixelRead>): Promise<TypedArray> {
  const [context] = args;
  if (!context.isWebGL2) return readPixelsSync(...args);
  const { texels, start, finish } = pixelRead(...args);
  await readLater(context, 'PIXEL_PACK_BUFFER', texels, () => start(0));
  return finish();
}

export async function readBuffer(
  context: GlContext,
  buffer: Buffer,
  byteOffset: number,
  byteLength: number,
): Promise<Uint8Array> {
  const { gl, host, bindings } = context;
  // WebGL 1 cannot read a buffer, and nothing reaches one without passing the CPU.
  if (!context.isWebGL2)
    return (host.contents(buffer).bytes as Uint8Array).slice(byteOffset, byteOffset + byteLength);
  bindings.buffers.COPY_READ_BUFFER.set(dataBuffer(context, buffer));
  const copy = (): void =>
    gl.copyBufferSubData(gl.COPY_READ_BUFFER, gl.COPY_WRITE_BUFFER, byteOffset, 0, byteLength);
  return readLater(context, 'COPY_WRITE_BUFFER', new Uint8Array(byteLength), copy);
}
