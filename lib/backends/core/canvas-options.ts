/** The options for a canvas that both GPU backends take. */
import * as z from 'zod/mini';

export const canvasShape = {
  /** Hides the page behind the canvas. Its alpha is always 1, to reads and to blending. Default `false`. */
  opaque: z.optional(z.boolean()),
  /**
   * With `false`, each submit that draws to the canvas starts from an empty one, and a read of it
   * must start in the same task as that submit. Default `true`.
   */
  keepContents: z.optional(z.boolean()),
};

export type CanvasOptions = z.input<z.ZodMiniObject<typeof canvasShape>>;
