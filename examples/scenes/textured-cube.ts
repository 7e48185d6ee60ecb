// A cube whose texture comes late. Until it does, the backend leaves out the draw that needs it and
// counts it as `pending`, so the frame function need not know.
import { blit, draw, dynamicTexture, framebuffer, lightingModule, model, pass } from 'drawlist';
import { resize, shader, texture, withUniforms, type Commands, type Pixels } from 'drawlist';
import { cube } from 'drawlist/geometry';
import { mat4 } from 'gl-matrix';

export const size = { width: 960, height: 600 };

const [WHITE, BLUE, GOLD] = [
  [246, 241, 228, 255],
  [26, 68, 150, 255],
  [235, 168, 52, 255],
];

/** The glaze at a point of a tile that runs from -1 to 1. */
function glazeAt(x: number, y: number): number[] {
  const [radius, petals] = [Math.hypot(x, y), Math.abs(Math.cos(4 * Math.atan2(y, x)))];
  const [edge, corner] = [Math.max(x, y), Math.hypot(0.9 - x, 0.9 - y)];
  if (edge > 0.9) return edge > 0.94 ? BLUE : WHITE;
  if (corner < 0.36) return corner < 0.2 ? GOLD : corner < 0.26 ? WHITE : BLUE;
  if (radius < 0.2) return radius < 0.14 ? GOLD : WHITE;
  if (radius < 0.36 + 0.32 * petals) return radius < 0.14 + 0.36 * petals ? WHITE : BLUE;
  return Math.abs(radius - 0.79) < 0.025 ? GOLD : WHITE;
}

/** A quarter of a tile, late. For a file, use `loadImage` of drawlist/browser or drawlist/node. */
async function loadTile(side: number): Promise<Pixels> {
  await new Promise((resolve) => setTimeout(resolve, 800));
  const data = new Uint8Array(4 * side * side);
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++) {
      data.set(glazeAt((x + 0.5) / side, (y + 0.5) / side), 4 * (y * side + x));
    }
  }
  return { width: side, height: side, format: 'rgba8unorm', data };
}

const tile = dynamicTexture({
  label: 'tile',
  data: loadTile(128),
  mipmaps: true,
  sampler: { addressModeU: 'mirror-repeat', addressModeV: 'mirror-repeat' },
});
const clay = texture({ label: 'clay', width: 1, height: 1, data: [190, 120, 90, 255] });

/** Await this before you take a still picture. */
export const ready = tile.ready;

const box = model({
  label: 'cube',
  shader: shader({
    modules: [lightingModule],
    vertex: `
      uniform mat4 camera, turn;
      in vec3 position, normal;
      in vec2 uv;
      out vec3 place, facing;
      out vec2 onTile;
      void main() {
        place = mat3(turn) * position;
        facing = mat3(turn) * normal;
        onTile = uv * 4.0 - 1.0; // mirrored, the quarter makes 2 by 2 tiles
        gl_Position = camera * vec4(place, 1.0);
      }`,
    fragment: `
      uniform sampler2D image;
      in vec3 place, facing;
      in vec2 onTile;
      out vec4 result;
      void main() {
        vec3 color = texture(image, onTile).rgb;
        result = vec4(applyLighting(color, place, facing, vec3(0.0, 0.0, 4.0)), 1.0);
      }`,
  }),
  geometry: cube(),
  uniforms: {
    ambientLight: [0.42, 0.44, 0.55],
    directionalLights: [{ direction: [-1.5, -1.2, -2], color: [0.7, 0.65, 0.5] }],
  },
  parameters: { cullFace: 'back' },
});
const large = framebuffer({ label: 'large', ...size, depthStencil: null });

export default function frame(time: number, { width, height }: typeof size): Commands {
  const camera = mat4.perspective(mat4.create(), 0.48, width / height, 1, 10);
  mat4.translate(camera, camera, [0, 0.04, -4]);
  const turn = mat4.fromXRotation(mat4.create(), 0.5 + 0.2 * Math.sin(time * 0.7));
  mat4.rotateY(turn, turn, 0.6 + time * 0.4);

  const target = resize(large, 2 * width, 2 * height);
  return [
    pass(
      { target, clearColor: [0.05, 0.06, 0.1, 1] },
      withUniforms({ camera, turn }, [
        draw(box, { uniforms: { image: clay } }),
        draw(box, { uniforms: { image: tile } }), // covers the clay, once it has loaded
      ]),
    ),
    blit(target, null, { filter: 'linear' }),
  ];
}
