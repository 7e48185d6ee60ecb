export interface Rect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export function toRect([x, y, width, height]: readonly number[]): Rect {
  return { x, y, width, height };
}

export function toList({ x, y, width, height }: Rect): number[] {
  return [x, y, width, height];
}

export function wholeOf({ width, height }: Pick<Rect, 'width' | 'height'>): Rect {
  return { x: 0, y: 0, width, height };
}

export function isEmpty({ width, height }: Rect): boolean {
  return width <= 0 || height <= 0;
}

export function covers(rect: Rect, size: Pick<Rect, 'width' | 'height'>): boolean {
  return rect.x === 0 && rect.y === 0 && rect.width === size.width && rect.height === size.height;
}

export function moved(rect: Rect, x: number, y: number): Rect {
  return { ...rect, x: rect.x + x, y: rect.y + y };
}

export function intersection(a: Rect, b: Rect): Rect {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : { x: 0, y: 0, width: 0, height: 0 };
}
