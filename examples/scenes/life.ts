// Conway's Game of Life on a torus. A texture transform computes each generation from the last.
// In each texel, red says whether the cell lives, and green is an afterglow.
import { draw, model, pass, shader, swap, texture, textureTransform, transform } from 'drawlist';
import { writeTexture, type Commands } from 'drawlist';
import { fullScreenTriangle } from 'drawlist/geometry';

export const size = { width: 960, height: 600 };

const [COLUMNS, ROWS] = [80, 50];

// Rows run from the top, as they are seen. This glider flies up and to the right.
const GLIDER = ['###', '..#', '.#.'];
const R_PENTOMINO = ['.##', '##.', '.#.'];
const ACORN = ['.#.....', '...#...', '##..###'];
const SPACESHIP = ['#..#.', '....#', '#...#', '.####'];

/** Each with the column and row of its bottom left corner. */
const SETTLERS: [pattern: string[], x: number, y: number][] = [
  [GLIDER, 4, 4],
  [SPACESHIP, 3, 42],
  [R_PENTOMINO, 26, 30],
  [R_PENTOMINO, 44, 12],
  [ACORN, 58, 32],
];

const start = new Uint8Array(4 * COLUMNS * ROWS);
for (const [pattern, left, bottom] of SETTLERS) {
  pattern.toReversed().forEach((row, y) => {
    for (const { index: x } of row.matchAll(/#/g)) {
      start.set([255, 255, 0, 255], 4 * ((bottom + y) * COLUMNS + left + x));
    }
  });
}

const sampler = { minFilter: 'nearest', magFilter: 'nearest' } as const;
const generation = textureTransform({
  label: 'generation',
  inputs: { cells: texture({ label: 'cells', width: COLUMNS, height: ROWS, sampler }) },
  feedback: 'cells',
  uniforms: { board: [COLUMNS, ROWS] },
  fragment: `
    uniform sampler2D cells;
    uniform vec2 board;
    in vec2 uv;
    out vec4 result;
    // Not every driver samples 255 as exactly 1.0, so this rounds.
    int lives(vec2 offset) { return int(texture(cells, fract(uv + offset / board)).r + 0.5); }
    void main() {
      int self = lives(vec2(0.0)), neighbours = -self;
      for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++) neighbours += lives(vec2(x, y));
      }
      float alive = float(neighbours == 3 || (neighbours == 2 && self == 1));
      result = vec4(alive, max(alive, texture(cells, uv).g - 5.0 / 255.0), 0.0, 1.0);
    }`,
});

/** Even frames write the target of the first, and odd frames that of the second. */
export const steps = [generation, swap(generation)];

const display = model({
  label: 'display',
  shader: shader({
    vertex: `
      uniform vec2 board;
      uniform float aspect;
      in vec3 position;
      out vec2 place; // in cells
      void main() {
        place = 0.5 * (board + position.xy * vec2(aspect, 1.0) * board.y);
        gl_Position = vec4(position, 1.0);
      }`,
    fragment: `
      uniform sampler2D cells;
      uniform vec2 board;
      uniform float pixel; // in cells
      in vec2 place;
      out vec4 result;
      void main() {
        vec4 cell = texture(cells, fract(place / board));
        vec3 ember = mix(vec3(0.13, 0.15, 0.3), vec3(0.9, 0.25, 0.45), cell.g * cell.g);
        vec3 color = mix(ember, vec3(1.0, 0.9, 0.6), cell.r);
        float radius = 0.14 + 0.22 * cell.g + 0.1 * cell.r;
        float cover = clamp((radius - length(fract(place) - 0.5)) / pixel + 0.5, 0.0, 1.0);
        result = vec4(mix(vec3(0.05, 0.06, 0.1), color, cover), 1.0);
      }`,
  }),
  geometry: fullScreenTriangle(),
  uniforms: { board: [COLUMNS, ROWS] },
});

/** Frame n shows generation n. */
export default function frame(
  _time: number,
  { width, height }: typeof size,
  frameNumber: number,
): Commands {
  const step = steps[frameNumber % 2];
  const uniforms = { cells: step.target, aspect: width / height, pixel: ROWS / height };
  return [
    frameNumber === 0 ? writeTexture(step.target, start) : transform(step),
    pass({}, draw(display, { uniforms })),
  ];
}
