// A wrapping grid of 3D views. To find what lies under a pixel, the same draws run once more with
// each object's id as its colour.
import { blit, draw, framebuffer, lightingModule, model, pass, pickingModule } from 'drawlist';
import { resize, shader, withBox, withParameters, withUniforms } from 'drawlist';
import type { Backend, Commands } from 'drawlist';
import { cone, cube, cylinder, fullScreenTriangle, sphere, torus } from 'drawlist/geometry';
import { withNormals } from 'drawlist/geometry';
import { layoutGroup, type Box } from 'drawlist/layout';
import { decodeUint24FromRgb8 } from 'drawlist/math';
import { mat4 } from 'gl-matrix';

export const size = { width: 960, height: 600 };
type Size = typeof size;

const lit = shader({
  modules: [lightingModule, pickingModule],
  vertex: `
    uniform mat4 camera, placement;
    in vec3 position, normal;
    out vec3 place, facing;
    void main() {
      place = (placement * vec4(position, 1.0)).xyz;
      facing = mat3(placement) * normal;
      gl_Position = camera * vec4(place, 1.0);
    }`,
  fragment: `
    uniform vec3 color;
    in vec3 place, facing;
    out vec4 result;
    void main() {
      result = applyPicking(vec4(applyLighting(color, place, facing, vec3(0.0, 0.0, 4.0)), 1.0));
    }`,
});

const card = model({
  label: 'card',
  shader: shader({
    vertex: `
      in vec3 position;
      out vec2 place;
      void main() {
        place = position.xy;
        gl_Position = vec4(position, 1.0);
      }`,
    fragment: `
      uniform vec3 color;
      in vec2 place;
      out vec4 result;
      void main() {
        result = vec4(vec3(0.09, 0.1, 0.16) + color * 0.2 * exp(-dot(place, place)), 1.0);
      }`,
  }),
  geometry: fullScreenTriangle(),
});

const SHAPES = Object.entries({
  cube: cube({ size: 0.8 }),
  ball: sphere({ radius: 0.55 }),
  cone: cone({ radius: 0.55, height: 1.1 }),
  ring: torus({ radius: 0.45, tube: 0.18 }),
  gem: withNormals(sphere({ radius: 0.62, segments: 6, rings: 3 }), { flat: true }),
  drum: cylinder({ radius: 0.48, height: 0.7 }),
}).map(([label, geometry]) => model({ label, shader: lit, geometry }));
const moon = SHAPES[1];

const COLORS = Object.entries({
  coral: [1, 0.42, 0.38],
  amber: [1, 0.72, 0.25],
  mint: [0.3, 0.85, 0.62],
  azure: [0.3, 0.62, 1],
  violet: [0.68, 0.48, 1],
});

const views = Array.from({ length: 12 }, (_, index) => {
  const [[tint, color], shape] = [COLORS[index % COLORS.length], SHAPES[index % SHAPES.length]];
  return { name: `${tint} ${shape.label}`, color, shape };
});

/** By id. View n holds the objects 2n, its shape, and 2n + 1, its moon. */
export const names = views.flatMap(({ name }) => [name, `moon of the ${name}`]);

/** As many views to a row as fit, stretched to fill the canvas. */
function boxesIn({ width, height }: Size): readonly Box[] {
  const side = Math.sqrt((width * height) / views.length);
  const gap = side / 20;
  return layoutGroup({
    width,
    height,
    wrap: true,
    padding: [gap, gap, gap, gap],
    spacing: [gap, gap],
    widthFitting: 'stretch',
    heightFitting: 'stretch',
    children: views.map(() => ({ width: 0.85 * side })),
  }).boxes;
}

function objects(index: number, box: Box, time: number, chosen?: number): Commands {
  const camera = mat4.perspective(mat4.create(), 0.48, box.width / box.height, 1, 10);
  mat4.translate(camera, camera, [0, 0, -4]);
  const spin = mat4.fromXRotation(mat4.create(), 0.55);
  mat4.rotateZ(spin, spin, 0.3 * Math.cos(index));
  mat4.rotateY(spin, spin, 0.6 + 2.1 * index + 0.6 * time);
  const orbit = mat4.translate(mat4.create(), spin, [0.88, 0, 0]);
  mat4.scale(orbit, orbit, [0.2, 0.2, 0.2]);

  const { shape, color } = views[index];
  const parts = [
    { part: shape, placement: spin, color },
    { part: moon, placement: orbit, color: [0.8, 0.8, 0.85] },
  ];
  return withParameters(
    { depthFunc: 'less' },
    parts.map(({ part, ...uniforms }, number) => {
      const pickingId = 2 * index + number;
      const ambientLight = pickingId === chosen ? [1, 1, 1] : [0.33, 0.33, 0.42];
      return draw(part, { uniforms: { ...uniforms, camera, pickingId, ambientLight } });
    }),
  );
}

const large = framebuffer({ label: 'large', ...size });
const ids = framebuffer({ label: 'ids', ...size });

/** The frame, with the object `chosen` lit up. */
export function highlighted(time: number, { width, height }: Size, chosen?: number): Commands {
  const target = resize(large, 2 * width, 2 * height);
  const grid = boxesIn(target).map((box, index) =>
    withBox(box, [
      draw(card, { uniforms: { color: views[index].color } }),
      objects(index, box, time, chosen),
    ]),
  );
  return [
    pass({ target, clearColor: [0.05, 0.06, 0.1, 1] }, grid),
    blit(target, null, { filter: 'linear' }),
  ];
}

/** The id of the object under a pixel, counted from the bottom left, if there is one. */
export async function pick(
  backend: Backend,
  time: number,
  x: number,
  y: number,
): Promise<number | undefined> {
  const target = resize(ids, backend.size.width, backend.size.height);
  const pixel = { x, y, width: 1, height: 1 };
  const grid = boxesIn(target).map((box, index) => withBox(box, objects(index, box, time)));
  // Boxes clip each other, so only this one pixel is shaded.
  backend.submit(pass({ target }, withUniforms({ pickingActive: true }, withBox(pixel, grid))));
  const { data } = await backend.readPixels(target, pixel);
  return data[3] === 0 ? undefined : decodeUint24FromRgb8(data);
}

export default function frame(time: number, canvas: Size): Commands {
  return highlighted(time, canvas);
}
