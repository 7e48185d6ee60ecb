/** Finds the image that a pixel's history is about, and the frames that have a say in it. */
import type { BetweenPasses } from '../../commands/command.js';
import type { Pass } from '../../commands/pass.js';
import { levelExtent } from '../../descriptors/texture-shape.js';
import { attachmentOf, type Image } from '../../plan/attachment.js';
import type { Resource } from '../../plan/plan.js';
import { Canvas } from '../canvas.js';
import { CommandError } from '../failure.js';
import type { Size } from '../options.js';
import { candidatesIn, choose, whyNone, type Candidate, type Target } from '../targets.js';
import type { Outline, TraceEvent } from './outline.js';

/** Which pixel, counted from the bottom left. `target` and `attachment` are as for `render`. */
export interface PixelQuery {
  readonly x: number;
  readonly y: number;
  readonly target?: string;
  readonly attachment?: number | 'depth';
}

export interface PixelSubject {
  /** What to start the backend with. */
  readonly canvasSize: Size;
  readonly target: Target;
  /** `null` is the backend's own canvas. */
  readonly image: Image | null;
  /** The events to replay, with each submit's commands. The last one draws to the target. */
  readonly events: readonly { event: TraceEvent; commands: readonly (Pass | BetweenPasses)[] }[];
  /** The first of them that can have a say in the pixel. */
  readonly first: number;
}

/** The image's place among the attachments of a pass, or -1. */
function indexIn({ target }: Pass, image: Image | null): number {
  if (!target || !image) return !target && !image ? 0 : -1;
  return target.attachments.findIndex(
    ({ texture, layer, level }) =>
      texture.storage === image.texture.storage && layer === image.layer && level === image.level,
  );
}

/** What a pass does to the image before it draws. */
export function effectOn(image: Image | null, pass: Pass): 'none' | 'keeps' | 'clears' {
  const index = indexIn(pass, image);
  if (index < 0) return 'none';
  const { clearColor, clearDepth } = pass;
  const color =
    Array.isArray(clearColor) && typeof clearColor[0] !== 'number' ? clearColor[index] : clearColor;
  return (image?.aspect === 'depth' ? clearDepth : color) === false ? 'keeps' : 'clears';
}

/** Nothing matters from before the image's last clear, release or change of size. */
function firstThatMatters(
  image: Image | null,
  events: PixelSubject['events'],
  uses: Outline['uses'],
): number {
  const isOurs = ({ storage }: Resource): boolean => storage === image?.texture.storage;
  const hasOtherSize = (resource: Resource): boolean =>
    resource.kind === 'texture' &&
    isOurs(resource) &&
    (resource.width !== image?.texture.width || resource.height !== image.texture.height);
  for (let index = events.length - 1; index >= 0; index--) {
    const { event, commands } = events[index];
    const passes = commands.filter((command) => command.kind === 'pass');
    // The stand-in for the canvas is in no plan, so targets are looked at too.
    const targets = candidatesIn(commands).flatMap(({ target }) =>
      target?.kind === 'framebuffer' ? target.color : [],
    );
    const isLost =
      event.kind === 'release'
        ? event.resources.some(isOurs)
        : [...targets, ...(uses.get(event) ?? [])].some(hasOtherSize);
    if (isLost) return index + 1;
    if (passes.some((pass) => effectOn(image, pass) === 'clears')) return index;
  }
  return 0;
}

function checkInside({ x, y }: PixelQuery, { width, height }: Size): void {
  if (x < width && y < height) return;
  const fix = `give at most ${width - 1},${height - 1}`;
  throw new CommandError(
    'usage',
    `the pixel ${x},${y} is outside the ${width}x${height} target; ${fix}`,
  );
}

export function findSubject({ events: all, uses }: Outline, query: PixelQuery): PixelSubject {
  const canvas = new Canvas(all);
  const events = all.map((event) => ({
    event,
    commands: event.kind === 'submit' ? canvas.commandsOf(event) : [],
  }));
  const candidates = events.map(({ commands }) => candidatesIn(commands));
  const last = candidates.findLastIndex((some) => choose(some, query.target));
  if (last < 0) {
    const seen = candidates.findLast((some) => some.length > 0) ?? [];
    throw new CommandError('usage', whyNone(seen, query.target));
  }
  const { target } = choose(candidates[last], query.target) as Candidate;
  if (!target && query.attachment) {
    const fix = 'name a framebuffer with --target';
    throw new CommandError('usage', `only the colour of the canvas can be read; ${fix}`);
  }
  const image = target && attachmentOf(target, query.attachment);
  checkInside(query, image ? levelExtent(image.texture, image.level) : canvas.size);
  const replayed = events.slice(0, last + 1);
  const first = firstThatMatters(image, replayed, uses);
  return { canvasSize: canvas.size, target, image, events: replayed, first };
}
