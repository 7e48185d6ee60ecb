/** Plays one scene on one canvas. */
import type { Backend, Frame, SubmitResult } from 'drawlist';
import { animationLoop, createBackend, type BrowserBackendOptions } from 'drawlist/browser';
import type { Scene } from '../catalog.js';

type PickingScene = typeof import('../scenes/picking.js');

export interface Playback {
  readonly scene: Scene;
  readonly options: BrowserBackendOptions & { readonly canvas: HTMLCanvasElement };
  /** Ends the playback and frees the backend. */
  readonly signal: AbortSignal;
  readonly onSubmit: (result: SubmitResult) => void;
  readonly onPick: (description: string) => void;
}

function canPick(scene: Scene): scene is PickingScene {
  return 'pick' in scene;
}

/** A frame function that lights up the object under the pointer, also as that object moves. */
function following(
  scene: PickingScene,
  backend: Backend,
  { options: { canvas }, onPick }: Playback,
  fail: (error: unknown) => void,
): Frame {
  let pointer: PointerEvent | undefined;
  let chosen: number | undefined;
  let isPicking = false;
  canvas.onpointermove = canvas.onpointerdown = (event) => (pointer = event);
  canvas.onpointerleave = () => (pointer = undefined);

  async function idUnderPointer(time: number): Promise<number | undefined> {
    if (!pointer) return undefined;
    // Pointer events count CSS pixels from the top, and drawlist counts pixels from the bottom.
    const { width, height } = backend.size;
    const x = Math.floor((pointer.offsetX / canvas.clientWidth) * width);
    const y = height - 1 - Math.floor((pointer.offsetY / canvas.clientHeight) * height);
    return x >= 0 && x < width && y >= 0 && y < height
      ? scene.pick(backend, time, x, y)
      : undefined;
  }

  async function choose(time: number): Promise<void> {
    isPicking = true;
    const id = await idUnderPointer(time);
    if (id !== chosen) onPick(id === undefined ? '' : `id ${id}: ${scene.names[id]}`);
    [chosen, isPicking] = [id, false];
  }

  return (time, size) => {
    if (!isPicking) choose(time).catch(fail);
    return scene.highlighted(time, size, chosen);
  };
}

/** Plays until the signal aborts. It rejects if the backend cannot start, or a frame fails. */
export async function play(playback: Playback): Promise<void> {
  const { scene, options, signal, onSubmit } = playback;
  const backend = await createBackend(options);
  try {
    if (signal.aborted) return;
    await new Promise((resolve, reject) => {
      const frame = canPick(scene) ? following(scene, backend, playback, reject) : scene.default;
      // Scenes supersample by themselves, so one pixel for each CSS pixel is enough.
      animationLoop(backend, frame, { pixelRatio: 1, onSubmit }).done.catch(reject);
      signal.addEventListener('abort', resolve);
    });
  } finally {
    backend.destroy();
  }
}
