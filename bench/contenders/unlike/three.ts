/** The scene `meshes` in three.js, with the same shader, and with sorting and culling off. */
import * as THREE from 'three';
import type { GlDrawer } from '../raw-gl.js';
import { texels, TEXTURE_SIZE } from '../scene.js';
import { FRAGMENT, TEXTURES, VERTEX, type Unlike } from './scene.js';

export const unlikeThree: GlDrawer = (gl, { camera, unlike }) => {
  const { meshes, items } = unlike as Unlike;
  const renderer = new THREE.WebGLRenderer({ canvas: gl.canvas, context: gl });
  renderer.sortObjects = false;
  renderer.setClearColor(0, 1);
  const images = Array.from({ length: TEXTURES }, (_, at) => {
    const image = new THREE.DataTexture(texels(at), TEXTURE_SIZE, TEXTURE_SIZE);
    return Object.assign(image, {
      minFilter: THREE.LinearFilter,
      magFilter: THREE.LinearFilter,
      needsUpdate: true,
    });
  });
  const geometries = meshes.map(({ positions, indices }, at) =>
    new THREE.BufferGeometry()
      .setAttribute('position', new THREE.BufferAttribute(positions, 2))
      .setIndex(new THREE.BufferAttribute(indices.subarray(0, items[at].count), 1)),
  );
  const world = new THREE.Scene();
  world.matrixWorldAutoUpdate = false;
  for (const { mesh, texture, matrix, color } of items) {
    const uniforms = {
      camera: { value: camera },
      matrix: { value: matrix },
      color: { value: color },
      image: { value: images[texture] },
    };
    const material = new THREE.RawShaderMaterial({
      vertexShader: VERTEX,
      fragmentShader: FRAGMENT,
      uniforms,
      depthTest: false,
    });
    world.add(Object.assign(new THREE.Mesh(geometries[mesh], material), { frustumCulled: false }));
  }
  const viewer = new THREE.Camera();
  return () => renderer.render(world, viewer);
};
