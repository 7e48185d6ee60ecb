/** `render` of glTF models. They share one backend, and one that fails does not stop the rest. */
import { statSync } from 'node:fs';
import { extname, join, parse } from 'node:path';
import type { Backend } from '../../backends/core/backend.js';
import type { Commands } from '../../commands/command.js';
import { within } from '../../errors.js';
import type { Gltf } from '../../gltf/index.js';
import { plural } from '../../wording.js';
import type { Answer, Context } from '../context.js';
import { CommandError, failureText, isLibraryError, toFailure, type Failure } from '../failure.js';
import { withGpu } from '../gpu.js';
import { framesOf } from '../input.js';
import { frameCount, loadModel, modelScene, stagingOf, type Staging } from '../model.js';
import { checkExtension, checkOutput, STANDARD_STREAM } from '../output.js';
import { checkFrom, fileFor, hasFrameNumber, savePictures } from '../pictures.js';
import type { PictureOptions, Saved } from '../pictures.js';

const MODEL_NAME = '%s';

function isFolder(output: string, models: number): boolean {
  if (output === STANDARD_STREAM || output.includes('%')) return false;
  if (/[\\/]$/.test(output) || (models > 1 && extname(output) === '')) return true;
  return statSync(output, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** The output with `%s` where each model's name goes. */
function patternOf(inputs: readonly string[], options: PictureOptions): string {
  const { output, turntable } = options;
  const name = frameCount(options) > 1 ? `${MODEL_NAME}-%03d.png` : `${MODEL_NAME}.png`;
  const pattern = isFolder(output, inputs.length) ? join(output, name) : output;
  checkExtension(pattern, 'PNG', ['.png']);
  if (inputs.length > 1 && !pattern.includes(MODEL_NAME)) {
    const fix = "name a folder, or put %s in the output for each model's name";
    throw new CommandError('usage', `${inputs.length} models cannot share one picture; ${fix}`);
  }
  if (turntable && frameCount(options) > 1 && !hasFrameNumber(pattern)) {
    const fix = "name a folder, or put %03d in the output for each frame's number";
    throw new CommandError('usage', `--turntable makes several pictures; ${fix}`);
  }
  return pattern;
}

/** The name goes in last, so that a `%d` in it is not taken for the frame's number. */
const namer = (pattern: string, input: string) => (frame: number) =>
  fileFor(pattern, frame).replaceAll(MODEL_NAME, () => parse(input).name);

function checkNames(context: Context, inputs: readonly string[], pattern: string): void {
  const owners = new Map<string, string>();
  for (const input of inputs) {
    const file = namer(pattern, input)(0);
    checkOutput(context, file, [input]);
    // Some file systems ignore case.
    const other = owners.get(file.toLowerCase());
    if (other !== undefined) {
      const fix = 'render them by separate calls, or rename one';
      throw new CommandError(
        'usage',
        `${other} and ${input} would both be saved as ${file}; ${fix}`,
      );
    }
    owners.set(file.toLowerCase(), input);
  }
}

interface Job {
  readonly input: string;
  readonly pattern: string;
  readonly staging: Staging;
  readonly options: PictureOptions;
}

async function renderModel(
  context: Context,
  backend: Backend<string>,
  gltf: Gltf,
  { input, pattern, staging, options }: Job,
): Promise<Saved> {
  const scene = modelScene(gltf, staging, backend.capabilities);
  let last: Commands;
  const frame: typeof scene.frame = async (...args) => (last = await scene.frame(...args));
  try {
    return await savePictures(context, backend, framesOf(input, { ...scene, frame }), {
      ...options,
      input,
      everyFrame: hasFrameNumber(pattern),
      fileOf: namer(pattern, input),
    });
  } finally {
    // The next model needs the room.
    if (last && !backend.isLost) backend.release(last);
  }
}

function failureOf(input: string, error: unknown): Failure {
  const lacksName = isLibraryError(error) && !error.place?.startsWith(input);
  return toFailure(lacksName ? within(input, error) : error);
}

async function renderSeveral(
  context: Context,
  backend: Backend<string>,
  jobs: readonly Job[],
): Promise<Answer> {
  const { terminal } = context;
  const files: (Saved['files'][number] & { input: string })[] = [];
  const failures: (Failure & { input: string })[] = [];
  for (const [index, job] of jobs.entries()) {
    const { input } = job;
    const count = `[${index + 1}/${jobs.length}] `;
    terminal.progress('Rendering model', index + 1, jobs.length);
    try {
      const saved = await renderModel(context, backend, await loadModel(context, input), job);
      files.push(...saved.files.map((file) => ({ input, ...file })));
      if (!terminal.isJson) for (const spans of saved.lines) terminal.line(count, ...spans);
    } catch (error) {
      const failure = failureOf(input, error);
      failures.push({ input, ...failure });
      if (!terminal.isJson) terminal.note('error', count + failureText(failure));
    }
  }
  const done = `Rendered ${jobs.length - failures.length} of ${plural(jobs.length, 'model')}.`;
  return {
    data: { backend: backend.type, files, failures },
    lines: [[done]],
    isIncomplete: failures.length > 0,
  };
}

export async function renderModels(
  context: Context,
  inputs: readonly string[],
  options: PictureOptions,
): Promise<Answer> {
  const pattern = patternOf(inputs, options);
  checkNames(context, inputs, pattern);
  checkFrom(inputs[0], frameCount(options), options);
  const staging = await stagingOf(options);
  const jobs = inputs.map((input) => ({ input, pattern, staging, options }));
  if (jobs.length > 1)
    return withGpu(context, staging.size, (gpu) => renderSeveral(context, gpu, jobs));

  // A bad file is reported even where no backend starts.
  const gltf = await loadModel(context, inputs[0]);
  return withGpu(context, staging.size, async (backend) => {
    const { files, lines, notices } = await renderModel(context, backend, gltf, jobs[0]);
    return { data: { backend: backend.type, files }, lines, notices };
  });
}
