/** The sizes past which a trace is refused. They bound what a stranger's file can make a reader do. */
import { DrawlistError } from '../../../errors.js';

const SHORTER = 'record fewer frames, or smaller data';

/** For each limit: its value, what it counts, and the way round it. */
export const LIMITS = {
  text: [500 * 2 ** 20, 'characters', SHORTER],
  records: [5_000_000, 'records', SHORTER],
  shaders: [10_000, 'shaders', 'use uniforms in place of defines'],
  shaderText: [2 ** 26, "characters in its shaders, with each one's modules", 'use fewer variants'],
  resource: [2 ** 31, 'bytes in one buffer or texture', 'make it smaller'],
  allocated: [2 ** 33, 'bytes in buffers and textures at one time', 'release what is done with'],
} as const;

export function checkLimit(limit: keyof typeof LIMITS, count: number): void {
  if (count <= LIMITS[limit][0]) return;
  const [most, what, fix] = LIMITS[limit];
  throw new DrawlistError('limit', `a trace may have ${most} ${what}, got ${count}; ${fix}`);
}
