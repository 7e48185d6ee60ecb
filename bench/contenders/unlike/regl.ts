/** The scenes of unlike draws in regl's batch mode. Only what differs between draws is a prop. */
import createRegl from 'regl';
import type { GlDrawer } from '../raw-gl.js';
import { CLEAR_COLOR, texels, TEXTURE_SIZE } from '../scene.js';
import { FRAGMENT, TEXTURES, VERTEX, type Unlike } from './scene.js';

export const unlikeRegl: GlDrawer = (gl, { name, camera, unlike }) => {
  const { meshes, items } = unlike as Unlike;
  const regl = createRegl({ gl: gl as WebGLRenderingContext });
  const size = { width: TEXTURE_SIZE, height: TEXTURE_SIZE };
  const images = Array.from({ length: TEXTURES }, (_, at) =>
    regl.texture({ ...size, data: texels(at), min: 'linear', mag: 'linear' }),
  );
  const uploaded = meshes.map(({ positions, indices }) => ({
    position: regl.buffer(positions),
    elements: regl.elements({ data: indices, primitive: 'triangles' }),
  }));
  const props = items.map(
    ({ mesh, texture, matrix, color, first, count, scissor: [x, y, width, height] }) => {
      const { position, elements } = uploaded[mesh];
      return {
        position,
        elements,
        image: images[texture],
        matrix,
        color,
        first,
        count,
        box: { x, y, width, height },
      };
    },
  );
  type Props = (typeof props)[number];
  const prop = regl.prop<Props, keyof Props>;
  const ofMesh = (key: 'position' | 'elements' | 'image') =>
    meshes.length > 1 ? prop(key) : props[0][key];
  const drawAll = regl({
    vert: VERTEX,
    frag: FRAGMENT,
    attributes: { position: ofMesh('position') },
    elements: ofMesh('elements') as never,
    count: name === 'scissors' ? props[0].count : prop('count'),
    ...(name === 'ranges' && { offset: prop('first') }),
    ...(name === 'scissors' && { scissor: { enable: true, box: prop('box') } }),
    uniforms: {
      camera: () => camera,
      matrix: prop('matrix'),
      color: prop('color'),
      image: ofMesh('image'),
    },
    depth: { enable: false },
  });
  return () => {
    regl.clear({ color: CLEAR_COLOR, depth: 1, stencil: 0 });
    drawAll(props);
  };
};
