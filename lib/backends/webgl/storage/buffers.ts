/** Buffers. Each GL object is made when the buffer first takes that role. */
import type { Contents } from '../../../plan/contents.js';
import type { CopyBufferStep } from '../../../plan/plan.js';
import type { Buffer } from '../../../descriptors/buffer.js';
import { uploadable } from '../../../descriptors/data.js';
import { allocating, type GlBuffer, type GlContext } from '../context/gl-context.js';

export function destroyBuffer({ gl }: GlContext, { data, indices }: GlBuffer): void {
  if (data) gl.deleteBuffer(data);
  if (indices) gl.deleteBuffer(indices);
}

/** The GL object for attributes, uniform blocks and transform outputs. */
export function dataBuffer(context: GlContext, buffer: Buffer): WebGLBuffer {
  const { gl, host, bindings } = context;
  const { handle } = host.buffer(buffer);
  if (handle.data) return handle.data;
  const data = gl.createBuffer();
  bindings.buffers.ARRAY_BUFFER.set(data);
  const { initial, bytes } = handle.known;
  const usage = initial && buffer.data ? gl.STATIC_DRAW : gl.DYNAMIC_DRAW;
  allocating(
    context,
    buffer.byteLength,
    () => gl.bufferData(gl.ARRAY_BUFFER, uploadable(bytes as Uint8Array), usage),
    () => gl.deleteBuffer(data),
  );
  return (handle.data = data);
}

/** Contents that the CPU knows. What transform feedback wrote is read back for that, which stalls. */
export function knownContents(context: GlContext, buffer: Buffer): Contents {
  const { gl, host, bindings } = context;
  const contents = host.contents(buffer);
  if (contents.initial || contents.bytes) return contents;
  const bytes = new Uint8Array(buffer.byteLength);
  bindings.buffers.COPY_READ_BUFFER.set(dataBuffer(context, buffer));
  gl.getBufferSubData(gl.COPY_READ_BUFFER, 0, bytes);
  if (gl.isContextLost()) return { ...contents, bytes };
  host.learn(buffer, bytes);
  return host.contents(buffer);
}

/** Fills an index buffer. It must come with a vertex array bound that may keep it. */
export type FillIndices = (object: WebGLBuffer, data: ArrayBufferView) => void;

export function indexBuffer(context: GlContext, buffer: Buffer, fill: FillIndices): WebGLBuffer {
  const { handle } = context.host.buffer(buffer);
  const contents = knownContents(context, buffer);
  handle.indices ??= context.gl.createBuffer();
  if (handle.indexVersion !== contents.version)
    fill(handle.indices, uploadable(contents.bytes as Uint8Array));
  handle.indexVersion = contents.version;
  return handle.indices;
}

/** For bytes that the core has noted already. */
export function writeBuffer(
  { gl, host, bindings }: GlContext,
  buffer: Buffer,
  byteOffset: number,
  bytes: Uint8Array,
): void {
  const { handle } = host.buffer(buffer);
  const contents = host.contents(buffer);
  if (contents.bytes) handle.known = contents;
  if (!handle.data) return;
  bindings.buffers.ARRAY_BUFFER.set(handle.data);
  gl.bufferSubData(gl.ARRAY_BUFFER, byteOffset, uploadable(bytes));
}

export function copyBuffer(
  context: GlContext,
  { source, target, sourceOffset, targetOffset, byteLength }: CopyBufferStep,
): void {
  const { gl, host, bindings } = context;
  const { bytes } = host.contents(source);
  if (bytes)
    return writeBuffer(
      context,
      target,
      targetOffset,
      bytes.subarray(sourceOffset, sourceOffset + byteLength),
    );
  const [from, to] = [dataBuffer(context, source), dataBuffer(context, target)];
  bindings.buffers.COPY_READ_BUFFER.set(from);
  bindings.buffers.COPY_WRITE_BUFFER.set(to);
  gl.copyBufferSubData(
    gl.COPY_READ_BUFFER,
    gl.COPY_WRITE_BUFFER,
    sourceOffset,
    targetOffset,
    byteLength,
  );
}
