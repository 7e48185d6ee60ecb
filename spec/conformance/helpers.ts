/** What many cases share. Pictures are written as text, top row first, as they would be seen. */
import * as assert from 'uvu/assert';
import {
  DrawlistError,
  framebuffer,
  model,
  pass,
  shader,
  type Backend,
  type Commands,
  type ErrorCode,
  type FramebufferOptions,
  type ModelOptions,
  type PassOptions,
  type Pixels,
} from 'drawlist';

export const RED = [1, 0, 0, 1];
export const GREEN = [0, 1, 0, 1];
export const BLUE = [0, 0, 1, 1];
export const WHITE = [1, 1, 1, 1];
export const BLACK = [0, 0, 0, 1];

/** Two counter-clockwise triangles from (0, 0) to (1, 1). */
export const UNIT_SQUARE = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 0],
  [1, 1],
  [0, 1],
];

/** Places the unit square at `rect` (x, y, width, height in clip space) and depth `z`, and gives `uv`. */
export const RECT_VERTEX = `in vec2 position; uniform vec4 rect; uniform float z; out vec2 uv;
  void main() { uv = position; gl_Position = vec4(rect.xy + position * rect.zw, z, 1.0); }`;

export const WHOLE = [-1, -1, 2, 2];
export const LEFT = [-1, -1, 1, 2];
export const RIGHT = [0, -1, 1, 2];
export const TOP = [-1, 0, 2, 1];
export const BOTTOM = [-1, -1, 2, 1];

/** A rectangle with this fragment shader. It covers the target unless a draw gives `rect`. */
export function quad(fragment: string, options: Partial<ModelOptions> = {}) {
  return model({
    shader: shader({ vertex: RECT_VERTEX, fragment }),
    attributes: { position: UNIT_SQUARE },
    ...options,
    uniforms: { rect: WHOLE, z: 0, ...options.uniforms },
  });
}

/** A rectangle of the uniform `color`. */
export const solid = quad('uniform vec4 color; out vec4 result; void main() { result = color; }', {
  label: 'solid',
});

/** A rectangle that shows the uniform `image`. */
export const textured = quad(
  'uniform sampler2D image; in vec2 uv; out vec4 result; void main() { result = texture(image, uv); }',
  { label: 'textured' },
);

/** Draws to a new framebuffer, 4x4 unless told, and reads it. */
export function render(
  backend: Backend,
  commands: Commands,
  options: FramebufferOptions = {},
  passOptions: PassOptions = {},
) {
  const target = framebuffer({ width: 4, height: 4, ...options });
  backend.submit(pass({ target, ...passOptions }, commands));
  return backend.readPixels(target);
}

const LETTERS: Record<string, string> = {
  '0,0,0,0': '.',
  '0,0,0,255': 'K',
  '255,0,0,255': 'R',
  '0,255,0,255': 'G',
  '0,0,255,255': 'B',
  '255,255,0,255': 'Y',
  '0,255,255,255': 'C',
  '255,0,255,255': 'M',
  '255,255,255,255': 'W',
};

/** The numbers of one pixel, counted from the bottom left. */
export function pixelAt({ width, height, data }: Pixels, x: number, y: number) {
  const channels = data.length / (width * height);
  return [...data.subarray((y * width + x) * channels, (y * width + x + 1) * channels)];
}

/** `'RR.. RR.. .... ....'`: a letter for each pure colour, `.` for transparent and `?` for all else. */
export function picture(pixels: Pixels) {
  const row = (y: number) =>
    Array.from(
      { length: pixels.width },
      (_, x) => LETTERS[pixelAt(pixels, x, y).join()] ?? '?',
    ).join('');
  return Array.from({ length: pixels.height }, (_, y) => row(pixels.height - 1 - y)).join(' ');
}

export function assertClose(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number,
  what = 'values',
) {
  assert.is(actual.length, expected.length, `${what}: length`);
  for (let index = 0; index < expected.length; index++) {
    if (Math.abs(actual[index] - expected[index]) <= tolerance) continue;
    assert.unreachable(
      `${what}[${index}] is ${actual[index]}, not within ${tolerance} of ${expected[index]}`,
    );
  }
}

/** Asserts that `work` throws or rejects with this code, and a message that matches. */
export async function assertRefused(work: () => unknown, code: ErrorCode, message = /./) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof DrawlistError) || error.code !== code) throw error;
    assert.match(error.message, message);
    return error;
  }
  return assert.unreachable(`expected an error with the code ${code}`) as never;
}
