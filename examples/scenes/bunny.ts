// The Stanford bunny, in hammered copper, on a polished floor.
// The mesh is from the Stanford 3D Scanning Repository, by way of the npm package `bunny`.
import bunny from 'bunny';
import { blit, draw, framebuffer, model, pass, resize, shader, withUniforms } from 'drawlist';
import type { Commands, Uniforms } from 'drawlist';
import { plane, withNormals } from 'drawlist/geometry';
import { mat4 } from 'gl-matrix';

export const size = { width: 1200, height: 600 };

// Plain GLSL ES 3.00. drawlist translates it for WebGL 1 and for WebGPU.
export const copper = {
  vertex: `#version 300 es
    uniform mat4 camera;
    uniform float side; // 1 for the bunny, and -1 for its reflection
    in vec3 position, normal;
    out vec3 place, facing;
    void main() {
      place = position;
      facing = normal;
      gl_Position = camera * vec4(position * vec3(1.0, side, 1.0), 1.0);
    }`,
  fragment: `#version 300 es
    precision highp float;
    uniform vec3 eye;
    uniform float side;
    in vec3 place, facing;
    out vec4 result;

    vec3 lamp(vec3 toLamp, vec3 color, vec3 n, vec3 toEye) {
      vec3 l = normalize(toLamp);
      float diffuse = max(dot(n, l) * 0.85 + 0.15, 0.0);
      float shine = pow(max(dot(n, normalize(l + toEye)), 0.0), 40.0);
      return color * diffuse * (vec3(1.0, 0.5, 0.16) * diffuse * diffuse + 0.9 * shine);
    }

    void main() {
      // Between the triangle's own normal and the smooth one, for a hammered look.
      vec3 facet = side * normalize(cross(dFdx(place), dFdy(place)));
      vec3 n = normalize(facet + 0.6 * normalize(facing));
      vec3 toEye = normalize(eye * vec3(1.0, side, 1.0) - place);
      float rim = pow(1.0 - clamp(dot(n, toEye), 0.0, 1.0), 3.0);
      vec3 light = mix(vec3(0.06, 0.004, 0.03), vec3(0.14, 0.02, 0.05), n.y * 0.5 + 0.5)
        + lamp(vec3(-0.6, 0.8, 0.55), vec3(2.4, 1.7, 1.1), n, toEye)
        + lamp(vec3(1.0, 0.3, -0.3), vec3(0.05, 0.8, 4.0), n, toEye)
        + rim * mix(vec3(0.7, 0.2, 0.15), vec3(0.15, 0.5, 1.1), smoothstep(-0.4, 0.4, n.x));
      light *= 0.15 + 0.85 * smoothstep(-0.5, 2.5, place.y); // less light reaches the feet
      float fade = side > 0.0 ? 1.0 : 0.4 * (1.0 - smoothstep(0.0, 3.2, place.y));
      result = vec4(pow(1.0 - exp(-light), vec3(1.0 / 2.2)), fade);
    }`,
};

export const polish = {
  vertex: `#version 300 es
    uniform mat4 camera;
    in vec3 position;
    out vec2 place;
    void main() {
      place = position.xy;
      gl_Position = camera * vec4(position.x, 0.0, position.y, 1.0);
    }`,
  fragment: `#version 300 es
    precision highp float;
    in vec2 place;
    out vec4 result;
    float blob(vec2 centre, vec2 radii) {
      vec2 offset = (place - centre) / radii;
      return exp(-dot(offset, offset));
    }
    void main() {
      float pool = blob(vec2(0.0, -3.0), vec2(15.0, 14.0));
      float shadow = min(1.7 * blob(vec2(0.7, 0.4), vec2(4.3, 3.2)), 0.95);
      result = vec4(vec3(0.05, 0.06, 0.1) + pool * vec3(0.19, 0.2, 0.3), 1.0);
      result.rgb *= 1.0 - 0.85 * shadow;
    }`,
};

// Descriptors are frozen values. Nothing here touches a GPU.
export const meshes = { bunny: withNormals(bunny), floor: plane({ width: 90, height: 90 }) };
const floor = model({ label: 'floor', shader: shader(polish), geometry: meshes.floor });
const statue = model({
  label: 'bunny',
  shader: shader(copper),
  geometry: meshes.bunny,
  parameters: {
    depthFunc: 'less',
    cullFace: 'back',
    blendFunc: ['src-alpha', 'one-minus-src-alpha', 'zero', 'one'],
  },
});
const large = framebuffer({ label: 'large', ...size });

export function view(time: number, aspect: number): Uniforms {
  const angle = 0.15 + 0.7 * Math.sin(time * 0.4);
  const eye = [27 * Math.sin(angle), 10, 27 * Math.cos(angle)];
  const camera = mat4.perspective(mat4.create(), 0.5, aspect, 1, 100);
  mat4.multiply(camera, camera, mat4.lookAt(mat4.create(), eye, [0, 3.9, 0], [0, 1, 0]));
  return { camera, eye };
}

export default function frame(time: number, { width, height }: typeof size): Commands {
  // Drawn at twice the size and scaled down, edges are smooth even without multisampling.
  const target = resize(large, 2 * width, 2 * height);
  return [
    pass(
      { target, clearColor: [0.05, 0.06, 0.1, 1] },
      withUniforms(view(time, width / height), [
        draw(floor),
        draw(statue, { uniforms: { side: -1 }, parameters: { frontFace: 'cw' } }),
        draw(statue, { uniforms: { side: 1 } }),
      ]),
    ),
    blit(target, null, { filter: 'linear' }),
  ];
}
