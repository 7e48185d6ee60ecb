/** The models of the benchmark. */
import { sphere } from 'drawlist/geometry';
import { Builder, png, turn } from '../../spec/gltf/builder.js';

export const NODES = 2000;
const SHAPES = 10;
const COLORS = 4;
const CHAIN = 10;
const MAP_SIDE = 1024;

function addCameraAndLight(file: Builder, distance: number): void {
  file.camera({ yfov: 0.6, znear: 1, zfar: 2 * distance }, { translation: [0, 0, distance] });
  file.light({ type: 'directional', intensity: 2.5 }, { rotation: turn(35, -1, -1, 0) });
}

/** About 16,000 triangles with three maps, as a product or a prop might have. */
export function texturedModel(): Buffer {
  const file = new Builder();
  const wave = (at: number): number => 128 + 60 * Math.sin(at / 9);
  const map = (colorAt: (x: number, y: number) => number[]) =>
    file.map(png(MAP_SIDE, MAP_SIDE, colorAt));
  const factors = {
    baseColorTexture: map((x, y) => [wave(x), wave(x + y), y / 4]),
    metallicRoughnessTexture: map((x, y) => [0, wave(y), x / 4]),
    metallicFactor: 1,
  };
  const material = file.material(factors, {
    normalTexture: map((x, y) => [wave(x), wave(y), 240]),
  });
  const shape = { radius: 1, segments: 128, rings: 64 };
  const ball = file.shape('sphere', shape);
  const us = sphere(shape).attributes.uv.data.filter((_, at) => at % 2 === 0);
  const tangents = [...us].map((u) => [
    -Math.cos(2 * Math.PI * u),
    0,
    Math.sin(2 * Math.PI * u),
    1,
  ]);
  ball.attributes.TANGENT = file.accessor('VEC4', tangents);
  file.show(ball, material);
  addCameraAndLight(file, 3.6);
  return file.glb();
}

/** Chains of nodes that all turn. With `shapes` at `NODES`, no two share a mesh. */
export function animatedModel(shapes = SHAPES): Buffer {
  const file = new Builder();
  const materials = Array.from({ length: COLORS }, (_, index) =>
    file.material({ baseColorFactor: [index / COLORS, 0.5, 1 - index / COLORS, 1] }),
  );
  const geometries = Array.from({ length: shapes }, (_, index) =>
    file.shape('cube', { size: 0.25 + (0.2 * index) / shapes }),
  );
  const meshes = Array.from({ length: Math.min(NODES, shapes * COLORS) }, (_, index) =>
    file.mesh(geometries[index % shapes], materials[Math.floor(index / SHAPES) % COLORS]),
  );
  for (let index = 0; index < NODES; index++) {
    const [chain, link] = [Math.floor(index / CHAIN), index % CHAIN];
    const node = {
      mesh: meshes[index % meshes.length],
      ...(link > 0 && { children: [index - 1] }),
    };
    const start = [4 * (chain % 10) - 20, 2 * Math.floor(chain / 10) - 19, 0];
    if (link === CHAIN - 1) file.root({ ...node, translation: start });
    else file.add('nodes', { ...node, translation: [0.4, 0, 0] });
  }
  const swing = (index: number) => [0, 12, -12, 0].map((angle) => turn(angle, index % 3, 1, 1));
  file.animation(
    Array.from({ length: NODES }, (_, node) => [
      node,
      'rotation',
      'LINEAR',
      [0, 1, 3, 4],
      swing(node),
    ]),
  );
  addCameraAndLight(file, 70);
  return file.glb();
}
