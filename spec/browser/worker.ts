import { animationLoop, createBackend } from 'drawlist/browser';
import { KINDS, scene, type Kind } from './scene.js';

addEventListener(
  'message',
  async ({ data }: MessageEvent<{ kind: Kind; canvas: OffscreenCanvas }>) => {
    try {
      const backend = await createBackend({ canvas: data.canvas, ...KINDS[data.kind] });
      const loop = animationLoop(backend, (_time, _size, frameNumber) => {
        if (frameNumber === 3) loop.stop();
        return scene;
      });
      await loop.done;
      await backend.finish();
      postMessage('drawn');
    } catch (error) {
      postMessage(String(error));
    }
  },
);
