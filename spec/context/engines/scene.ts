/** What the scenes of all engines share. */
import type { Pixels } from 'drawlist';

export const SIDE = 192;

/** Each draws one picture on a canvas of `SIDE` by `SIDE`, and keeps its drawing buffer. */
export type Scenes = Record<string, (canvas: HTMLCanvasElement) => void | Promise<void>>;

/** Opaque RGBA: squares of 8 texels, over a gradient. */
export function checkerBytes(side: number) {
  return new Uint8Array(side * side * 4).map((_, at) => {
    const [x, y] = [(at >> 2) % side, Math.floor(at / 4 / side)];
    const isLight = ((x >> 3) + (y >> 3)) % 2 === 0;
    return [isLight ? 240 : (x * 255) / side, isLight ? 220 : (y * 255) / side, 90, 255][at % 4];
  });
}

export const LEVELS = 4;
export const LEAST_SHARE = 0.99;

/** The share of pixels whose channels are all within `LEVELS`. */
export function shareAlike(a: Pixels['data'], b: Pixels['data']) {
  let alike = 0;
  for (let at = 0; at < a.length; at += 4)
    alike += Number(
      [0, 1, 2, 3].every((channel) => Math.abs(a[at + channel] - b[at + channel]) <= LEVELS),
    );
  return alike / (a.length / 4);
}

/** Two empty pictures would be alike too. */
export function colorCount(data: Pixels['data']) {
  return new Set(new Uint32Array(Uint8Array.from(data).buffer)).size;
}
