/** A pixel's history in words, for the terminal and the page alike. */
import { plural } from '../../wording.js';
import type { PixelChange, PixelHistory, PixelValue } from './report.js';

export const BEFORE = 'at the start';

export const valueText = (value: PixelValue): string => `[${value.join(', ')}]`;

export function headline({ x, y, target, format, value }: PixelHistory): string {
  return `Pixel ${x},${y} of ${target} (${format}) is ${valueText(value)}`;
}

export function causeText({ kind, place, source }: PixelChange): string {
  if (source) return `${place}, from pixel ${source.x},${source.y} of ${source.target}`;
  return kind === 'clear' ? `${place} > clear` : place;
}

export function tally({ changes, draws, backend }: PixelHistory): string {
  const changing = changes.filter(({ kind }) => kind === 'draw').length;
  return `${changing} of ${plural(draws, 'draw')} to this target changed it, on ${backend}.`;
}
