/** Hand-written transform feedback: two sides, each with its vertex array and feedback object. */
import { link } from './raw-gl.js';
import { PARTICLE_SHADER, particles, STEP_SECONDS, STEPS } from './scene.js';
import type { Contender, Scene } from './scene.js';

type GL = WebGL2RenderingContext;

/** Reads without blocking, as drawlist does, so that both wait for the same timers. */
async function read(gl: GL, buffer: WebGLBuffer, floats: number): Promise<Float32Array> {
  const values = new Float32Array(floats);
  const staging = gl.createBuffer();
  gl.bindBuffer(gl.COPY_READ_BUFFER, buffer);
  gl.bindBuffer(gl.COPY_WRITE_BUFFER, staging);
  gl.bufferData(gl.COPY_WRITE_BUFFER, values.byteLength, gl.STREAM_READ);
  gl.copyBufferSubData(gl.COPY_READ_BUFFER, gl.COPY_WRITE_BUFFER, 0, 0, values.byteLength);
  gl.bindBuffer(gl.COPY_READ_BUFFER, null);
  const done = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)!;
  gl.flush();
  while (gl.getSyncParameter(done, gl.SYNC_STATUS) === gl.UNSIGNALED) {
    await new Promise((resolve) => setTimeout(resolve));
  }
  gl.getBufferSubData(gl.COPY_WRITE_BUFFER, 0, values);
  gl.deleteSync(done);
  gl.deleteBuffer(staging);
  return values;
}

export function rawFeedback(gl: GL, scene: Scene): Contender {
  const program = gl.createProgram();
  gl.transformFeedbackVaryings(program, ['nextPosition', 'nextVelocity'], gl.SEPARATE_ATTRIBS);
  gl.bindAttribLocation(program, 1, 'velocity');
  link(gl, { vertex: PARTICLE_SHADER, fragment: '#version 300 es\nvoid main() {}' }, program);
  const seconds = gl.getUniformLocation(program, 'seconds');

  let [from, to] = [0, 1].map(() => {
    const side = { array: gl.createVertexArray(), feedback: gl.createTransformFeedback() };
    gl.bindVertexArray(side.array);
    gl.bindTransformFeedback(gl.TRANSFORM_FEEDBACK, side.feedback);
    const [positions] = particles(scene).map((data, index) => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.bufferData(gl.ARRAY_BUFFER, data, gl.DYNAMIC_COPY);
      gl.enableVertexAttribArray(index);
      gl.vertexAttribPointer(index, 2, gl.FLOAT, false, 0, 0);
      gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, index, buffer);
      return buffer;
    });
    return { ...side, positions };
  });
  gl.bindBuffer(gl.ARRAY_BUFFER, null);
  gl.bindBuffer(gl.TRANSFORM_FEEDBACK_BUFFER, null);
  gl.useProgram(program);
  gl.enable(gl.RASTERIZER_DISCARD);

  return {
    submit: () => {
      for (let count = 0; count < STEPS; count++) {
        gl.uniform1f(seconds, STEP_SECONDS);
        gl.bindVertexArray(from.array);
        gl.bindTransformFeedback(gl.TRANSFORM_FEEDBACK, to.feedback);
        gl.beginTransformFeedback(gl.POINTS);
        gl.drawArrays(gl.POINTS, 0, scene.count);
        gl.endTransformFeedback();
        [from, to] = [to, from];
      }
      gl.bindTransformFeedback(gl.TRANSFORM_FEEDBACK, null);
    },
    drain: () => read(gl, from.positions, 2),
    output: () => read(gl, from.positions, 2 * scene.count),
    destroy: () => gl.deleteProgram(program),
  };
}
