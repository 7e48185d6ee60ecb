/** Reads the values of options, and declares the options that several commands share. */
import { InvalidArgumentError, Option, type Command } from 'commander';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Which frames of an input to take. All but `frames` apply to scene modules alone. */
export interface FrameOptions {
  readonly frames?: number;
  readonly size?: Size;
  readonly fps?: number;
  readonly time?: number;
  readonly timeout?: number;
}

export const MAX_SIDE = 16384;
export const SCENE_DEFAULTS = { frames: 1, fps: 60, time: 0, timeout: 30 } as const;

function numberThat(expected: string, test: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = /^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
    if (Number.isFinite(value) && test(value)) return value;
    throw new InvalidArgumentError(`It must be ${expected}.`);
  };
}

export function wholeFrom(least: number): (text: string) => number {
  const fits = (value: number): boolean => Number.isSafeInteger(value) && value >= least;
  return numberThat(`a whole number of at least ${least}`, fits);
}

const positive = numberThat('a number above 0', (value) => value > 0);
const notNegative = numberThat('a number of at least 0', (value) => value >= 0);

function size(text: string): Size {
  const [, width, height] = (/^(\d+)[x×](\d+)$/i.exec(text) ?? []).map(Number);
  if ([width, height].every((side) => side >= 1 && side <= MAX_SIDE)) return { width, height };
  throw new InvalidArgumentError(`It must be like 640x480, with sides from 1 to ${MAX_SIDE}.`);
}

export function pixel(text: string): { x: number; y: number } {
  const [, x, y] = (/^\s*(\d+)\s*,\s*(\d+)\s*$/.exec(text) ?? []).map(Number);
  if (x !== undefined) return { x, y };
  throw new InvalidArgumentError('It must be like 120,45: whole numbers from the bottom left.');
}

export function attachment(text: string): number | 'depth' {
  if (text === 'depth') return text;
  return numberThat('"depth" or a number from 0', (n) => Number.isInteger(n) && n >= 0)(text);
}

export function assignments(text: string, earlier: object = {}): object {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new InvalidArgumentError('It must be like core.backend=webgl.');
  return { ...earlier, [key]: value };
}

export function isModulePath(path: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/i.test(path);
}

const BACKEND_NAMES = ['best', 'webgl', 'webgpu'];

export function builtInBackendOption(): Option {
  const option = new Option('-b, --backend <name>', 'what to draw with (default: core.backend)');
  return option.choices(BACKEND_NAMES);
}

export function backendOption(): Option {
  const choices = `${BACKEND_NAMES.join(', ')}, or the path of a backend's module`;
  const option = new Option('-b, --backend <name>', `${choices} (default: core.backend)`);
  return option.argParser((text) => {
    if (BACKEND_NAMES.includes(text) || isModulePath(text)) return text;
    throw new InvalidArgumentError(`It must be ${choices} (.js, .mjs, .ts, .mts).`);
  });
}

export function toleranceOption(): Option {
  const text = 'how far numbers may differ (default: trace.tolerance)';
  return new Option('--tolerance <number>', text).argParser(notNegative);
}

/** The defaults are filled in later, so that a trace can refuse an option that was really given. */
export function withFrameOptions(command: Command): Command {
  const { frames, fps, time, timeout } = SCENE_DEFAULTS;
  return command
    .option(
      '-n, --frames <count>',
      `how many frames to run (default: ${frames} of a module, all of a trace)`,
      wholeFrom(1),
    )
    .optionsGroup('Options for scene modules:')
    .option('-s, --size <WxH>', "the canvas (default: the module's size, or 300x150)", size)
    .option('--fps <number>', `frames per second of scene time (default: ${fps})`, positive)
    .option('--time <seconds>', `the time of the first frame (default: ${time})`, notNegative)
    .option(
      '--timeout <seconds>',
      `how long to wait for the module, a frame or its textures (default: ${timeout})`,
      positive,
    )
    .optionsGroup('Options:');
}
