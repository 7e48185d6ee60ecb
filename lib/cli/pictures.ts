/** Runs frames on a backend, and saves their pictures. */
import type { Backend } from '../backends/core/backend.js';
import type { Pixels } from '../descriptors/pixels.js';
import { at, DrawlistError } from '../errors.js';
import { encodePng } from '../node/images.js';
import { plural } from '../wording.js';
import type { Answer, Context } from './context.js';
import { CommandError } from './failure.js';
import { nameOf, type Frame, type Frames } from './input.js';
import type { FrameOptions } from './options.js';
import { checkOutput, save, wrote } from './output.js';
import { candidatesIn, choose, whyNone, type Candidate, type Target } from './targets.js';

export interface PictureOptions extends FrameOptions {
  readonly output: string;
  readonly target?: string;
  readonly attachment?: number | 'depth';
  readonly alpha?: Pixels['alpha'];
  readonly from?: number;
}

interface Saving extends PictureOptions {
  readonly input: string;
  /** Otherwise only the last picture is saved. */
  readonly everyFrame: boolean;
  readonly fileOf: (frame: number) => string;
}

export interface Saved extends Pick<Answer, 'lines' | 'notices'> {
  readonly files: readonly { file: string; frame: number; width: number; height: number }[];
}

interface Shot {
  readonly frame: Frame;
  readonly pixels: Pixels;
}

const FRAME_NUMBER = /%(0\d)?d/g;

export function fileFor(pattern: string, frame: number): string {
  return pattern.replace(FRAME_NUMBER, (_, width = 0) => String(frame).padStart(width, '0'));
}

export const hasFrameNumber = (pattern: string): boolean => fileFor(pattern, 0) !== pattern;

export function checkFrom(input: string, count: number, { from = 0 }: PictureOptions): void {
  if (from === 0 || from < count) return;
  const has = `${nameOf(input)} runs ${plural(count, 'frame')}, counted from 0`;
  throw new CommandError('usage', `--from is ${from}, but ${has}; lower it, or raise --frames`);
}

/**
 * Runs the frames, and reads the target after each that draws to it. Unless `everyFrame`, it reads
 * only when the picture could be the last: before a release, and at the end.
 */
async function* shots(
  { terminal }: Context,
  backend: Backend<string>,
  frames: Frames,
  options: Saving,
): AsyncIterable<Shot> {
  const { input, target: name, attachment, from = 0, everyFrame } = options;
  let unread: { frame: Frame; target: Target } | undefined;
  let [seen, isFound]: [Candidate[], boolean] = [[], false];
  async function* read(): AsyncIterable<Shot> {
    if (!unread) return;
    const { frame, target } = unread;
    unread = undefined;
    yield { frame, pixels: await backend.readPixels(target, { attachment }) };
  }
  for await (const event of frames.events()) {
    if (event.kind === 'release') {
      yield* read();
      for (const resource of event.resources) backend.release(resource);
      continue;
    }
    at(event.place, () => backend.submit(event.commands));
    const candidates = event.number < from ? [] : candidatesIn(event.commands);
    const chosen = choose(candidates, name);
    if (candidates.length > 0) seen = candidates;
    if (chosen) [unread, isFound] = [{ frame: event, target: chosen.target }, true];
    if (everyFrame) yield* read();
    // Else the work piles up on the GPU, and progress tells only of its submitting.
    await backend.finish();
    terminal.progress('Rendering frame', event.number + 1, frames.count);
  }
  if (!isFound) throw new CommandError('usage', `${nameOf(input)}: ${whyNone(seen, name)}`);
  yield* read();
}

function checkWhole({ pending, place, number }: Frame): void {
  if (pending === 0) return;
  const fault = `it lacks ${plural(pending, 'draw')}, left out while a texture loaded`;
  const fix = `pass over it with --from ${number + 1}, or record after the texture is ready`;
  throw new DrawlistError('texture-load', `${fault}; ${fix}`, { place });
}

export async function savePictures(
  context: Context,
  backend: Backend<string>,
  frames: Frames,
  options: Saving,
): Promise<Saved> {
  const { input, everyFrame, fileOf, alpha, from = 0 } = options;
  const files: Saved['files'][number][] = [];
  const keep = ({ frame, pixels }: Shot): void => {
    const file = fileOf(frame.number);
    checkWhole(frame);
    checkOutput(context, file, [input]);
    const png = at(frame.place, () => encodePng({ ...pixels, alpha: alpha ?? pixels.alpha }));
    save(context, file, png);
    files.push({ file, frame: frame.number, width: pixels.width, height: pixels.height });
  };
  let last: Shot | undefined;
  for await (last of shots(context, backend, frames, options)) {
    if (everyFrame) keep(last);
  }
  if (!everyFrame && last) keep(last);

  const { file, frame, width, height } = files[files.length - 1];
  const names = files.length > 1 ? `${files[0].file} to ${file}` : file;
  const which = everyFrame ? plural(files.length, 'frame') : `frame ${frame}`;
  const skipped = everyFrame ? frames.count - from - files.length : 0;
  return {
    files,
    lines: wrote(names, `${which}, ${width}x${height}, ${backend.type}`),
    notices: skipped > 0 ? [`no file for ${plural(skipped, 'frame')} with no such pass`] : [],
  };
}
