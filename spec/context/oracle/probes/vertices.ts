import { buffer, noise, pixels, program, words, type Gl, type Probes } from '../probe.js';

const NOTHING = 'out vec4 color; void main() { color = vec4(1); }';

function keeping(gl: Gl, vertex: string, names: string, mode: number = gl.INTERLEAVED_ATTRIBS) {
  return program(gl, vertex, NOTHING, (made) =>
    gl.transformFeedbackVaryings(made, words(names), mode),
  );
}

/** Gives what a draw writes to each of `count` new buffers. */
function captured(gl: Gl, draw: () => void, count = 1, mode: number = gl.POINTS) {
  const buffers = Array.from({ length: count }, (_, index) => {
    const made = buffer(gl, gl.TRANSFORM_FEEDBACK_BUFFER, 400);
    gl.bindBufferRange(gl.TRANSFORM_FEEDBACK_BUFFER, index, made, 8, 380);
    return made;
  });
  gl.beginTransformFeedback(mode);
  draw();
  gl.endTransformFeedback();
  return buffers.flatMap((one) => {
    const data = new Float32Array(100);
    gl.bindBuffer(gl.TRANSFORM_FEEDBACK_BUFFER, one);
    gl.getBufferSubData(gl.TRANSFORM_FEEDBACK_BUFFER, 0, data);
    return [...data];
  });
}

const nextTask = () => new Promise((resolve) => setTimeout(resolve, 5));

export const probes: Probes = {
  'every attribute type, with overlapping strides and scattered columns'(gl, { note, section }) {
    buffer(
      gl,
      gl.ARRAY_BUFFER,
      noise(200).map((byte) => byte & 0xbb),
    );
    const types = words(
      'BYTE UNSIGNED_BYTE SHORT UNSIGNED_SHORT INT UNSIGNED_INT HALF_FLOAT FLOAT INT_2_10_10_10_REV UNSIGNED_INT_2_10_10_10_REV',
    );
    const draw = () => gl.drawArrays(gl.POINTS, 1, 3);
    gl.enableVertexAttribArray(0);
    for (const input of ['vec4', 'ivec4', 'uvec4']) {
      keeping(
        gl,
        `layout(location = 0) in ${input} value; out vec4 kept; void main() { kept = vec4(value) / (1.0 + abs(vec4(value))); }`,
        'kept',
      );
      for (const type of types) {
        for (const [size, isNormalized, stride] of [
          [4, 0, 0],
          [3, 1, 20],
          [4, 1, 4],
        ]) {
          section(`${input} from ${size} of ${type}, normalised ${isNormalized}, stride ${stride}`);
          if (input === 'vec4')
            gl.vertexAttribPointer(0, size, gl[type], isNormalized > 0, stride, 4);
          else gl.vertexAttribIPointer(0, size, gl[type], stride, 4);
          if (!gl.getError()) note('read', captured(gl, draw), 0.001);
        }
      }
    }
    section('a matrix');
    keeping(
      gl,
      'layout(location = 0) in mat3 value; out mat3 kept; void main() { kept = value; }',
      'kept',
    );
    gl.vertexAttribPointer(0, 3, gl.UNSIGNED_BYTE, false, 7, 40);
    gl.vertexAttrib2f(1, 5, 6);
    gl.enableVertexAttribArray(2);
    gl.vertexAttribPointer(2, 2, gl.SHORT, true, 0, 2);
    note('read', captured(gl, draw), 0.001);
    gl.vertexAttribI4i(1, 1, 2, 3, 4);
    gl.getVertexAttrib(1, gl.CURRENT_VERTEX_ATTRIB);
    draw();
  },

  async 'transform feedback: layouts, instances, pauses, queries and errors'(
    gl,
    { note, section },
  ) {
    const vertex = `layout(location = 0) in float value; layout(location = 1) in vec2 each; uniform float gain;
      out vec2 pair; out float single; flat out int whole;
      void main() {
        pair = each * gain; single = value + float(gl_VertexID * 10 + gl_InstanceID * 100); whole = floatBitsToInt(value);
        gl_Position = vec4(value / 9.0, 0, 0, 1); gl_PointSize = 1.0;
      }`;
    const source = buffer(gl, gl.ARRAY_BUFFER, Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8));
    for (const location of [0, 1]) {
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, location + 1, gl.FLOAT, false, 0, 0);
    }
    gl.vertexAttribDivisor(1, 2);
    for (const [names, isSeparate] of [
      ['pair single', 0],
      ['single whole gl_Position', 0],
      ['pair single', 1],
      ['single single', 1],
      ['none', 0],
    ] as const) {
      section(`${names}, separate ${isSeparate}`);
      const made = keeping(
        gl,
        vertex,
        names,
        isSeparate ? gl.SEPARATE_ATTRIBS : gl.INTERLEAVED_ATTRIBS,
      );
      if (!gl.getProgramParameter(made, gl.LINK_STATUS)) continue;
      gl.getTransformFeedbackVarying(made, 1);
      gl.uniform1f(gl.getUniformLocation(made, 'gain'), 3);
      const query = gl.createQuery();
      gl.beginQuery(gl.TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, query);
      const draws = () => {
        gl.drawArraysInstanced(gl.LINES, 2, 3, 3);
        gl.drawArrays(gl.POINTS, 0, 1);
        gl.useProgram(null);
        gl.linkProgram(made);
        gl.pauseTransformFeedback();
        gl.drawArrays(gl.POINTS, 0, 2);
        gl.resumeTransformFeedback();
        gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, source);
        gl.drawArrays(gl.LINES, 0, 2);
        gl.drawArraysInstanced(gl.LINES, 0, 8, 8);
      };
      note('kept', captured(gl, draws, 1 + isSeparate, gl.LINES), 0.001);
      gl.endQuery(gl.TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
      gl.getQueryParameter(query, gl.QUERY_RESULT_AVAILABLE);
      note('the count', await answerOf(gl, query));
    }
    section('a buffer in two roles');
    gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, source);
    gl.drawArrays(gl.POINTS, 0, 1);
    gl.bufferSubData(gl.ARRAY_BUFFER, 0, Float32Array.of(1));
  },

  async 'occlusion queries and fences answer in a later task'(gl, { note }) {
    const made = program(
      gl,
      'uniform float x; void main() { gl_Position = vec4(x, 0.1, 0, 1); gl_PointSize = 2.0; }',
      NOTHING,
    );
    for (const places of [[5], [5, 0, 5], []]) {
      const query = gl.createQuery();
      gl.isQuery(query);
      gl.beginQuery(gl.ANY_SAMPLES_PASSED, query);
      gl.beginQuery(gl.ANY_SAMPLES_PASSED_CONSERVATIVE, gl.createQuery());
      gl.clear(gl.COLOR_BUFFER_BIT);
      for (const x of places) {
        gl.uniform1f(gl.getUniformLocation(made, 'x'), x);
        gl.drawArrays(gl.POINTS, 0, 1);
        gl.flush();
      }
      gl.getQueryParameter(query, gl.QUERY_RESULT);
      gl.endQuery(gl.ANY_SAMPLES_PASSED);
      note('visible', await answerOf(gl, query));
    }
    const sync = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)!;
    gl.finish();
    gl.clientWaitSync(sync, 0, 0);
    while (unlogged(gl).getSyncParameter(sync, gl.SYNC_STATUS) !== gl.SIGNALED) await nextTask();
    gl.clientWaitSync(sync, 0, 0);
  },

  'primitive restart, writes between draws, and multi-draw'(gl, { note, section }) {
    const multi = gl.getExtension('WEBGL_multi_draw')!;
    const made = gl.createProgram();
    const sources = [
      `#extension GL_ANGLE_multi_draw : require
      layout(location = 0) in vec2 at; flat out int id; void main() { id = gl_DrawID; gl_Position = vec4(at, 0, 1); }`,
      'flat in highp int id; out lowp vec4 color; void main() { color = vec4(0.2, float(id) * 0.2, 0, 0.2); }',
    ];
    sources.forEach((source, stage) => {
      const shader = gl.createShader(stage ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER)!;
      gl.shaderSource(shader, `#version 300 es\n${source}`);
      gl.compileShader(shader);
      gl.attachShader(made, shader);
    });
    gl.linkProgram(made);
    gl.useProgram(made);
    buffer(gl, gl.ARRAY_BUFFER, Float32Array.of(-1, -1, 0.1, -1, -1, 0.2, 1, 1, -0.2, 1, 1, -0.3));
    gl.enableVertexAttribArray(0);
    gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
    buffer(gl, gl.ELEMENT_ARRAY_BUFFER, Uint8Array.of(0, 1, 2, 255, 3, 4, 5, 1));
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE);
    for (const mode of words('TRIANGLES TRIANGLE_STRIP TRIANGLE_FAN')) {
      section(mode);
      gl.clear(gl.COLOR_BUFFER_BIT);
      gl.drawElements(gl[mode], 8, gl.UNSIGNED_BYTE, 0);
      gl.drawElements(gl[mode], 9, gl.UNSIGNED_BYTE, 0);
      gl.bufferSubData(gl.ARRAY_BUFFER, 8, Float32Array.of(mode.length / 17));
      multi.multiDrawArraysWEBGL(gl[mode], [0, 0, 0, 3], 1, [3, 0, 3], 0, 3);
      multi.multiDrawElementsWEBGL(gl[mode], [3, 3], 0, gl.UNSIGNED_BYTE, [4, 0], 0, 2);
      multi.multiDrawArraysWEBGL(gl[mode], [0], 0, [3], 0, 2);
      note('drawn', pixels(gl), 1);
    }
  },
};

/** For polling, which takes as many calls as it takes. */
const unlogged = (gl: Gl) => gl.unlogged as Gl;

async function answerOf(gl: Gl, query: WebGLQuery) {
  while (!unlogged(gl).getQueryParameter(query, gl.QUERY_RESULT_AVAILABLE)) await nextTask();
  return gl.getQueryParameter(query, gl.QUERY_RESULT);
}
