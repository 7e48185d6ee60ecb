import type { Answer, Context } from '../context.js';
import { CommandError } from '../failure.js';
import { withGpu } from '../gpu.js';
import { checkInputs, openFrames } from '../input.js';
import { isModelPath } from '../options.js';
import { checkExtension, checkOutput } from '../output.js';
import {
  checkFrom,
  fileFor,
  hasFrameNumber,
  savePictures,
  type PictureOptions,
} from '../pictures.js';

export async function render(
  context: Context,
  [inputs]: unknown[],
  options: PictureOptions,
): Promise<Answer> {
  const paths = inputs as string[];
  const input = paths.find((path) => !isModelPath(path));
  if (input !== undefined && paths.length > 1) {
    const fault = `too many arguments: only models can be rendered together, and ${input} is not one`;
    throw new CommandError('usage', `${fault}; render it by itself`);
  }
  checkInputs(paths, options);
  if (input === undefined) {
    return (await import('./render-models.js')).renderModels(context, paths, options);
  }

  const { output, from = 0 } = options;
  const fileOf = (frame: number): string => fileFor(output, frame);
  checkOutput(context, fileOf(from), [input]);
  checkExtension(output, 'PNG', ['.png']);
  const frames = await openFrames(context, input, options, { isForGpu: true });
  checkFrom(input, frames.count, options);
  return withGpu(context, frames.size, async (backend) => {
    const saving = { ...options, input, everyFrame: hasFrameNumber(output), fileOf };
    const { files, lines, notices } = await savePictures(context, backend, frames, saving);
    return { data: { backend: backend.type, files }, lines, notices };
  });
}
