import type { Backend } from '../../backends/core/backend.js';
import type { Pixels } from '../../descriptors/pixels.js';
import { at, DrawlistError } from '../../errors.js';
import { encodePng } from '../../node/images.js';
import { plural } from '../../wording.js';
import type { Answer, Context } from '../context.js';
import { CommandError } from '../failure.js';
import { withGpu } from '../gpu.js';
import { checkInputs, nameOf, openFrames, type Frame, type Frames } from '../input.js';
import type { FrameOptions } from '../options.js';
import { checkExtension, checkOutput, save, wrote } from '../output.js';
import { candidatesIn, choose, whyNone, type Candidate, type Target } from '../targets.js';

interface Options extends FrameOptions {
  readonly output: string;
  readonly target?: string;
  readonly attachment?: number | 'depth';
  readonly alpha?: Pixels['alpha'];
  readonly from?: number;
}

interface Shot {
  readonly frame: Frame;
  readonly pixels: Pixels;
}

const FRAME_NUMBER = /%(0\d)?d/g;

function fileFor(pattern: string, frame: number): string {
  return pattern.replace(FRAME_NUMBER, (_, width = 0) => String(frame).padStart(width, '0'));
}

/**
 * Runs the frames, and reads the target after each that draws to it. Unless `everyFrame`, it reads
 * only when the picture could be the last: before a release, and at the end.
 */
async function* shots(
  { terminal }: Context,
  backend: Backend<string>,
  frames: Frames,
  options: Options & { readonly input: string; readonly everyFrame: boolean },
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

export async function render(
  context: Context,
  [input]: string[],
  options: Options,
): Promise<Answer> {
  const { output, from = 0 } = options;
  const everyFrame = fileFor(output, 0) !== output;
  checkInputs([input], options);
  checkOutput(context, fileFor(output, from), [input]);
  checkExtension(output, 'PNG', ['.png']);
  const frames = await openFrames(input, options, true);
  if (from > 0 && from >= frames.count) {
    const has = `${nameOf(input)} runs ${plural(frames.count, 'frame')}, counted from 0`;
    throw new CommandError('usage', `--from is ${from}, but ${has}; lower it, or raise --frames`);
  }

  const files: { file: string; frame: number; width: number; height: number }[] = [];
  const keep = ({ frame, pixels }: Shot): void => {
    const file = fileFor(output, frame.number);
    checkWhole(frame);
    checkOutput(context, file, [input]);
    save(
      context,
      file,
      at(frame.place, () => encodePng({ ...pixels, alpha: options.alpha ?? pixels.alpha })),
    );
    files.push({ file, frame: frame.number, width: pixels.width, height: pixels.height });
  };
  const backend = await withGpu(context, frames.size, async (gpu) => {
    let last: Shot | undefined;
    for await (last of shots(context, gpu, frames, { ...options, input, everyFrame })) {
      if (everyFrame) keep(last);
    }
    if (!everyFrame && last) keep(last);
    return gpu.type;
  });

  const { file, frame, width, height } = files[files.length - 1];
  const names = files.length > 1 ? `${files[0].file} to ${file}` : file;
  const which = everyFrame ? plural(files.length, 'frame') : `frame ${frame}`;
  const skipped = everyFrame ? frames.count - from - files.length : 0;
  return {
    data: { backend, files },
    lines: wrote(names, `${which}, ${width}x${height}, ${backend}`),
    notices: skipped > 0 ? [`no file for ${plural(skipped, 'frame')} with no such pass`] : [],
  };
}
