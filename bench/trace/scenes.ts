/** The frames whose traces are timed. Each number stands for one draw, and three of its floats depend on it. */
import type * as core from 'drawlist';
import type * as recording from 'drawlist/recording';

export type Library = typeof core & typeof recording;

/** Makes the descriptors and the values, and gives the function that builds the draws. */
export type Scene = (library: Library, numbers: readonly number[]) => () => core.Commands;

const MESHES = 60;
const TEXTURES = 24;

const colorOf = (number: number): number[] => [Math.cos(number), 0.5, 0, 1];

const oneMesh: Scene = (library, numbers) => {
  const triangle = library.model({
    label: 'triangle',
    shader: library.shader({
      vertex: `in vec2 position; uniform vec2 offset;
        void main() { gl_Position = vec4(position + offset, 0.0, 1.0); }`,
      fragment: 'uniform vec4 color; out vec4 result; void main() { result = color; }',
    }),
    attributes: { position: [0, 0, 1, 0, 0, 1] },
  });
  const uniforms = numbers.map((one) => ({
    offset: [one / 7, Math.sin(one)],
    color: colorOf(one),
  }));
  return () => library.drawEach(triangle, uniforms);
};

const meshesInTurn: Scene = (library, numbers) => {
  const shader = library.shader({
    vertex: `in vec2 position; uniform mat4 matrix;
      void main() { gl_Position = matrix * vec4(position, 0.0, 1.0); }`,
    fragment: `uniform vec4 color; uniform sampler2D image; out vec4 result;
      void main() { result = color * texture(image, vec2(0.5)); }`,
  });
  const meshes = Array.from({ length: MESHES }, (_, at) =>
    library.model({ label: `mesh ${at}`, shader, attributes: { position: [0, 0, 1, 0, 0, at] } }),
  );
  const images = Array.from({ length: TEXTURES }, (_, at) =>
    library.texture({ width: 1, height: 1, data: Uint8Array.of(at, 0, 0, 255) }),
  );
  const objects = numbers.map((one) => {
    const place = Math.abs(Math.floor(one));
    const matrix = [0.3, 0, 0, 0, 0, 0.3, 0, 0, 0, 0, 0.3, 0, one / 7, Math.sin(one), 0, 1];
    const uniforms = { matrix, color: colorOf(one), image: images[place % TEXTURES] };
    return { mesh: meshes[place % MESHES], uniforms };
  });
  return () => objects.map(({ mesh, uniforms }) => library.draw(mesh, { uniforms }));
};

export const SCENES: Readonly<Record<string, Scene>> = {
  'like draws': oneMesh,
  'unlike draws': meshesInTurn,
};
