/** A glTF model as an input: its options, and its frames. */
import { loadEnvironment, loadGltf, renderGltf } from '../gltf/index.js';
import type { Environment, Gltf, RenderGltfOptions } from '../gltf/index.js';
import { at } from '../errors.js';
import type { Capabilities } from '../plan/capabilities.js';
import type { Context } from './context.js';
import { MODEL_DEFAULTS, SCENE_DEFAULTS, type FrameOptions, type Size } from './options.js';
import type { Scene } from './scene.js';

/** What all the models of one call have in common. */
export interface Staging {
  readonly size: Size;
  readonly environment: Environment | 'studio' | 'none';
  readonly options: FrameOptions;
}

export async function stagingOf(options: FrameOptions): Promise<Staging> {
  const { environment: name = 'studio', size = MODEL_DEFAULTS.size } = options;
  const isBuiltIn = name === 'studio' || name === 'none';
  return { size, environment: isBuiltIn ? name : await loadEnvironment(name), options };
}

/** A name goes before an index, as some exporters name animations by numbers. */
function choiceOf(items: readonly { name?: string }[], text?: string): string | number | undefined {
  const isIndex = text !== undefined && /^\d+$/.test(text);
  return isIndex && !items.some(({ name }) => name === text) ? Number(text) : text;
}

function momentOf(options: FrameOptions, frame: number): Pick<RenderGltfOptions, 'time' | 'turn'> {
  const { time, turntable, animation, fps = SCENE_DEFAULTS.fps } = options;
  const count = frameCount(options);
  // Without a time, the picture is framed for its one pose.
  const isStill = time === undefined && animation === undefined && count === 1;
  return {
    time: isStill ? undefined : (time ?? 0) + frame / fps,
    turn: turntable ? (2 * Math.PI * frame) / count : undefined,
  };
}

export function frameCount({ frames, turntable }: FrameOptions): number {
  return frames ?? (turntable ? MODEL_DEFAULTS.turntableFrames : SCENE_DEFAULTS.frames);
}

/** Without capabilities, its frames run on every backend. */
export function modelScene(gltf: Gltf, staging: Staging, capabilities?: Capabilities): Scene {
  const { size, environment, options } = staging;
  const { background, toneMapping, exposure } = options;
  const isIndex = /^\d+$/.test(options.camera ?? '');
  const camera = isIndex ? Number(options.camera) : options.camera;
  const animation = choiceOf(gltf.animations, options.animation);
  const shared = { size, environment, background, toneMapping, exposure, camera, animation };
  return {
    size,
    count: frameCount(options),
    frame: async (number, place) =>
      at(place, () => renderGltf(gltf, { ...shared, ...momentOf(options, number), capabilities })),
  };
}

/** Loads a model, and tells what in it will not be drawn as its author meant. */
export async function loadModel({ terminal }: Context, path: string): Promise<Gltf> {
  const gltf = await loadGltf(path);
  for (const warning of gltf.warnings) terminal.note('notice', `${path}: ${warning}`);
  return gltf;
}
