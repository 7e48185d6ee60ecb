/** Buffer transforms on WebGL 2. */
import type { TransformOutput, TransformStep } from '../../../plan/plan.js';
import type { Program } from '../../../shaders/program.js';
import { wordCount } from '../../../shaders/types.js';
import type { Cache } from '../../core/cache.js';
import { dataBuffer } from '../storage/buffers.js';
import type { GlContext } from '../context/gl-context.js';
import type { ProgramSource } from '../programs/programs.js';
import type { Tools } from '../tools.js';

/** Every context can keep this many outputs at once, of four components each. */
const SEPARATE_OUTPUTS = 4;

/** The shader runs once for each group: a matrix alone, or a few vectors. */
function groupsOf(outputs: readonly TransformOutput[]): TransformOutput[][] {
  const groups = outputs.filter(({ type }) => type.columns > 1).map((output) => [output]);
  const vectors = outputs.filter(({ type }) => type.columns === 1);
  while (vectors.length > 0) groups.push(vectors.splice(0, SEPARATE_OUTPUTS));
  return groups;
}

function sourceOf(step: TransformStep, group: readonly TransformOutput[]): ProgramSource {
  const captured = group.map(({ name }) => name);
  return {
    key: `feedback ${captured}`,
    tree: () => step.code.glsl as Program,
    captured,
  };
}

export class TransformFeedback {
  readonly #context: GlContext;
  readonly #tools: Tools;
  readonly #objects: Cache<0, WebGLTransformFeedback>;

  constructor(context: GlContext, tools: Tools) {
    this.#context = context;
    this.#tools = tools;
    this.#objects = context.host.cache((object) => context.gl.deleteTransformFeedback(object));
  }

  prepare(step: TransformStep): void {
    for (const group of groupsOf(step.outputs))
      this.#tools.programs.prepare(step, sourceOf(step, group));
  }

  run(step: TransformStep): void {
    const { gl, state, bindings } = this.#context;
    const { framebuffers, shadings, vertices } = this.#tools;
    framebuffers.bind(null);
    state.apply({ rasterizerDiscard: true, stencilTest: false, blend: false });
    for (const group of groupsOf(step.outputs)) {
      const buffers = group.map(({ buffer }) => dataBuffer(this.#context, buffer));
      const program = this.#tools.programs.obtain(step, sourceOf(step, group));
      vertices.use(vertices.lookUp(step.input, [], ''), null);
      bindings.unbindBuffers();
      shadings.useAll(step, program);
      bindings.transformFeedback.set(this.#objects.obtain(0, () => gl.createTransformFeedback()));
      group.forEach(({ type, byteOffset }, index) => {
        gl.bindBufferRange(
          gl.TRANSFORM_FEEDBACK_BUFFER,
          index,
          buffers[index],
          byteOffset,
          step.count * wordCount(type) * 4,
        );
      });
      gl.beginTransformFeedback(gl.POINTS);
      gl.drawArrays(gl.POINTS, 0, step.count);
      gl.endTransformFeedback();
      group.forEach((_, index) => gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, index, null));
    }
  }
}
