/** Reads the values of options, and declares the options that several commands share. */
import { InvalidArgumentError, Option, type Command } from 'commander';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** How to show a model. */
export interface ModelOptions {
  readonly camera?: string;
  readonly environment?: string;
  readonly toneMapping?: 'neutral' | 'none';
  readonly exposure?: number;
  readonly background?: readonly number[];
  readonly animation?: string;
  readonly turntable?: boolean;
}

/** Which frames of an input to take. A trace takes only `frames`. */
export interface FrameOptions extends ModelOptions {
  readonly frames?: number;
  readonly size?: Size;
  readonly fps?: number;
  readonly time?: number;
  readonly timeout?: number;
}

export const MAX_SIDE = 16384;
export const SCENE_DEFAULTS = { frames: 1, fps: 60, time: 0, timeout: 30 } as const;
export const MODEL_DEFAULTS = { size: { width: 1024, height: 1024 }, turntableFrames: 36 } as const;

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

/** Red, green, blue and alpha from 0 to 1. A shell takes a bare `#` for a comment, so it may be left out. */
function color(text: string): number[] {
  const [, digits] = /^#?([\da-f]{3}|[\da-f]{6}|[\da-f]{8})$/i.exec(text) ?? [];
  if (!digits) throw new InvalidArgumentError('It must be like "#20242c": red, green and blue.');
  const full = (digits.length === 3 ? digits.replace(/./g, '$&$&') : digits).padEnd(8, 'f');
  return [0, 2, 4, 6].map((at) => parseInt(full.slice(at, at + 2), 16) / 255);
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

export function isModelPath(path: string): boolean {
  return /\.(glb|gltf)$/i.test(path);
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
  const { width, height } = MODEL_DEFAULTS.size;
  return command
    .option(
      '-n, --frames <count>',
      `how many frames to run (default: ${frames} of a module or a model, all of a trace)`,
      wholeFrom(1),
    )
    .optionsGroup('Options for scene modules and models:')
    .option(
      '-s, --size <WxH>',
      `the canvas (default: the module's size, or 300x150; ${width}x${height} for a model)`,
      size,
    )
    .option('--fps <number>', `frames per second of scene time (default: ${fps})`, positive)
    .option('--time <seconds>', `the time of the first frame (default: ${time})`, notNegative)
    .option(
      '--timeout <seconds>',
      `how long to wait for the module, a frame or its textures (default: ${timeout})`,
      positive,
    )
    .optionsGroup('Options for models:')
    .option(
      '--camera <index>',
      "one of the file's cameras, by index or name (default: one that frames the model)",
    )
    .option(
      '--environment <name>',
      "studio, a Radiance .hdr file, or none for only the file's lights (default: studio)",
    )
    .addOption(
      new Option('--tone-mapping <name>', 'how bright light is fitted (default: neutral)').choices([
        'neutral',
        'none',
      ]),
    )
    .option('--exposure <number>', 'multiplies all light (default: 1)', notNegative)
    .option('--background <#rrggbb>', 'the colour behind the model (default: transparent)', color)
    .option('--animation <name>', 'the animation to play, by name or index (default: the first)')
    .option(
      '--turntable',
      `turn the model once round in --frames (default: ${MODEL_DEFAULTS.turntableFrames})`,
    )
    .optionsGroup('Options:');
}
