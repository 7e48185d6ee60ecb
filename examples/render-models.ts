// Draws one glTF model with three materials, to the file that is named or to out/models.png.
// The model is Blender's Suzanne, from the npm package @pmndrs/assets (CC0).
import suzanne from '@pmndrs/assets/models/suzi.glb.js';
import { mat4 } from 'gl-matrix';
import { blit, framebuffer, pass } from 'drawlist';
import { drawGltf, loadGltf, mapMaterials } from 'drawlist/gltf';
import { frameBounds, orbitCamera } from 'drawlist/math';
import { createBackend, writePng } from 'drawlist/node';

const size = { width: 960, height: 320 };
const FINISHES = [
  { baseColor: [0.75, 0.06, 0.04, 1], metallic: 0, roughness: 0.15 },
  { baseColor: [1, 0.71, 0.29, 1], metallic: 1, roughness: 0.28 },
  { baseColor: [0.08, 0.3, 0.55, 1], metallic: 0, roughness: 0.6 },
];

const gltf = await loadGltf(suzanne);
const aspect = size.width / size.height;
const row = { min: [-2.9, -0.7, -0.3], max: [2.9, 0.7, 0.3] };
const camera = orbitCamera(
  frameBounds(row, { aspect, yaw: 0, pitch: 0.1, fov: 0.2, margin: 0.03 }),
  aspect,
);

const heads = FINISHES.map((finish, index) => {
  const modelMatrix = mat4.fromTranslation(mat4.create(), [2 * (index - 1), 0, 0]);
  mat4.rotateY(modelMatrix, modelMatrix, 0.45 * (1 - index));
  return drawGltf(
    mapMaterials(() => finish, gltf),
    { camera, modelMatrix },
  );
});

// Twice the size, for smooth edges on every backend.
const large = framebuffer({ width: 2 * size.width, height: 2 * size.height });
const backend = await createBackend(size);
backend.submit([pass({ target: large }, heads), blit(large, null, { filter: 'linear' })]);
const [file = 'out/models.png'] = process.argv.slice(2);
await writePng(file, await backend.readPixels());
backend.destroy();
console.log(`Wrote ${file}`);
