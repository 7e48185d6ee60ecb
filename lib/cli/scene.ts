/** Scene modules: their exports, and their frames once nothing in them is still loading. */
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod/mini';
import { DEFAULT_SURFACE } from '../backends/core/backend.js';
import { toChildren, type Commands } from '../commands/command.js';
import { Value } from '../descriptors/value.js';
import { at, within } from '../errors.js';
import { parse, whole } from '../schema.js';
import { plural } from '../wording.js';
import { CommandError, isLibraryError, withStack } from './failure.js';
import { importScene } from './import-scene.js';
import { MAX_SIDE, SCENE_DEFAULTS, type FrameOptions, type Size } from './options.js';
import { Planner } from './plans.js';
import { PACKAGE_FOLDER } from './version.js';

export interface Scene {
  readonly size: Size;
  /** How many frames to run. */
  readonly count: number;
  frame(number: number, place: string): Promise<Commands>;
}

const POLL_MS = 20;
const MAX_TIMER_MS = 2 ** 31 - 1;
const exportsSchema = z.object({
  size: z.optional(z.object({ width: whole(1, MAX_SIDE), height: whole(1, MAX_SIDE) })),
});

function timedOut(place: string, what: string, seconds: number): CommandError {
  const fix = 'mend what it waits for, or raise --timeout';
  return new CommandError('timeout', `${place}: ${what} after ${seconds} s; ${fix}`);
}

/** Runs the module's own code, which may throw anything or never finish. */
async function guarded<T>(place: string, seconds: number, work: () => T): Promise<Awaited<T>> {
  let timer: NodeJS.Timeout | undefined;
  const limit = new Promise<never>((_, reject) => {
    const expire = (): void => reject(timedOut(place, 'it has not finished', seconds));
    timer = setTimeout(expire, Math.min(seconds * 1000, MAX_TIMER_MS));
  });
  try {
    return await Promise.race([work(), limit]);
  } catch (error) {
    if (error instanceof CommandError) throw error;
    if (isLibraryError(error)) throw within(place, error);
    throw new CommandError('scene', `${place}: ${withStack(error)}`);
  } finally {
    clearTimeout(timer);
  }
}

/** Whether a value was made by a builder, but by none of this copy of the library. */
function isForeign(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || value instanceof Value) return false;
  const isPlain = Object.getPrototypeOf(value) === Object.prototype;
  return !isPlain && Object.isFrozen(value) && 'kind' in value;
}

function checkedCommands(place: string, given: unknown): Commands {
  if (given === undefined) {
    throw new CommandError('scene', `${place}: the function returned nothing; return the commands`);
  }
  try {
    return at(place, () => toChildren(given as Commands).commands);
  } catch (error) {
    if (![given].flat(8).some(isForeign)) throw error;
    const fault = `its commands come from another copy of drawlist than this program's (${PACKAGE_FOLDER})`;
    const fix =
      'run "npx drawlist" in the module\'s project, and import "drawlist" as an ES module';
    throw new CommandError('two-copies', `${place}: ${fault}; ${fix}`);
  }
}

/** Submitting to find out would run the frame's other commands twice. */
async function texturesLoaded(place: string, commands: Commands, seconds: number): Promise<void> {
  const deadline = performance.now() + seconds * 1000;
  for (;;) {
    const { pending } = new Planner().plan(commands, { problems: [] });
    if (pending === 0) return;
    if (performance.now() > deadline) {
      throw timedOut(place, `a texture still loads for ${plural(pending, 'draw')}`, seconds);
    }
    await sleep(POLL_MS);
  }
}

export async function openScene(path: string, options: FrameOptions): Promise<Scene> {
  const { fps, time, timeout } = { ...SCENE_DEFAULTS, ...options };
  const exports = await guarded(path, timeout, () => importScene(path));
  const source = exports.default;
  if (source === undefined) {
    const fix = 'export commands, or a function (time, size, frameNumber) that gives them';
    throw new CommandError('scene', `${path}: the module has no default export; ${fix}`);
  }
  await guarded(`${path} > ready`, timeout, () => exports.ready);
  const preferred = parse(exportsSchema, { size: exports.size }, path).size;
  const size = Object.freeze(options.size ?? preferred ?? DEFAULT_SURFACE);
  return {
    size,
    count: options.frames ?? SCENE_DEFAULTS.frames,
    async frame(number, place) {
      const given = await guarded(place, timeout, () =>
        typeof source === 'function' ? source(time + number / fps, size, number) : source,
      );
      const commands = checkedCommands(place, given);
      await texturesLoaded(place, commands, timeout);
      return commands;
    },
  };
}
