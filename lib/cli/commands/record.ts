import { hashTrace, stringifyTrace } from '../../backends/recording/index.js';
import { gzip, isGzipName } from '../../node/gzip.js';
import { plural } from '../../wording.js';
import type { Answer, Context } from '../context.js';
import { CommandError } from '../failure.js';
import { checkInputs, isTracePath, openTrace } from '../input.js';
import { isModelPath, type FrameOptions } from '../options.js';
import { checkOutput, save, STANDARD_STREAM, wrote } from '../output.js';

interface Options extends FrameOptions {
  readonly output?: string;
}

export async function record(
  context: Context,
  [input]: string[],
  options: Options,
): Promise<Answer> {
  const { output = STANDARD_STREAM } = options;
  if (isTracePath(input)) {
    const fix = 'name a file that ends in .js, .mjs, .ts, .mts, .glb or .gltf';
    throw new CommandError('usage', `${input} is not a scene module or a model; ${fix}`);
  }
  checkInputs([input], options);
  checkOutput(context, output, [input]);
  // It could be one that the scene imports.
  if (!isTracePath(output)) {
    const kind = isModelPath(output) ? 'model' : 'module';
    throw new CommandError(
      'usage',
      `the output ${output} is named as a ${kind}; end it with .jsonl`,
    );
  }
  const trace = await openTrace(context, input, options);
  const isHashed = context.config.values['trace.data'] === 'hash';
  const text = stringifyTrace(isHashed ? hashTrace(trace) : trace);
  const contents = isGzipName(output) ? gzip(text) : text;
  save(context, output, contents);
  const [frames, draws] = ['submit', 'draw'].map(
    (wanted) => trace.records.filter(({ kind }) => kind === wanted).length,
  );
  return {
    data: { file: output, frames, draws, bytes: Buffer.byteLength(contents) },
    lines: wrote(output, `${plural(frames, 'frame')}, ${plural(draws, 'draw')}`),
  };
}
