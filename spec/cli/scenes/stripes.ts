// Draws that each fill whole columns of pixels, so that every expected value is exact.
import { draw, model, shader, type Shader, type Uniforms } from 'drawlist';

export const [RED, GREEN, BLUE, BLACK] = [
  [1, 0, 0, 1],
  [0, 1, 0, 1],
  [0, 0, 1, 1],
  [0, 0, 0, 1],
];

export const VERTEX = `in vec2 corner;
uniform vec3 span;
void main() { gl_Position = vec4(mix(span.x, span.y, corner.x) * 2.0 - 1.0, corner.y, span.z, 1.0); }`;

export const FRAGMENT = `uniform vec4 color;
out vec4 result;
void main() { result = color; }`;

export function stripeModel(
  label: string,
  program: Shader = shader({ vertex: VERTEX, fragment: FRAGMENT }),
) {
  const corner = [0, -1, 1, -1, 0, 1, 1, 1];
  return model({ label, shader: program, attributes: { corner }, topology: 'triangle-strip' });
}

const models = new Map<string, ReturnType<typeof stripeModel>>();

/** From `left` to `right`, as parts of the target's width. */
export function stripe(label: string, left: number, right: number, color: Uniforms[string], z = 0) {
  if (!models.has(label)) models.set(label, stripeModel(label));
  return draw(models.get(label)!, { uniforms: { span: [left, right, z], color } });
}
