import { buffer, draw, model, pass, shader, texture, withUniforms } from 'drawlist';

const lit = shader({
  vertex: `in vec3 position; uniform mat4 camera, placement; out vec2 uv;
    void main() { uv = position.xy; gl_Position = camera * placement * vec4(position, 1); }`,
  fragment: `uniform sampler2D paint; in vec2 uv; out vec4 color;
    void main() { color = texture(paint, uv); }`,
});

/** A turn about two axes and a move, so that 11 of its numbers need all their digits. */
export function matrix(seed: number) {
  const [s, c, t, d] = [seed, seed * 0.7].flatMap((angle) => [Math.sin(angle), Math.cos(angle)]);
  return [c, s * d, s * t, 0, -s, c * d, c * t, 0, 0, -t, d, 0, 9 * s, 7 * t, 5 * c, 1];
}

/** Boxes with a matrix each, under one camera and with one texture. */
export function yard({ side = 32, draws = 3, camera = 0.5, texel = 0 } = {}) {
  const data = new Uint8Array(side * side * 4).fill(200);
  data[77] = texel;
  const positions = Float32Array.from({ length: 900 }, (_, index) => Math.sin(index));
  const box = model({
    label: 'box',
    shader: lit,
    attributes: { position: buffer({ label: 'corners', data: positions }) },
    uniforms: { paint: texture({ label: 'paint', width: side, height: side, data }) },
    parameters: { depthTest: true },
  });
  const boxes = Array.from({ length: draws }, (_, index) =>
    draw(box, { uniforms: { placement: matrix(index + 1) } }),
  );
  return pass({ label: 'main' }, withUniforms({ camera: matrix(camera) }, boxes));
}
