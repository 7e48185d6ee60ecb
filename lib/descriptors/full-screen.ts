/** What every pass that covers its whole target shares: blits, effects and texture transforms. */
import { bufferOf, type Buffer } from './buffer.js';
import type { RenderParameters } from './parameters/settings.js';

/** Gives the fragment stage `uv`, from (0, 0) at the bottom left to (1, 1) at the top right. */
export const FULL_SCREEN_VERTEX = `in vec2 corner;
out vec2 uv;
void main() {
  uv = corner * 0.5 + 0.5;
  gl_Position = vec4(corner, 0.0, 1.0);
}`;

let corners: Buffer | undefined;

export function fullScreenAttributes(): { corner: Buffer } {
  corners ??= bufferOf([-1, -1, 3, -1, -1, 3], Float32Array, 'full-screen triangle');
  return { corner: corners };
}

/** Keeps the scopes around such a pass from changing what it computes. */
export const UNSCOPED: RenderParameters = {
  blend: false,
  colorMask: [true, true, true, true],
  cull: false,
  depthTest: false,
  stencilTest: false,
  scissorTest: false,
  viewport: null,
  sampleAlphaToCoverage: false,
  sampleCoverageTest: false,
  rasterizerDiscard: false,
};
