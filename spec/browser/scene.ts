import { draw, framebuffer, pass } from 'drawlist';
import { BLUE, BOTTOM, GREEN, RED, solid, textured, TOP } from '../conformance/helpers.js';

export const KINDS = {
  webgl1: { type: 'webgl', version: 1 },
  webgl2: { type: 'webgl', version: 2 },
  webgpu: { type: 'webgpu' },
} as const;

export type Kind = keyof typeof KINDS;

const offscreen = framebuffer({ width: 32, height: 32 });

/** Red above blue, through a texture, with a green square in the top left corner. */
export const scene = [
  pass({ target: offscreen }, [
    draw(solid, { uniforms: { color: RED, rect: TOP } }),
    draw(solid, { uniforms: { color: BLUE, rect: BOTTOM } }),
  ]),
  pass({}, [
    draw(textured, { uniforms: { image: offscreen.color[0] } }),
    draw(solid, {
      uniforms: { color: GREEN, rect: [-1, 0.5, 0.5, 0.5] },
      parameters: { cull: true },
    }),
  ]),
];
