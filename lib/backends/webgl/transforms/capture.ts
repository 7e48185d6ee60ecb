/** Buffer transforms on WebGL 1: each element is drawn as one pixel of a float texture, and read back. */
import { LARGEST_EXACT_FLOAT, needWithin } from '../../../plan/capabilities.js';
import type { TransformOutput, TransformStep } from '../../../plan/plan.js';
import { bytesOf } from '../../../descriptors/data.js';
import { INITIAL_STATE } from '../../../descriptors/parameters/fields.js';
import { withChannels } from '../../../descriptors/pixels.js';
import { DrawlistError } from '../../../errors.js';
import type { Program } from '../../../shaders/program.js';
import { deriveCapture } from '../../../shaders/derived/points.js';
import type { Cache } from '../../core/cache.js';
import { writeBuffer } from '../storage/buffers.js';
import { useTightRows, type GlContext } from '../context/gl-context.js';
import type { ProgramSource } from '../programs/programs.js';
import { DRAW_SETTERS } from '../state/setters.js';
import type { Tools } from '../tools.js';

const MIN_WIDTH = 64;

type Capture = ReturnType<typeof deriveCapture>;

const captures = new WeakMap<Program, Map<string, Capture>>();

function captureOf({ code }: TransformStep, { name }: TransformOutput): Capture {
  const program = code.glsl as Program;
  const byName = captures.get(program) ?? new Map<string, Capture>();
  const capture = byName.get(name) ?? deriveCapture(program, name);
  captures.set(program, byName.set(name, capture));
  return capture;
}

function sourceOf(step: TransformStep, output: TransformOutput): ProgramSource {
  return {
    key: `capture ${output.name}`,
    tree: () => captureOf(step, output).program,
  };
}

export class TransformCapture {
  readonly #context: GlContext;
  readonly #tools: Tools;
  /** By the side of their square. */
  readonly #targets: Cache<
    number,
    { texture: WebGLTexture; framebuffer: WebGLFramebuffer; bytes: number }
  >;

  constructor(context: GlContext, tools: Tools) {
    const { gl, host } = context;
    this.#context = context;
    this.#tools = tools;
    this.#targets = host.cache(
      ({ texture, framebuffer }) => {
        gl.deleteFramebuffer(framebuffer);
        gl.deleteTexture(texture);
      },
      ({ bytes }) => bytes,
    );
  }

  prepare(step: TransformStep): void {
    const most = Math.min(
      LARGEST_EXACT_FLOAT,
      this.#context.capabilities.limits.maxTextureSize ** 2,
    );
    if (step.count > most) {
      throw new DrawlistError(
        'limit',
        `count is ${step.count}, but WebGL 1 transforms at most ${most} elements at once; split it into ranges`,
      );
    }
    for (const output of step.outputs) {
      needWithin(
        this.#context.capabilities,
        'maxVertexAttributes',
        captureOf(step, output).indexLocation + 1,
        'the number of attribute locations, with one that counts the elements,',
      );
      this.#tools.programs.prepare(step, sourceOf(step, output));
    }
  }

  run(step: TransformStep): void {
    const { gl, state } = this.#context;
    const { shadings, vertices } = this.#tools;
    const { count } = step;
    const side = Math.max(MIN_WIDTH, 2 ** Math.ceil(Math.log2(count) / 2));
    const whole = [0, 0, side, side] as const;
    this.#bindTarget(side);
    state.apply({ ...INITIAL_STATE, viewport: whole, scissor: whole }, DRAW_SETTERS);
    for (const output of step.outputs) {
      const program = this.#tools.programs.obtain(step, sourceOf(step, output));
      const { indexLocation } = captureOf(step, output);
      shadings.useAll(step, program);
      program.derived.get('drawlist_size')?.(side, side);
      vertices.use(
        vertices.lookUp(
          step.input,
          [vertices.counter(indexLocation, count, 0)],
          String(indexLocation),
        ),
        null,
      );
      gl.drawArrays(gl.POINTS, 0, count);
      this.#copyBack(output, count, side);
    }
  }

  #bindTarget(side: number): void {
    const { gl, bindings } = this.#context;
    const { framebuffer } = this.#targets.obtain(side, () => {
      const made = { texture: gl.createTexture(), framebuffer: gl.createFramebuffer() };
      bindings.select(gl.TEXTURE_2D, made.texture);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, side, side, 0, gl.RGBA, gl.FLOAT, null);
      bindings.drawFramebuffer.set(made.framebuffer);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, made.texture, 0);
      return { ...made, bytes: side * side * 16 };
    });
    bindings.drawFramebuffer.set(framebuffer);
  }

  #copyBack({ buffer, byteOffset, type }: TransformOutput, count: number, side: number): void {
    const { gl, host } = this.#context;
    const lines = Math.ceil(count / side);
    const texels = new Float32Array(side * lines * 4);
    useTightRows(this.#context);
    gl.readPixels(0, 0, side, lines, gl.RGBA, gl.FLOAT, texels);
    // A lost context reads zeros, which must not pass for the result.
    if (gl.isContextLost()) return;
    const written = bytesOf(withChannels(texels.subarray(0, count * 4), 4, type.rows, 1));
    const all = (host.buffer(buffer).handle.known.bytes as Uint8Array).slice();
    all.set(written, byteOffset);
    host.learn(buffer, all);
    writeBuffer(this.#context, buffer, byteOffset, written);
  }
}
