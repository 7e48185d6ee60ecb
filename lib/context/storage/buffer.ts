/** A GL buffer. Its bytes live on the CPU, and it gets a descriptor when a command first needs one. */
import { buffer, copyBuffer, writeBuffer, type Buffer } from '../../index.js';
import { GlObject } from '../binding/objects.js';
import { GL } from '../constants.js';
import { unsupported } from '../errors.js';
import { bytesOf, tagOf, type Texels, type TexelsClass } from '../formats/layouts.js';

/** What an indexed binding point holds. A `size` of 0 reaches to the end. */
export interface BufferRange {
  readonly buffer: BufferObject;
  readonly offset: number;
  readonly size: number;
}

export function lengthOf({ buffer: { size: total }, offset, size }: BufferRange): number {
  return Math.max(0, Math.min(size || Infinity, total - offset));
}

const CLASSES = [Float32Array, Uint16Array, Int16Array, Uint32Array, Int32Array, Int8Array];

/** The bytes as the kind of number that the program gave, so that a trace shows those numbers. */
function typed(bytes: Uint8Array, tag: string | undefined): Texels {
  const Class: TexelsClass = CLASSES.find(({ name }) => name === tag) ?? Uint8Array;
  const step = Class.BYTES_PER_ELEMENT;
  if (bytes.byteOffset % step !== 0 || bytes.length % step !== 0) return bytes;
  return new Class(bytes.buffer, bytes.byteOffset, bytes.length / step);
}

let lastId = 0;

export class BufferObject extends GlObject {
  static readonly interfaceName = 'WebGLBuffer';
  readonly id = ++lastId;
  /** WebGL keeps indices apart from all other data. The first binding decides. */
  holdsIndices: boolean | undefined;
  usage: number = GL.STATIC_DRAW;
  size = 0;
  usedIn = 0;
  /** Counts the changes of its bytes. */
  revision = 0;
  /** Counts the changes of its size and of its descriptor. */
  allocation = 0;
  /** How many reads of pixels are on their way into it. */
  #pendingReads = 0;
  /** Why a read of pixels into it gave nothing. */
  #readError: unknown;
  /** Undefined while only the GPU knows them. */
  #bytes: Uint8Array | undefined = new Uint8Array(0);
  #descriptor: Buffer | undefined;
  #tag: string | undefined;
  /** Counts `bufferData`, which makes earlier reads of pixels pointless. */
  #generation = 0;

  get isOnCpu(): boolean {
    return this.#bytes !== undefined;
  }

  /** Not to be changed or kept. What transform feedback wrote is read back, which only WebGL can do. */
  bytes(): Uint8Array {
    this.#checkArrived();
    if (this.#bytes) return this.#bytes;
    this.gl.queue.submit();
    return (this.#bytes = this.gl.host.backend.readBufferSync(this.descriptor()));
  }

  descriptor(): Buffer {
    this.#checkArrived();
    // The descriptor shares the bytes, until `write` copies them.
    return (this.#descriptor ??= buffer({ data: typed(this.bytes(), this.#tag), copy: false }));
  }

  /** `bufferData`. The same size keeps the descriptor, and so all that was built on it. */
  allocate(size: number, data?: ArrayBufferView): void {
    const bytes = data ? bytesOf(data).slice() : new Uint8Array(size);
    const keeps = size === this.size && this.#descriptor;
    if (keeps) this.gl.queue.add(writeBuffer(keeps, typed(bytes, tagOf(data))), this);
    else this.#dropDescriptor();
    this.#bytes = bytes;
    this.#tag = tagOf(data);
    this.size = size;
    this.#generation++;
    this.#pendingReads = 0;
    this.#readError = undefined;
    this.revision++;
  }

  write(offset: number, data: ArrayBufferView): void {
    if (data.byteLength === 0) return;
    const descriptor = this.#descriptor;
    if (this.#bytes && this.#bytes.buffer === descriptor?.data?.buffer)
      this.#bytes = this.#bytes.slice();
    if (descriptor)
      this.gl.queue.add(writeBuffer(descriptor, typed(bytesOf(data), tagOf(data)), offset), this);
    this.#bytes?.set(bytesOf(data), offset);
    this.#tag ??= tagOf(data);
    this.revision++;
  }

  /** `copyBufferSubData`. */
  copyFrom(source: BufferObject, sourceOffset: number, targetOffset: number, length: number): void {
    if (source.isOnCpu)
      return this.write(targetOffset, source.bytes().slice(sourceOffset, sourceOffset + length));
    // A copy cannot read and write one buffer.
    const part = source.snapshot(sourceOffset, length);
    this.gl.queue.add(copyBuffer(part, this.descriptor(), { targetOffset }), this);
    this.gl.queue.release(part);
    this.markWrittenByGpu();
  }

  /** A buffer of its own with some of the bytes as they are now. */
  snapshot(sourceOffset: number, byteLength: number): Buffer {
    if (this.isOnCpu) {
      const part = this.bytes().subarray(sourceOffset, sourceOffset + byteLength);
      return buffer({ data: typed(part, this.#tag) });
    }
    const copy = buffer({ byteLength });
    this.gl.queue.add(copyBuffer(this.descriptor(), copy, { sourceOffset, byteLength }), this);
    return copy;
  }

  /** Its bytes cannot be used until `write` has been given the result of a read. */
  expect<T>(read: Promise<T>, write: (result: T) => void): void {
    const { reads } = this.gl.queue;
    const generation = this.#generation;
    const arrive = (finish: () => void): void => {
      reads.delete(arrival);
      if (generation !== this.#generation) return;
      this.#pendingReads--;
      finish();
    };
    const arrival: Promise<void> = read.then(
      (result) => arrive(() => write(result)),
      (error: unknown) => arrive(() => (this.#readError = error)),
    );
    reads.add(arrival);
    this.#pendingReads++;
  }

  /** For after a command that writes to `descriptor()`. */
  markWrittenByGpu(): void {
    this.#bytes = undefined;
    this.revision++;
  }

  /** A vertex array may still use it, and then it is uploaded again. */
  protected override free(): void {
    if (this.isOnCpu) this.#dropDescriptor();
  }

  #dropDescriptor(): void {
    if (this.#descriptor) this.gl.queue.release(this.#descriptor);
    this.#descriptor = undefined;
    this.allocation++;
  }

  #checkArrived(): void {
    if (this.#readError) throw this.#readError;
    if (this.#pendingReads === 0) return;
    const fix = 'wait for a fenceSync after readPixels, or use await backend.readPixels()';
    unsupported('sync-read', `pixels are still on their way into this buffer; ${fix}`);
  }
}
