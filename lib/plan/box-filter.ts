/** The filter of a linear blit that shrinks by more than 2:1, where one bilinear sample would skip texels. */
import type { Size } from '../commands/command.js';
import type { TextureFormat } from '../descriptors/formats.js';
import { canDo, type Capabilities } from './capabilities.js';

/** One pass reads at most about this many texels for a pixel, or else one row or column. Drivers end long loops. */
const MAX_TEXELS = 4096;

/** For x and y, 1 if it shrinks by more than 2:1, and else 0. */
export function averagedAxes(from: Size, to: Size): number[] {
  return [Number(from.width > 2 * to.width), Number(from.height > 2 * to.height)];
}

/** For a shrink too great for one pass: the size after a first one, along the axis that shrinks more. */
export function halfwaySize(from: Size, to: Size): Size | undefined {
  const [across, down] = [from.width / to.width, from.height / to.height];
  if (Math.min(across, down) <= 2 || across * down <= MAX_TEXELS) return undefined;
  return across > down
    ? { width: to.width, height: from.height }
    : { width: from.width, height: to.height };
}

/** The most precise format that the first of two passes can draw to. */
export function halfwayFormat(source: TextureFormat, capabilities: Capabilities): TextureFormat {
  const formats = ['rgba32float', 'rgba16float', source] as const;
  const fits = (format: TextureFormat): boolean =>
    canDo(capabilities, format, 'render') && canDo(capabilities, format, 'sample');
  return formats.find(fits) ?? 'rgba8unorm';
}
