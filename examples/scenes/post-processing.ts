// Neon by post-processing: `pipe` joins full-screen effects into a chain that makes the glow.
import { blit, draw, drawEach, effect, framebuffer, model, pass, pipe, resize } from 'drawlist';
import { shader, texture, withUniforms, type Commands } from 'drawlist';
import { fullScreenTriangle, torus } from 'drawlist/geometry';
import { mat4 } from 'gl-matrix';

export const size = { width: 960, height: 600 };

const COLORS = [
  [1, 0.2, 0.55],
  [0.65, 0.3, 1],
  [0.15, 0.6, 1],
  [0.1, 1, 0.75],
  [1, 0.7, 0.2],
];

const ring = model({
  label: 'ring',
  shader: shader({
    vertex: `
      uniform mat4 placement;
      uniform float radius, time;
      in vec3 position, normal;
      in vec2 uv;
      out float charge;
      void main() {
        charge = 0.5 + 0.5 * sin(6.2831853 * (2.0 * uv.x + radius) + 2.0 * time);
        // Every ring is this one mesh, widened without thickening its tube.
        vec3 outward = normalize(position * vec3(1.0, 0.0, 1.0));
        gl_Position = placement * vec4(position + outward * (radius - 1.0), 1.0);
      }`,
    fragment: `
      uniform vec3 color;
      in float charge;
      out vec4 result;
      void main() { result = vec4(color * (0.3 + 0.7 * charge), 1.0); }`,
  }),
  geometry: torus({ radius: 1, tube: 0.016, segments: 96, rings: 6 }),
  parameters: { depthFunc: 'less' },
});

const keepBright = effect({
  label: 'keep bright',
  fragment: `
    uniform sampler2D source;
    in vec2 uv;
    out vec4 result;
    void main() { result = smoothstep(0.1, 0.7, texture(source, uv)); }`,
});

function blur(x: number, y: number): ReturnType<typeof effect> {
  return effect({
    label: 'blur',
    uniforms: { stride: [x / small.width, y / small.height] },
    fragment: `
      uniform sampler2D source;
      uniform vec2 stride;
      in vec2 uv;
      out vec4 result;
      void main() {
        result = vec4(0.0);
        for (float i = -4.0; i <= 4.0; i++) {
          result += texture(source, uv + i * stride) * exp(-i * i / 8.0) / 4.0;
        }
      }`,
  });
}

// Glow needs no detail, so it has a small, fixed size, and its chain is built once.
// However long a chain is, it takes turns between two textures.
const small = texture({ label: 'small', width: 320, height: 200 });
const glow = pipe(small, keepBright, blur(1, 0), blur(0, 1), blur(3, 0), blur(0, 3));

const combine = model({
  label: 'combine',
  shader: shader({
    vertex: `
      in vec3 position;
      out vec2 uv;
      void main() {
        uv = position.xy * 0.5 + 0.5;
        gl_Position = vec4(position, 1.0);
      }`,
    fragment: `
      uniform sampler2D sharp, glow;
      in vec2 uv;
      out vec4 result;
      void main() {
        vec3 tube = texture(sharp, uv).rgb;
        vec3 light = 2.5 * tube + 0.9 * dot(tube, tube) + 2.8 * texture(glow, uv).rgb;
        vec3 wall = vec3(0.08, 0.07, 0.16) * (1.0 - distance(uv, vec2(0.5)));
        result = vec4(1.0 - exp(-light - wall), 1.0);
      }`,
  }),
  geometry: fullScreenTriangle(),
  uniforms: { glow: glow.texture },
});
const large = framebuffer({ label: 'large', ...size });

export default function frame(time: number, { width, height }: typeof size): Commands {
  const placement = mat4.perspective(mat4.create(), 0.6, width / height, 1, 20);
  mat4.translate(placement, placement, [0, 0, -6]);
  // Each ring turns within the one before it.
  const rings = COLORS.map((color, index) => {
    mat4.rotateX(placement, placement, 0.8 + time * 0.2);
    mat4.rotateZ(placement, placement, 0.45 + time * 0.13);
    return { color, radius: 1.6 - 0.27 * index, placement: mat4.clone(placement) };
  });

  const target = resize(large, 2 * width, 2 * height);
  return [
    pass({ target }, withUniforms({ time }, drawEach(ring, rings))),
    blit(target, small, { filter: 'linear' }),
    glow.commands,
    pass({}, draw(combine, { uniforms: { sharp: target.color[0] } })),
  ];
}
