/** Brings the rows of merged draws to the GPU: as a buffer of attributes, or as a texture. */
import type { Segment } from '../../../plan/plan.js';
import { ROW_TEXTURE_WIDTH, type Batch, type MergedShader } from '../../../merge/batch.js';
import type { Cache } from '../../core/cache.js';
import { useTightRows, type GlContext } from '../context/gl-context.js';
import { floatPointer, type Pointer } from './vertex-state.js';

const WORDS_PER_LINE = ROW_TEXTURE_WIDTH * 4;

interface Upload {
  buffer?: WebGLBuffer;
  texture?: WebGLTexture;
  bufferBytes: number;
  /** The texture's height. */
  lines: number;
  /** What each of the two holds: a kept segment's rows for good, others for one session. */
  inBuffer?: unknown;
  inTexture?: unknown;
}

export interface RowSource {
  readonly upload: Upload;
  readonly stamp: unknown;
  /** The batch's first word. */
  readonly offset: number;
  floats(): Float32Array;
}

/** WebGL 1 has only float attributes. */
function asFloats({ setup, offset, length }: Batch, { rows }: Segment): Float32Array {
  const { scalars, stride } = setup.own;
  const floats = rows.floats.slice(offset, offset + length * stride);
  for (let at = 0; at < floats.length; at++) {
    if (scalars[at % stride] !== 'float') floats[at] = rows.words[offset + at];
  }
  return floats;
}

export class RowUploads {
  readonly #context: GlContext;
  readonly #uploads: Cache<object | number, Upload>;
  /** The number of each thing that this session has uploaded. Numbers are keys, so their GL objects are reused. */
  #streamed = new Map<object, number>();

  constructor(context: GlContext) {
    this.#context = context;
    this.#uploads = context.host.cache(
      ({ buffer, texture }) => {
        if (buffer) context.gl.deleteBuffer(buffer);
        if (texture) context.gl.deleteTexture(texture);
      },
      ({ bufferBytes, lines }) => bufferBytes + lines * WORDS_PER_LINE * 4,
    );
  }

  startSession(): void {
    this.#streamed = new Map();
  }

  sourceOf(batch: Batch, segment: Segment): RowSource {
    const { rows, isKept } = segment;
    const isConverted = !this.#context.isWebGL2 && !batch.setup.own.allFloats;
    const owner = isConverted ? batch : rows;
    if (!isKept && !this.#streamed.has(owner)) this.#streamed.set(owner, this.#streamed.size);
    return {
      upload: this.#uploads.obtain(isKept ? owner : (this.#streamed.get(owner) as number), () => ({
        bufferBytes: 0,
        lines: 0,
      })),
      stamp: isKept || this.#streamed,
      offset: isConverted ? 0 : batch.offset,
      floats: () => (isConverted ? asFloats(batch, segment) : rows.floats.subarray(0, rows.length)),
    };
  }

  /** Feeds each instance the chunks of its row. */
  pointers({ setup, merged }: Batch, source: RowSource): Pointer[] {
    const { gl, isWebGL2 } = this.#context;
    return (merged as MergedShader).chunks.map(({ chunk, location }) => ({
      ...floatPointer(location, this.#buffer(source), 4),
      ...(isWebGL2 && { type: gl.UNSIGNED_INT, integer: true }),
      stride: setup.own.stride * 4,
      offset: (source.offset + chunk * 4) * 4,
      divisor: 1,
    }));
  }

  #buffer({ upload, stamp, floats }: RowSource): WebGLBuffer {
    const { gl, bindings } = this.#context;
    upload.buffer ??= gl.createBuffer();
    if (upload.inBuffer !== stamp) {
      bindings.buffers.ARRAY_BUFFER.set(upload.buffer);
      const data = floats();
      upload.bufferBytes = data.byteLength;
      gl.bufferData(gl.ARRAY_BUFFER, data, stamp === true ? gl.STATIC_DRAW : gl.STREAM_DRAW);
      upload.inBuffer = stamp;
    }
    return upload.buffer;
  }

  /** Binds the rows as a texture, and gives its height. */
  bindTexture({ upload, stamp, floats }: RowSource, unit: number): number {
    const { gl, bindings } = this.#context;
    if (upload.inTexture !== stamp) this.#fill(upload, floats(), unit);
    upload.inTexture = stamp;
    bindings.texture(unit, gl.TEXTURE_2D).set(upload.texture as WebGLTexture);
    // A sampler that filters would make an integer texture incomplete.
    if (this.#context.isWebGL2) bindings.sampler(unit).set(null);
    return upload.lines;
  }

  /** It makes a new texture, since headless-gl cannot give a float texture another size. */
  #grow(upload: Upload, lines: number, unit: number): void {
    const { gl, bindings, isWebGL2 } = this.#context;
    if (upload.texture) gl.deleteTexture(upload.texture);
    upload.texture = gl.createTexture();
    upload.lines = 2 ** Math.ceil(Math.log2(lines));
    bindings.select(gl.TEXTURE_2D, upload.texture, unit);
    if (isWebGL2) gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA32UI, ROW_TEXTURE_WIDTH, upload.lines);
    else
      gl.texImage2D(
        gl.TEXTURE_2D,
        0,
        gl.RGBA,
        ROW_TEXTURE_WIDTH,
        upload.lines,
        0,
        gl.RGBA,
        gl.FLOAT,
        null,
      );
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) {
      gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    }
  }

  #fill(upload: Upload, all: Float32Array, unit: number): void {
    const { gl, bindings, capabilities, isWebGL2 } = this.#context;
    const floats = all.subarray(0, capabilities.limits.maxTextureSize * WORDS_PER_LINE);
    const lines = Math.ceil(floats.length / WORDS_PER_LINE);
    useTightRows(this.#context);
    if (lines > upload.lines) this.#grow(upload, lines, unit);
    bindings.select(gl.TEXTURE_2D, upload.texture as WebGLTexture, unit);
    const [format, type] = isWebGL2 ? [gl.RGBA_INTEGER, gl.UNSIGNED_INT] : [gl.RGBA, gl.FLOAT];
    const send = (line: number, height: number, part: Float32Array): void => {
      if (part.length === 0) return;
      const data = isWebGL2 ? new Uint32Array(part.buffer, part.byteOffset, part.length) : part;
      gl.texSubImage2D(
        gl.TEXTURE_2D,
        0,
        0,
        line,
        part.length / 4 / height,
        height,
        format,
        type,
        data,
      );
    };
    const whole = Math.floor(floats.length / WORDS_PER_LINE);
    send(0, whole, floats.subarray(0, whole * WORDS_PER_LINE));
    send(whole, 1, floats.subarray(whole * WORDS_PER_LINE));
  }
}
