/** regl in batch mode: one command, called with the array of objects. */
import createRegl from 'regl';
import type { GlDrawer } from './raw-gl.js';
import { CLEAR_COLOR, INDICES, POSITIONS, shadersOf, type SceneObject } from './scene.js';

export const reglBatch: GlDrawer = (gl, scene) => {
  const regl = createRegl({ gl: gl as WebGLRenderingContext });
  const [{ vertex, fragment }] = shadersOf(scene);
  const prop = regl.prop<SceneObject, keyof SceneObject>;
  const drawQuads = regl({
    vert: vertex,
    frag: fragment,
    attributes: { position: { buffer: regl.buffer(POSITIONS), size: 2 } },
    elements: regl.elements({ data: INDICES, primitive: 'triangles' }),
    uniforms: { offset: prop('offset'), scale: prop('scale'), color: prop('color') },
    depth: { enable: false },
  });
  return () => {
    regl.clear({ color: CLEAR_COLOR, depth: 1, stencil: 0 });
    drawQuads(scene.objects);
  };
};
