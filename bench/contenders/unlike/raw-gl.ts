/** The scenes of unlike draws in hand-written WebGL, with vertex array objects and no needless call. */
import { bindMesh, clear, createTexture, link, type GlDrawer } from '../raw-gl.js';
import { CLEAR_COLOR } from '../scene.js';
import { FRAGMENT, TEXTURES, VERTEX, type Unlike } from './scene.js';

export const unlikeLoop: GlDrawer = (context, { name, camera, unlike }) => {
  const gl = context as WebGL2RenderingContext;
  const { meshes, items } = unlike as Unlike;
  const old = gl.getExtension('OES_vertex_array_object');
  const program = link(gl, { vertex: VERTEX, fragment: FRAGMENT });
  const [atCamera, atMatrix, atColor] = ['camera', 'matrix', 'color'].map((uniform) =>
    gl.getUniformLocation(program, uniform),
  );
  const textures = Array.from({ length: TEXTURES }, (_, at) => createTexture(gl, at));
  const arrays = meshes.map(({ positions, indices }) => {
    const array = old ? old.createVertexArrayOES() : gl.createVertexArray();
    if (old) old.bindVertexArrayOES(array);
    else gl.bindVertexArray(array);
    bindMesh(gl, positions, indices);
    return array;
  });
  const [switches, clips] = [meshes.length > 1, name === 'scissors'];
  gl.useProgram(program);
  gl.clearColor(...CLEAR_COLOR);
  gl.bindTexture(gl.TEXTURE_2D, textures[0]);
  return () => {
    if (clips) gl.disable(gl.SCISSOR_TEST);
    clear(gl);
    if (clips) gl.enable(gl.SCISSOR_TEST);
    gl.uniformMatrix4fv(atCamera, false, camera);
    for (let index = 0; index < items.length; index++) {
      const { mesh, texture, matrix, color, first, count, scissor } = items[index];
      if (switches) {
        if (old) old.bindVertexArrayOES(arrays[mesh]);
        else gl.bindVertexArray(arrays[mesh]);
        gl.bindTexture(gl.TEXTURE_2D, textures[texture]);
      }
      if (clips) gl.scissor(scissor[0], scissor[1], scissor[2], scissor[3]);
      gl.uniformMatrix4fv(atMatrix, false, matrix);
      gl.uniform4f(atColor, color[0], color[1], color[2], color[3]);
      gl.drawElements(gl.TRIANGLES, count, gl.UNSIGNED_SHORT, 2 * first);
    }
  };
};
