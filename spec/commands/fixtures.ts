import { draw, model, shader, walkCommands, type Commands } from 'drawlist';

export const dot = model({
  label: 'dot',
  shader: shader({
    vertex:
      'in vec2 position; uniform float n; void main() { gl_Position = vec4(position, n, 1); }',
    fragment: 'out vec4 result; void main() { result = vec4(1); }',
  }),
  attributes: {
    position: [
      [0, 0],
      [1, 0],
      [0, 1],
    ],
  },
});

export const numbered = (n: number, of = dot, more = {}) => draw(of, { uniforms: { n }, ...more });

/** Each draw as its number, and all else as its kind. */
export function outline(commands: Commands) {
  const seen: unknown[] = [];
  walkCommands(
    (command) => seen.push(command.kind === 'draw' ? command.uniforms.n : command.kind),
    commands,
  );
  return seen.join(' ');
}
