/** Replays a trace draw by draw, and reads one pixel after everything that could change it. */
import type { Backend } from '../../backends/core/backend.js';
import { encodeNumber } from '../../backends/recording/format/numbers.js';
import type { TraceStep } from '../../backends/recording/read/index.js';
import type { BetweenPasses } from '../../commands/command.js';
import type { Blit } from '../../commands/copies.js';
import type { Pass } from '../../commands/pass.js';
import { rectWithin } from '../../commands/region.js';
import { regroup } from '../../commands/tree.js';
import type { Pixels } from '../../descriptors/pixels.js';
import { at } from '../../errors.js';
import type { Context } from '../context.js';
import { withGpu } from '../gpu.js';
import type { Size } from '../options.js';
import type { Outline } from './outline.js';
import { resumption, withoutQueries } from './pictures.js';
import { effectOn, findSubject, type PixelQuery, type PixelSubject } from './pixel-subject.js';
import type { PixelChange, PixelHistory, PixelValue } from './report.js';
import { targetName } from './words.js';

type Command = Pass | BetweenPasses;

/** What is submitted in one go. The pixel is read after it if it has a `kind`. */
interface Piece {
  readonly command: Command;
  readonly line: number;
  readonly kind?: string;
}

/** Waiting for each read by itself would take longer than all the drawing. */
const READS_AT_ONCE = 64;
const NEVER_WRITE_PIXELS = ['writeBuffer', 'copyBuffer'];

function* piecesOf({ image }: PixelSubject, command: Command, step: TraceStep): Iterable<Piece> {
  const { line, drawLines } = step;
  if (command.kind !== 'pass') {
    const kind = NEVER_WRITE_PIXELS.includes(command.kind) ? undefined : command.kind;
    return yield { command, line, kind };
  }
  const effect = effectOn(image, command);
  if (effect === 'none') return yield { command, line };
  yield {
    command: regroup(command, []) as Pass,
    line,
    kind: effect === 'clears' ? 'clear' : 'pass',
  };
  const resumed = resumption(command);
  for (const [index, draw] of command.commands.entries()) {
    yield { command: regroup(resumed, [draw]) as Pass, line: drawLines[index], kind: 'draw' };
  }
}

/** The pixel under the centre of the one that a blit filled. */
function sourceOf(blit: Blit, { x, y }: PixelQuery, canvas: Size): PixelChange['source'] {
  const from = rectWithin(blit.source, blit.from);
  const to = rectWithin(blit.target ?? canvas, blit.to);
  const along = (share: number, isFlipped = false): number => (isFlipped ? 1 - share : share);
  return {
    target: targetName(blit.source),
    x: from.x + Math.floor(along((x + 0.5 - to.x) / to.width, blit.flipX) * from.width),
    y: from.y + Math.floor(along((y + 0.5 - to.y) / to.height, blit.flipY) * from.height),
  };
}

/** By line, such as `frame 0 > pass "main" > draw 3 "bunny"`. */
function placesOf({ nodes }: Outline): Map<number, string> {
  const path: string[] = [];
  return new Map(
    nodes.map(({ depth, title, line }) => {
      path.splice(depth, Infinity, title);
      return [line, path.join(' > ')];
    }),
  );
}

const valueOf = ({ data }: Pixels): PixelValue => Array.from(data, encodeNumber);

/** Gives the pixel before the first piece that matters, and after each that is read. */
async function replayAndRead(
  { terminal }: Context,
  backend: Backend<string>,
  subject: PixelSubject,
  { x, y, attachment }: PixelQuery,
): Promise<{ start: Pixels; reads: [Piece, PixelValue][] }> {
  const read = (): Promise<Pixels> =>
    backend.readPixels(subject.target, { x, y, width: 1, height: 1, attachment });
  const submit = ({ command, line }: Piece): unknown =>
    at(`the command at line ${line}`, () => backend.submit(command));
  const reads: [Piece, PixelValue][] = [];
  let start: Pixels | undefined;
  for (const [index, { event, commands }] of subject.events.entries()) {
    if (index === subject.first) start = await read();
    if (event.kind === 'release') {
      for (const resource of event.resources) backend.release(resource);
      continue;
    }
    const pieces = commands.map(withoutQueries).flatMap((command, number): Piece[] => {
      const step = event.steps[number];
      return start ? [...piecesOf(subject, command, step)] : [{ command, line: step.line }];
    });
    for (let done = 0; done < pieces.length; done += READS_AT_ONCE) {
      const batch = pieces.slice(done, done + READS_AT_ONCE);
      const values: Promise<Pixels | undefined>[] = [];
      try {
        for (const piece of batch) {
          submit(piece);
          values.push(piece.kind ? read() : Promise.resolve(undefined));
        }
      } finally {
        // If a submit is refused, no read may be left to fail unheard.
        await Promise.allSettled(values);
      }
      (await Promise.all(values)).forEach((pixels, number) => {
        if (pixels) reads.push([batch[number], valueOf(pixels)]);
      });
      terminal.progress('Following the pixel through command', done + batch.length, pieces.length);
    }
    await backend.finish();
  }
  return { start: start as Pixels, reads };
}

export async function pixelHistory(
  context: Context,
  outline: Outline,
  query: PixelQuery,
): Promise<PixelHistory> {
  const subject = findSubject(outline, query);
  const { backend, start, reads } = await withGpu(context, subject.canvasSize, async (gpu) => ({
    backend: gpu.type,
    ...(await replayAndRead(context, gpu, subject, query)),
  }));

  const places = placesOf(outline);
  const changes: PixelChange[] = [];
  let current = valueOf(start);
  for (const [{ kind = '', line, command }, value] of reads) {
    if (kind !== 'clear' && value.every((number, channel) => number === current[channel])) continue;
    const source =
      command.kind === 'blit' ? sourceOf(command, query, subject.canvasSize) : undefined;
    changes.push({ kind, place: places.get(line) as string, line, value, source });
    current = value;
  }
  const { x, y, attachment } = query;
  return {
    x,
    y,
    target: targetName(subject.target) + (attachment ? `, attachment ${attachment}` : ''),
    format: start.format,
    backend,
    draws: reads.filter(([{ kind }]) => kind === 'draw').length,
    before: changes[0]?.kind === 'clear' ? undefined : valueOf(start),
    changes,
    value: current,
  };
}
