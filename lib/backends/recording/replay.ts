import type { BetweenPasses } from '../../commands/command.js';
import { blit } from '../../plan/builders.js';
import type { Pass } from '../../commands/pass.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { framebuffer, type Framebuffer } from '../../descriptors/framebuffer.js';
import { markAsCanvas } from '../../descriptors/attachments.js';
import type { Query } from '../../descriptors/query.js';
import { resize } from '../../descriptors/resize.js';
import type { Texture } from '../../descriptors/texture.js';
import { seal } from '../../descriptors/value.js';
import { at } from '../../errors.js';
import { parse } from '../../schema.js';
import type { Backend } from '../core/backend.js';
import type { Surface } from '../core/device.js';
import { requireData } from './hashes.js';
import { readTrace, type TraceSubmit } from './read/index.js';
import { backendSchema } from './tap.js';
import { traceSchema, type Trace } from './trace.js';
import type { Widened } from '../../descriptors/inference/widened.js';

/** More than this in one call could overflow the stack. */
const MAX_ARGUMENTS = 10_000;

/** What is needed to read the results of a replay. */
export interface Replayed {
  /** What the last pass drew to, for `readPixels`. `null` is the canvas, also after a blit to it, and `undefined` means no pass. */
  readonly target: Framebuffer | null | undefined;
  /** What holds the picture of the trace's canvas: `null` if that is the backend's own canvas. */
  readonly surface: Framebuffer | null;
  /** The trace's buffers, textures and framebuffers, by kind and number: `"texture 3"`. */
  readonly resources: ReadonlyMap<string, Buffer | Texture | Framebuffer>;
  /** The trace's queries, in the order of their numbers, for `readQuery`. `replay` always gives them. */
  readonly queries?: readonly Query[];
}

/** A framebuffer like the recorded canvas. It keeps its storage from one size to the next. */
export function standInFor(surface: Surface, before: Framebuffer | null = null): Framebuffer {
  const [width, height] = [Math.max(1, surface.width), Math.max(1, surface.height)];
  const samples = surface.samples > 1 ? 4 : 1;
  if (before?.samples === samples) return resize(before, width, height);
  return markAsCanvas(framebuffer({ label: 'canvas', width, height, samples }));
}

/** The command, drawing to `standIn` if it drew to the canvas. */
export function redirect<Of extends Pass | BetweenPasses>(
  command: Of,
  standIn: Framebuffer | null,
): Of {
  const isOnSurface = (command.kind === 'pass' || command.kind === 'blit') && !command.target;
  return standIn && isOnSurface ? seal({ ...command, target: standIn }) : command;
}

/** A backend does not tell whether its canvas is multisampled, so that always takes a stand-in. */
function fits({ surface }: TraceSubmit, { size }: Backend<string>): boolean {
  if (!surface) return true;
  return surface.width === size.width && surface.height === size.height && surface.samples === 1;
}

/**
 * Runs a trace's submits and releases on a backend, with storage of their own. If the backend's
 * canvas is unlike the recorded one, a framebuffer stands in, and is scaled onto the canvas at the end.
 */
export function replay<Use extends string = 'call'>(
  trace: Trace,
  backend: Widened<Use, Backend, Backend<string>>,
): Replayed;
export function replay(trace: Trace, backend: Backend<string>): Replayed {
  const { events, resources, queries } = readTrace(parse(traceSchema, trace, 'replay'));
  parse(backendSchema, backend, 'replay');
  at('replay', () => requireData(trace));
  const submits = events.filter((event) => event.kind === 'submit');
  const needsStandIn = !submits.every((submit) => fits(submit, backend));
  let surface: Framebuffer | null = null;
  let target: Replayed['target'];
  for (const event of events) {
    if (event.kind === 'release') {
      for (let from = 0; from < event.resources.length; from += MAX_ARGUMENTS)
        backend.release(...event.resources.slice(from, from + MAX_ARGUMENTS));
      continue;
    }
    if (needsStandIn && event.surface) surface = standInFor(event.surface, surface);
    const commands = event.steps.map(({ command }) => redirect(command, surface));
    at(`submit at line ${event.line}`, () => backend.submit(commands));
    for (const command of commands) {
      if (command.kind === 'pass') target = command.target ?? null;
      if (command.kind === 'blit' && !command.target) target = null;
    }
  }
  if (surface) backend.submit(blit(surface, null));
  return { target, surface, resources, queries };
}
