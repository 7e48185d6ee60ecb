/** Replays a trace once, and stops for a picture after chosen lines. */
import { createHash } from 'node:crypto';
import type { Backend } from '../../backends/core/backend.js';
import type { TraceStep } from '../../backends/recording/read/index.js';
import type { BetweenPasses } from '../../commands/command.js';
import { pass, type Pass } from '../../commands/pass.js';
import { mapCommands, regroup } from '../../commands/tree.js';
import { bytesOf } from '../../descriptors/data.js';
import type { Pixels } from '../../descriptors/pixels.js';
import { seal } from '../../descriptors/value.js';
import { at, DrawlistError } from '../../errors.js';
import { encodePng } from '../../node/images.js';
import { Canvas } from '../canvas.js';
import type { Context } from '../context.js';
import { withGpu } from '../gpu.js';
import type { Target } from '../targets.js';
import type { TraceEvent } from './outline.js';
import type { Picture } from './report.js';
import { thumbnail } from './thumbnail.js';

const MAX_SIDE = 640;
const MIN_SIDE = 64;
const MAX_BYTES = 16 * 2 ** 20;

/** The pictures of a report. Equal ones are kept once. */
export class Album {
  readonly pictures: Picture[] = [];
  backend: string | undefined;
  readonly #byContent = new Map<string, number>();
  #bytesLeft = MAX_BYTES;
  #picturesLeft: number;
  /** The side to try first. Encoding is slow, and the next picture is mostly like the last. */
  #side = MAX_SIDE;

  constructor(expected: number) {
    this.#picturesLeft = expected;
  }

  async take(backend: Backend<string>, target: Target): Promise<number> {
    const share = this.#bytesLeft / this.#picturesLeft--;
    try {
      const pixels = await backend.readPixels(target);
      const hash = createHash('sha1').update(bytesOf(pixels.data)).digest('hex');
      const several = target?.kind === 'framebuffer' && target.color.length > 1;
      const caption = `${several ? 'color[0], ' : ''}${pixels.width}x${pixels.height} ${pixels.format}`;
      return this.#add(caption + pixels.alpha + hash, () => this.#encode(pixels, caption, share));
    } catch (error) {
      const isOfTarget =
        error instanceof DrawlistError && ['image', 'unsupported'].includes(error.code);
      if (!isOfTarget) throw error;
      return this.#add(error.reason, () => ({ caption: `No picture: ${error.reason}.` }));
    }
  }

  #add(key: string, make: () => Picture): number {
    if (!this.#byContent.has(key)) this.#byContent.set(key, this.pictures.push(make()) - 1);
    return this.#byContent.get(key) as number;
  }

  /** A picture that compresses badly gets smaller, so that the last ones still have room. */
  #encode(pixels: Pixels, what: string, share: number): Picture {
    for (let side = this.#side; ; side /= 2) {
      const small = thumbnail(pixels, side);
      const url = `data:image/png;base64,${Buffer.from(encodePng(small)).toString('base64')}`;
      if (url.length > share && side > MIN_SIDE) continue;
      this.#bytesLeft -= url.length;
      this.#side = url.length * 4 < share ? Math.min(MAX_SIDE, side * 2) : side;
      const clamped = pixels.data instanceof Float32Array ? ', clamped to 0..1' : '';
      const shrunk = small === pixels ? '' : `, reduced to ${small.width}x${small.height}`;
      return { url, width: small.width, height: small.height, caption: what + clamped + shrunk };
    }
  }
}

/** No picture depends on a query, and the backend may lack them. */
export function withoutQueries(command: Pass | BetweenPasses): Pass | BetweenPasses {
  if (command.kind !== 'pass') return command;
  const draws = mapCommands((one) => (one.kind === 'list' ? one.commands : one), command.commands);
  return regroup(seal({ ...command, timer: undefined }), draws) as Pass;
}

/** An empty pass that goes on where this one was cut, and so keeps what it drew. */
export function resumption({ label, target }: Pass): Pass {
  return pass({ label, target, clearColor: false, clearDepth: false, clearStencil: false });
}

/** A step cut after each wanted line. */
function* partsOf(
  command: Pass | BetweenPasses,
  { line, drawLines }: TraceStep,
  wanted: ReadonlySet<number>,
): Iterable<[Pass | BetweenPasses, number]> {
  if (command.kind !== 'pass' || drawLines.length === 0) return yield [command, line];
  const resumed = resumption(command);
  let start = 0;
  for (const [index, drawLine] of drawLines.entries()) {
    if (!wanted.has(drawLine) && index + 1 < drawLines.length) continue;
    const draws = command.commands.slice(start, index + 1);
    yield [regroup(start === 0 ? command : resumed, draws) as Pass, drawLine];
    start = index + 1;
  }
}

/** Puts into `taken`, by line, the index of each picture. Those before a failure stay. */
export async function takePictures(
  context: Context,
  events: readonly TraceEvent[],
  {
    wanted,
    album,
    taken,
  }: { wanted: ReadonlySet<number>; album: Album; taken: Map<number, number> },
): Promise<void> {
  const canvas = new Canvas(events);
  await withGpu(context, canvas.size, async (backend) => {
    album.backend = backend.type;
    for (const event of events) {
      if (taken.size === wanted.size) return;
      if (event.kind === 'release') {
        for (const resource of event.resources) backend.release(resource);
        continue;
      }
      for (const [index, command] of canvas.commandsOf(event).entries()) {
        const step = event.steps[index];
        for (const [part, line] of partsOf(withoutQueries(command), step, wanted)) {
          at(`the command at line ${step.line}`, () => backend.submit(part));
          if (!wanted.has(line)) continue;
          taken.set(line, await album.take(backend, (part as Pass).target ?? null));
          context.terminal.progress('Taking picture', taken.size, wanted.size);
        }
      }
    }
  });
}
