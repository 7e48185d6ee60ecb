/** A regl scene, on WebGL 1. It needs no DOM, so it also runs in Node. */
import { mat4 } from 'gl-matrix';
import createRegl from 'regl';
import { cube } from 'drawlist/geometry';
import { checkerBytes, SIDE, type Scenes } from './scene.js';

export const scenes: Scenes = {
  'regl: instances, a framebuffer and stencil'(canvas) {
    const gl = canvas.getContext('webgl', { stencil: true, preserveDrawingBuffer: true })!;
    const regl = createRegl({
      gl,
      extensions: ['ANGLE_instanced_arrays', 'OES_standard_derivatives'],
    });
    const { attributes, indices } = cube();
    const camera = mat4.perspective(mat4.create(), 0.8, 1, 0.5, 20);
    mat4.multiply(
      camera,
      camera,
      mat4.lookAt(mat4.create(), [3.1, 2.7, 5.3], [0, 0, 0], [0, 1, 0]),
    );
    const image = regl.texture({
      width: 64,
      height: 64,
      data: checkerBytes(64),
      min: 'mipmap',
      mag: 'linear',
    });
    const target = regl.framebuffer({ radius: SIDE, depth: true });
    const cubes = regl({
      vert: `attribute vec3 position, shift; attribute vec2 uv; uniform mat4 camera; varying vec2 at; varying vec3 world;
        void main() { at = uv; world = position + shift; gl_Position = camera * vec4(world, 1); }`,
      frag: `#extension GL_OES_standard_derivatives : enable
        precision highp float; uniform sampler2D image; varying vec2 at; varying vec3 world;
        void main() {
          float light = dot(normalize(cross(dFdx(world), dFdy(world))), vec3(0.3, 0.8, 0.5));
          gl_FragColor = vec4(texture2D(image, at).rgb * light, 1);
        }`,
      attributes: {
        position: attributes.position.data,
        uv: attributes.uv.data,
        shift: { buffer: regl.buffer([-1.5, 0, 0, 0, 0.4, 0, 1.5, 0, 0]), divisor: 1 },
      },
      elements: regl.elements({ data: indices, primitive: 'triangles' }),
      instances: 3,
      uniforms: { camera: [...camera], image },
      cull: { enable: true },
      framebuffer: target,
    });
    const sheet = (corners: number[], stencil: object, tint: number[]) =>
      regl({
        vert: 'attribute vec2 corner; varying vec2 at; void main() { at = corner * 0.5 + 0.5; gl_Position = vec4(corner, 0, 1); }',
        frag: `precision highp float; uniform sampler2D image; uniform vec4 tint; varying vec2 at;
          void main() { gl_FragColor = texture2D(image, at) * tint; }`,
        attributes: { corner: corners },
        count: 3,
        uniforms: { image: target, tint },
        depth: { enable: false },
        blend: { enable: true, func: { src: 'one', dst: 'one minus src alpha' } },
        stencil: { enable: true, ...stencil },
      })();
    regl.clear({ color: [0, 0, 0.2, 0.5], depth: 1, framebuffer: target });
    cubes();
    regl.clear({ color: [0.1, 0.3, 0.1, 1], stencil: 0 });
    sheet(
      [-0.9, -0.8, 0.8, -0.6, 0.1, 0.9],
      { func: { cmp: 'always', ref: 1 }, op: { zpass: 'replace' } },
      [1, 1, 1, 1],
    );
    sheet([-1, -1, 3, -1, -1, 3], { func: { cmp: 'equal', ref: 0 } }, [1, 0.4, 0.4, 1]);
  },
};
