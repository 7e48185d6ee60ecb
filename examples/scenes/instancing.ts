// A honeycomb of columns in one draw: an attribute with a divisor gives each its place.
import { blit, draw, framebuffer, lightingModule, model, pass, resize, shader } from 'drawlist';
import type { Commands } from 'drawlist';
import { cylinder, withNormals } from 'drawlist/geometry';
import { mat4 } from 'gl-matrix';

export const size = { width: 960, height: 600 };

const NIGHT = [0.05, 0.06, 0.1];
const RINGS = 24;

const steps = Array.from({ length: 2 * RINGS + 1 }, (_, index) => index - RINGS);
const cells = steps.flatMap((q) =>
  steps.filter((r) => Math.abs(q + r) <= RINGS).map((r) => [q + r / 2, (r * Math.sqrt(3)) / 2]),
);

const columns = model({
  label: 'columns',
  shader: shader({
    modules: [lightingModule],
    vertex: `
      uniform mat4 camera;
      uniform vec3 eye, night;
      uniform float time;
      in vec3 position, normal;
      in vec2 cell;
      out vec3 color;
      void main() {
        float radius = length(cell);
        float wave = 0.5 + 0.5 * sin(radius * 0.62 - time * 1.6 + 1.2);
        float height = 0.3 + 7.0 * wave * exp(-radius * 0.075);
        float along = position.y + 0.5;
        vec3 place = vec3(position.x + cell.x, along * height, position.z + cell.y);

        vec3 paint = mix(vec3(0.05, 0.3, 0.55), vec3(0.95, 0.35, 0.45), smoothstep(0.5, 3.2, height));
        paint = mix(paint, vec3(1.0, 0.85, 0.5), smoothstep(2.8, 6.0, height));
        vec3 lit = applyLighting(paint * (0.25 + 0.75 * along), place, normal, eye);
        color = mix(lit, night, smoothstep(12.0, 21.5, radius));
        gl_Position = camera * vec4(place, 1.0);
      }`,
    fragment: `
      in vec3 color;
      out vec4 result;
      void main() { result = vec4(color, 1.0); }`,
  }),
  geometry: withNormals(cylinder({ segments: 6, radius: 0.52 }), { flat: true }),
  // The number of instances follows from this attribute.
  attributes: { cell: { data: cells, divisor: 1 } },
  uniforms: { night: NIGHT, ambientLight: [0.5, 0.48, 0.58] },
  parameters: { depthFunc: 'less', cullFace: 'back' },
});
const large = framebuffer({ label: 'large', ...size });

export default function frame(time: number, { width, height }: typeof size): Commands {
  const angle = 0.3 + time * 0.1;
  const eye = [36 * Math.sin(angle), 25, 36 * Math.cos(angle)];
  const camera = mat4.perspective(mat4.create(), 0.55, width / height, 5, 100);
  mat4.multiply(camera, camera, mat4.lookAt(mat4.create(), eye, [0, 0, 0], [0, 1, 0]));

  const target = resize(large, 2 * width, 2 * height);
  return [
    pass({ target, clearColor: [...NIGHT, 1] }, draw(columns, { uniforms: { camera, eye, time } })),
    blit(target, null, { filter: 'linear' }),
  ];
}
