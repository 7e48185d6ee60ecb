/** A transform feedback object, and WebGL's rule that its buffers serve nothing else meanwhile. */
import { GlObject } from '../binding/objects.js';
import { GL } from '../constants.js';
import { invalidOperation } from '../errors.js';
import type { ProgramObject } from '../programs/objects.js';
import type { State } from '../state.js';
import type { BufferObject, BufferRange } from '../storage/buffer.js';

export class FeedbackObject extends GlObject {
  static readonly interfaceName = 'WebGLTransformFeedback';
  readonly ranges: (BufferRange | undefined)[] = [];
  /** From `beginTransformFeedback` to its end. */
  active: { readonly mode: number; readonly program: ProgramObject } | undefined;
  isPaused = false;
  /** How many vertices it has kept since it began. */
  vertices = 0;

  get isCapturing(): boolean {
    return this.active !== undefined && !this.isPaused;
  }

  uses(buffer: BufferObject | null | undefined): boolean {
    return this.ranges.some((range) => range !== undefined && range.buffer === buffer);
  }
}

/** Refuses a buffer that is bound for transform feedback and for something else. */
export function checkSingleUse(gl: State, buffer: BufferObject): void {
  if (!gl.feedback.uses(buffer)) return;
  const isBoundElsewhere =
    [...gl.buffers].some(([at, one]) => one === buffer && at !== GL.TRANSFORM_FEEDBACK_BUFFER) ||
    gl.uniformBuffers.some((range) => range?.buffer === buffer) ||
    gl.vertexArray.uses(buffer);
  if (isBoundElsewhere)
    invalidOperation('a buffer is bound for transform feedback and elsewhere too; unbind one');
}
