import * as z from 'zod/mini';
import type { Backend, SubmitResult } from '../backends/core/backend.js';
import type { Frame } from '../commands/command.js';
import { checkFunction } from '../commands/tree.js';
import { DrawlistError } from '../errors.js';
import { callback, custom, options, parse } from '../schema.js';
import { fitCanvas, isHtmlCanvas, pixelRatioSchema } from './fit-canvas.js';

const schema = options({
  /** Pixels for each CSS pixel of an HTML canvas. `false` leaves its size to you. Default: the device's ratio. */
  pixelRatio: z.optional(z.union([pixelRatioSchema, z.literal(false)])),
  /** Called after each frame, with the result of its submit. */
  onSubmit: callback<(result: SubmitResult) => void>(),
});

const backendSchema = custom<Backend & { canvas?: unknown }>(
  'a backend',
  (value) => typeof (value as Backend | undefined)?.submit === 'function',
);

/** What `animationLoop` takes. */
export type AnimationLoopOptions = z.input<typeof schema>;

/** A loop that `animationLoop` started. */
export interface AnimationLoop {
  /** Draws no further frame. Destroying the backend does the same. */
  stop(): void;
  /** Resolves when the loop has stopped, and rejects with the error that ended it. */
  readonly done: Promise<void>;
}

/** Submits `frame` once for each refresh of the display. While the canvas has no pixels, it waits. */
export function animationLoop(
  backend: Backend<string>,
  frame: Frame,
  loopOptions: AnimationLoopOptions = {},
): AnimationLoop {
  const { canvas } = parse(backendSchema, backend, 'animationLoop');
  checkFunction('animationLoop', frame);
  const { pixelRatio, onSubmit } = parse(schema, loopOptions, 'animationLoop');
  let request = 0;
  let frames = 0;
  let start: number | undefined;
  let stop = (): void => {};
  const done = new Promise<void>((resolve, reject) => {
    stop = () => {
      cancelAnimationFrame(request);
      resolve();
    };
    const step = (now: number): void => {
      request = requestAnimationFrame(step);
      try {
        if (pixelRatio !== false && isHtmlCanvas(canvas)) fitCanvas(canvas, pixelRatio);
        const { size } = backend;
        start ??= now;
        if (size.width * size.height === 0 || backend.isLost) return;
        const result = backend.submit(frame((now - start) / 1000, size, frames++));
        onSubmit?.(result);
      } catch (error) {
        if (!(error instanceof DrawlistError && error.code === 'destroyed')) reject(error);
        stop();
      }
    };
    request = requestAnimationFrame(step);
  });
  return { stop, done };
}
