/** An input is a trace, a scene module or a model. Each can be had as frames, or as a trace. */
import type { Surface } from '../backends/core/device.js';
import { isDeclaration } from '../backends/recording/format/records.js';
import { missingData, requireData } from '../backends/recording/hashes.js';
import { createRecordingBackend, parseTrace, type Trace } from '../backends/recording/index.js';
import { readTrace, type TraceRelease } from '../backends/recording/read/index.js';
import { traceOf } from '../backends/recording/trace.js';
import type { Commands } from '../commands/command.js';
import { at } from '../errors.js';
import { MAX_FILE_BYTES, readBytes } from '../node/files.js';
import { unpackTrace } from '../node/gzip.js';
import type { Capabilities } from '../plan/capabilities.js';
import { Canvas } from './canvas.js';
import type { Context } from './context.js';
import { CommandError } from './failure.js';
import { checkHeap } from './heap.js';
import { isModelPath, isModulePath, type FrameOptions, type Size } from './options.js';
import { STANDARD_STREAM } from './output.js';
import { openScene, type Scene } from './scene.js';

/** One submit. */
export interface Frame {
  readonly kind: 'submit';
  readonly number: number;
  /** For errors: the file, and the frame in it. */
  readonly place: string;
  readonly commands: Commands;
  readonly surface: Surface | undefined;
  /** The draws that a trace lacks, because a texture still loaded when it was recorded. */
  readonly pending: number;
}

export interface Frames {
  readonly count: number;
  /** The canvas that a backend needs for them. */
  readonly size: Size;
  /** What a hash trace lacks, in words. Zeros stand in for it. */
  readonly missing?: string;
  events(): AsyncIterable<Frame | TraceRelease> | Iterable<Frame | TraceRelease>;
}

const SCENE_OPTIONS = ['size', 'fps', 'time', 'timeout'] as const;
// prettier-ignore
const MODEL_OPTIONS = [
  'camera', 'environment', 'toneMapping', 'exposure', 'background', 'animation', 'turntable',
] as const;

/** What frames are wanted for. */
interface Purpose {
  /** Then the frames of a trace whose canvas changes size draw to a stand-in for it. */
  readonly isForGpu?: boolean;
  /** Of the backend that a model's frames are meant for. */
  readonly capabilities?: Capabilities;
}

export const isTracePath = (path: string): boolean => !isModulePath(path) && !isModelPath(path);

export function nameOf(path: string): string {
  return path === STANDARD_STREAM ? 'standard input' : path;
}

/** Refuses an option that would do nothing. */
export function checkInputs(paths: readonly string[], options: FrameOptions): void {
  if (paths.filter((path) => path === STANDARD_STREAM).length > 1) {
    throw new CommandError('usage', 'standard input can be read only once; name a file');
  }
  const forModels = MODEL_OPTIONS.find((name) => options[name] !== undefined);
  if (forModels !== undefined && !paths.some(isModelPath)) {
    const flag = forModels.replace(/[A-Z]/g, '-$&').toLowerCase();
    throw new CommandError('usage', `--${flag} is for .glb and .gltf models; leave it out`);
  }
  const given = SCENE_OPTIONS.find((name) => options[name] !== undefined);
  if (given === undefined || !paths.every(isTracePath)) return;
  const why = 'a trace has its own sizes and times';
  throw new CommandError(
    'usage',
    `--${given} is for scene modules and models, and ${why}; leave it out`,
  );
}

/** One byte too many is enough for the parser to refuse it. */
async function readStandardInput(): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_FILE_BYTES) break;
  }
  return Buffer.concat(chunks);
}

/** The trace up to the end of that many submits. */
function firstFrames(trace: Trace, count = Infinity): Trace {
  const { records, lines } = trace;
  let submits = 0;
  const next = records.findIndex(({ kind }) => kind === 'submit' && submits++ === count);
  if (next < 0) return trace;
  const last = records.findLastIndex(
    (one, index) => index < next && !isDeclaration(one) && !['data', 'surface'].includes(one.kind),
  );
  return traceOf(records.slice(0, last + 1), lines.slice(0, last + 1));
}

async function readTraceFile(path: string, { frames }: FrameOptions): Promise<Trace> {
  const file = path === STANDARD_STREAM ? await readStandardInput() : readBytes(path);
  return at(nameOf(path), () => {
    const bytes = unpackTrace(file);
    checkHeap(bytes);
    return firstFrames(parseTrace(bytes), frames);
  });
}

export function framesOf(path: string, { size, count, frame }: Scene): Frames {
  const surface = { ...size, samples: 1 };
  async function* events(): AsyncIterable<Frame> {
    for (let number = 0; number < count; number++) {
      const place = `${path} > frame ${number}`;
      const commands = await frame(number, place);
      yield { kind: 'submit', number, place, commands, surface, pending: 0 };
    }
  }
  return { count, size, events };
}

function traceFrames(name: string, trace: Trace, isForGpu: boolean): Frames {
  if (isForGpu) at(name, () => requireData(trace));
  const all = readTrace(trace).events;
  const canvas = new Canvas(all);
  function* events(): Iterable<Frame | TraceRelease> {
    let submits = 0;
    for (const event of all) {
      if (event.kind === 'release') {
        yield event;
        continue;
      }
      const number = submits++;
      const place = `${name} > frame ${number} (line ${event.line})`;
      const commands = isForGpu ? canvas.commandsOf(event) : event.steps.map((one) => one.command);
      yield { ...event, number, place, commands };
    }
  }
  const count = all.filter(({ kind }) => kind === 'submit').length;
  return { count, size: canvas.size, missing: missingData(trace), events };
}

export async function openFrames(
  context: Context,
  path: string,
  options: FrameOptions,
  { isForGpu = false, capabilities }: Purpose = {},
): Promise<Frames> {
  if (isTracePath(path))
    return traceFrames(nameOf(path), await readTraceFile(path, options), isForGpu);
  if (isModulePath(path)) return framesOf(path, await openScene(path, options));
  const { loadModel, modelScene, stagingOf } = await import('./model.js');
  const gltf = await loadModel(context, path);
  return framesOf(path, modelScene(gltf, await stagingOf(options), capabilities));
}

export async function openTrace(
  context: Context,
  path: string,
  options: FrameOptions,
): Promise<Trace> {
  if (isTracePath(path)) return readTraceFile(path, options);
  const { count, size, events } = await openFrames(context, path, options);
  const recorder = createRecordingBackend({ width: size.width, height: size.height });
  try {
    for await (const { number, place, commands } of events() as AsyncIterable<Frame>) {
      at(place, () => recorder.submit(commands));
      context.terminal.progress('Recording frame', number + 1, count);
    }
    return recorder.trace();
  } finally {
    recorder.destroy();
  }
}
