/** What a benchmark is asked for, and what it gives. */

export const PLACES = {
  'headless-gl': 'headless-gl',
  dawn: 'Dawn',
  chromium: 'Chromium WebGL 2',
  'chromium-webgpu': 'Chromium WebGPU',
} as const;

export type Place = keyof typeof PLACES;

export interface Settings {
  readonly name: string;
  readonly quick?: boolean;
  readonly profile?: boolean;
  readonly on?: Place;
}

export interface Result {
  readonly name: string;
  readonly figure: string;
  /** Empty for a figure that is only reported. */
  readonly target: string;
  readonly met: boolean;
  /** The benchmark itself is at fault, and its figures mean nothing. */
  readonly broken?: boolean;
}

/** A figure that has no target. */
export function reported(name: string, figure: string): Result {
  return { name, figure, target: '', met: true };
}

export function isChosen(place: Place, { on }: Settings): boolean {
  return on === undefined || on === place;
}

/** How many processes to take the best of. */
export function processCount({ quick }: Settings): number {
  return quick ? 1 : 3;
}

export function ms(milliseconds: number): string {
  return `${milliseconds.toFixed(milliseconds < 10 ? 2 : 1)} ms`;
}

export function kB(bytes: number): string {
  return `${(bytes / 1000).toFixed(1)} kB`;
}
