/** twgl.js: the program and buffers are set once, and the uniforms for each draw. */
import * as twgl from 'twgl.js';
import { clear, type GlDrawer } from './raw-gl.js';
import { CLEAR_COLOR, INDICES, POSITIONS, shadersOf } from './scene.js';

export const twglLoop: GlDrawer = (gl, scene) => {
  const [{ vertex, fragment }] = shadersOf(scene);
  const program = twgl.createProgramInfo(gl, [vertex, fragment]);
  const quad = twgl.createBufferInfoFromArrays(gl, {
    position: { numComponents: 2, data: POSITIONS },
    indices: INDICES,
  });
  gl.clearColor(...CLEAR_COLOR);
  gl.useProgram(program.program);
  twgl.setBuffersAndAttributes(gl, program, quad);
  return () => {
    clear(gl);
    for (const object of scene.objects) {
      twgl.setUniforms(program, object);
      twgl.drawBufferInfo(gl, quad);
    }
  };
};
