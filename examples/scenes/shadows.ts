// Shadow mapping. One list of draws is used twice: seen from the sun, and seen from the eye.
import { blit, draw, drawEach, framebuffer, model, packingModule, pass, resize } from 'drawlist';
import { shader, texture, withParameters, withUniforms } from 'drawlist';
import type { Commands, Model } from 'drawlist';
import { cube, sphere, torus, type Geometry } from 'drawlist/geometry';
import { mat4, quat, type ReadonlyVec3 } from 'gl-matrix';

export const size = { width: 960, height: 600 };

const MAP_SIZE = 1024;
const HAZE = [0.98, 0.76, 0.6];

// Depth is packed into colour, since not every target has depth textures. Bytes must not be blended.
const depths = texture({
  label: 'shadow map',
  width: MAP_SIZE,
  height: MAP_SIZE,
  sampler: { minFilter: 'nearest', magFilter: 'nearest' },
});
const shadowMap = framebuffer({ label: 'shadow map', color: [depths] });

const vertex = `
  uniform mat4 camera, sunCamera, placement;
  in vec3 position, normal;
  out vec3 place, facing, fromSun;
  void main() {
    place = (placement * vec4(position, 1.0)).xyz;
    facing = normalize(mat3(placement) * normal);
    // Looking up a point just off the surface keeps it from shadowing itself.
    fromSun = (sunCamera * vec4(place + 0.05 * facing, 1.0)).xyz * 0.5 + 0.5;
    gl_Position = camera * vec4(place, 1.0);
  }`;

const depthShader = shader({
  modules: [packingModule],
  vertex,
  fragment: `
    out vec4 result;
    void main() { result = vec4(encodeFloat24x1ToUint8x3(gl_FragCoord.z), 1.0); }`,
});

const litShader = shader({
  modules: [packingModule],
  defines: { MAP_SIZE: MAP_SIZE.toFixed(1) },
  vertex,
  fragment: `
    uniform sampler2D depths;
    uniform vec3 sun, color, haze;
    in vec3 place, facing, fromSun;
    out vec4 result;

    // How much of the sun is seen from here: 4 by 4 texels, weighted by their distance.
    float sunlight() {
      vec2 centre = fromSun.xy * MAP_SIZE;
      float sum = 0.0;
      for (int y = 0; y < 4; y++) {
        for (int x = 0; x < 4; x++) {
          vec2 texel = floor(centre + 0.5) + vec2(x, y) - 1.5;
          vec2 weight = (2.0 - abs(texel - centre)) / 4.0;
          float nearest = decodeFloat24x1FromUint8x3(texture(depths, texel / MAP_SIZE).rgb);
          sum += weight.x * weight.y * step(min(fromSun.z, 0.999), nearest);
        }
      }
      return sum;
    }

    void main() {
      vec3 n = normalize(facing);
      vec3 sky = mix(vec3(0.42, 0.27, 0.25), vec3(0.27, 0.29, 0.48), n.y * 0.5 + 0.5);
      vec3 direct = vec3(1.15, 0.95, 0.55) * max(dot(n, normalize(sun)), 0.0) * sunlight();
      vec3 lit = sqrt(color * (sky + direct));
      result = vec4(mix(lit, haze, smoothstep(6.0, 13.0, length(place.xz))), 1.0);
    }`,
});

const shapes = {
  ground: cube({ width: 30, height: 0.1, depth: 30 }),
  pillar: cube({ width: 0.45, height: 3, depth: 0.45 }),
  ball: sphere({ radius: 0.8, segments: 40, rings: 20 }),
  ring: torus({ radius: 1.45, tube: 0.16, segments: 56, rings: 12 }),
};

function modelsWith(program: typeof litShader): Record<string, Model> {
  const toModel = ([label, geometry]: [string, Geometry]): [string, Model] => [
    label,
    model({ label, shader: program, geometry }),
  ];
  return Object.fromEntries(Object.entries(shapes).map(toModel));
}
const [casters, lit] = [depthShader, litShader].map(modelsWith);

function placed(at: ReadonlyVec3, pitch = 0, yaw = 0): mat4 {
  return mat4.fromRotationTranslation(mat4.create(), quat.fromEuler([], pitch, yaw, 0), at);
}

function garden({ ground, pillar, ball, ring }: Record<string, Model>, time: number): Commands {
  const pillars = Array.from({ length: 14 }, (_, index) => {
    const angle = (index / 14) * 2 * Math.PI;
    const rise = 0.3 + 0.8 * Math.sin(angle + time * 0.5 - 2);
    const at = [3.8 * Math.sin(angle), rise, 3.8 * Math.cos(angle)];
    return { placement: placed(at, 0, (index / 14) * 360) };
  });
  const hoop = placed([0, 1.8, 0], 60, time * 30 - 35);
  // Colours go in scopes, since a shader ignores what it lacks of those, as the depth shader must.
  return withParameters({ depthFunc: 'less', cullFace: 'back' }, [
    withUniforms({ color: [0.9, 0.55, 0.38], placement: placed([0, -0.05, 0]) }, draw(ground)),
    withUniforms({ color: [0.9, 0.08, 0.06], placement: placed([0, 1.8, 0]) }, draw(ball)),
    withUniforms({ color: [0.03, 0.35, 0.5], placement: hoop }, draw(ring)),
    withUniforms({ color: [1, 1, 1] }, drawEach(pillar, pillars)), // merged into one call
  ]);
}

function lookingFrom(eye: ReadonlyVec3, projection: mat4): mat4 {
  const view = mat4.lookAt(mat4.create(), eye, [0, 0.5, 0], [0, 1, 0]);
  return mat4.multiply(view, projection, view);
}

const large = framebuffer({ label: 'large', ...size });

export default function frame(time: number, { width, height }: typeof size): Commands {
  const sun = [-12 * Math.cos(0.4 + time * 0.2), 8, 12 * Math.sin(0.4 + time * 0.2)];
  const sunCamera = lookingFrom(sun, mat4.ortho(mat4.create(), -6, 6, -6, 6, 1, 30));
  const lens = mat4.perspective(mat4.create(), 0.5, width / height, 1, 50);
  const camera = lookingFrom([3, 10, 15], lens);

  const target = resize(large, 2 * width, 2 * height);
  return withUniforms({ sun, sunCamera, haze: HAZE }, [
    pass(
      { target: shadowMap, clearColor: [1, 1, 1, 1] },
      withUniforms({ camera: sunCamera }, garden(casters, time)),
    ),
    pass({ target, clearColor: [...HAZE, 1] }, withUniforms({ camera, depths }, garden(lit, time))),
    blit(target, null, { filter: 'linear' }),
  ]);
}
