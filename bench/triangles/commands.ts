/** The smallest frame: an orange triangle on black. */
import { draw, model, pass, shader } from 'drawlist';

const triangle = model({
  shader: shader({
    vertex: 'in vec2 position; void main() { gl_Position = vec4(position, 0.0, 1.0); }',
    fragment: 'uniform vec4 color; out vec4 result; void main() { result = color; }',
  }),
  attributes: { position: [-1, -1, 1, -1, 0, 1] },
});

export const frame = pass(
  { clearColor: [0, 0, 0, 1] },
  draw(triangle, { uniforms: { color: [1, 0.4, 0, 1] } }),
);
