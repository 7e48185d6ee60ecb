import * as z from 'zod/mini';
import { blit, DrawlistError, framebuffer, invalidate, pass, withParameters } from '../../index.js';
import type { Command, Framebuffer, Size } from '../../index.js';
import type { Camera } from '../../math/index.js';
import { checked, numbers, options, valueThat, whole, within } from '../checks.js';
import { gltfSchema, type Gltf } from '../gltf.js';
import { lightingShape, type LightingOptions } from '../light/lighting.js';
import { recentMemo } from '../memo.js';
import { cameraIn } from '../pose/camera.js';
import { framingCamera, turning } from '../pose/framing.js';
import { choiceSchema, poseOf, poseShape, type PoseOptions } from '../pose/pose.js';
import { supportOf, type Support } from '../support.js';
import { cameraSchema, modelCommands } from './draw.js';

/** What `renderGltf` takes. */
export interface RenderGltfOptions extends Omit<PoseOptions, 'modelMatrix'>, LightingOptions {
  /** The size of the canvas, such as `backend.size`. It is needed unless there is a `target`. */
  readonly size?: Size;
  /** What to draw to in place of the canvas. It gets premultiplied alpha. */
  readonly target?: Framebuffer;
  /**
   * Matrices, or the index or name of one of the model's cameras. Default: one that frames the
   * model. With a `time` it frames the whole animation, and with a `turn` every angle.
   */
  readonly camera?: Camera | string | number;
  /** Radians by which the model is turned about the upright axis through its middle. */
  readonly turn?: number;
  /** Red, green, blue and alpha from 0 to 1, in sRGB. It is not tone-mapped. Default: transparent. */
  readonly background?: ArrayLike<number>;
  /** `false` draws straight to the target, which then needs a depth attachment. Default `true`. */
  readonly antialias?: boolean;
}

const { modelMatrix: _, ...momentShape } = poseShape;

const schema = z.object({
  gltf: gltfSchema,
  options: options({
    ...momentShape,
    ...lightingShape,
    size: z.optional(z.object({ width: whole(1), height: whole(1) })),
    target: z.optional(
      valueThat<Framebuffer>(
        'a framebuffer',
        (value?: Framebuffer) => value?.kind === 'framebuffer',
      ),
    ),
    camera: z.optional(
      z.union([choiceSchema, cameraSchema], { error: 'an index, a name, or { view, projection }' }),
    ),
    turn: z.optional(z.number()),
    background: z.optional(numbers(4)),
    antialias: z.optional(z.boolean()),
  }),
});

/** Pictures of one size are drawn one after another, so they can share a framebuffer. */
const framebuffers = recentMemo<Framebuffer>(4);

/** Four samples for each pixel: by multisampling, or else at twice the size if that fits. */
function sampledTarget(size: Size, support: Support): Framebuffer | undefined {
  const [samples, scale] = support.multisample ? ([4, 1] as const) : ([1, 2] as const);
  const [width, height] = [size.width * scale, size.height * scale];
  if (scale > 1 && Math.max(width, height) > support.maxTextureSize) return undefined;
  return framebuffers(`${width} ${height} ${samples}`, () =>
    framebuffer({ label: 'antialiased model', width, height, samples }),
  );
}

/** The model's own camera does not turn with it, or nothing would be seen to move. */
function cameraOf(gltf: Gltf, given: RenderGltfOptions, aspect: number): Camera {
  const { camera } = given;
  if (camera === undefined) return framingCamera(gltf, given, aspect);
  return typeof camera === 'object' ? camera : cameraIn(poseOf(gltf, given), camera, aspect);
}

function frameOf(gltf: Gltf, given: RenderGltfOptions): Command[] {
  const { target, antialias = true, background = [0, 0, 0, 0] } = given;
  const size = target ?? given.size;
  if (!size) throw new DrawlistError('invalid-value', 'give size: backend.size, or a target');
  const sampled = antialias ? sampledTarget(size, supportOf(given.capabilities)) : undefined;
  const scale = (sampled ?? size).width / size.width;

  const camera = cameraOf(gltf, given, size.width / size.height);
  const draws = modelCommands(gltf, { ...given, camera, modelMatrix: turning(gltf, given) }, scale);
  const [red, green, blue, alpha] = Array.from(background);
  const clearColor = [red * alpha, green * alpha, blue * alpha, alpha];
  if (!sampled) return [pass({ label: 'model', target, clearColor }, draws)];
  return [
    pass(
      { label: 'model', target: sampled, clearColor },
      withParameters({ lineWidth: scale }, draws),
    ),
    blit(sampled, target ?? null, { filter: 'linear' }),
    invalidate(sampled, { attachments: ['depth', 'stencil'] }),
  ];
}

/** A whole picture of a model: framed, lit and antialiased, unless the options say otherwise. */
export function renderGltf(gltf: Gltf, given: RenderGltfOptions): readonly Command[] {
  return within('renderGltf', () => {
    checked(schema, { gltf, options: given });
    return Object.freeze(frameOf(gltf, given));
  });
}
