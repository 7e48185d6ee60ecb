/** In Chromium: the time to submit frames of an animated model, by three.js and by drawlist. */
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { createWebGLBackend } from 'drawlist/webgl';
import { loadGltf, renderGltf } from '../../lib/gltf/browser.js';

const SIDE = 256;
const WARM_FRAMES = 60;
const FRAMES_IN_SAMPLE = 4;

interface Contender {
  readonly gl: WebGL2RenderingContext;
  submit(time: number): void;
}

function newContext(): WebGL2RenderingContext {
  const canvas = Object.assign(document.createElement('canvas'), { width: SIDE, height: SIDE });
  return canvas.getContext('webgl2', {
    antialias: false,
    stencil: true,
    preserveDrawingBuffer: true,
  })!;
}

async function withThree(address: string): Promise<Contender> {
  const { scene, cameras, animations } = await new GLTFLoader().loadAsync(address);
  const gl = newContext();
  const renderer = new THREE.WebGLRenderer({ canvas: gl.canvas, context: gl });
  renderer.setClearAlpha(0);
  renderer.toneMapping = THREE.NeutralToneMapping;
  const mixer = new THREE.AnimationMixer(scene);
  mixer.clipAction(animations[0]).play();
  return {
    gl,
    submit(time) {
      mixer.update(time - mixer.time);
      renderer.render(scene, cameras[0]);
    },
  };
}

async function withDrawlist(address: string): Promise<Contender> {
  const gltf = await loadGltf(address);
  const gl = newContext();
  const backend = createWebGLBackend({ gl, shared: false });
  const { size, capabilities } = backend;
  const options = { size, capabilities, camera: 0, environment: 'none', antialias: false } as const;
  return { gl, submit: (time) => backend.submit(renderGltf(gltf, { ...options, time })) };
}

function read({ gl }: Contender): Uint8Array {
  const pixels = new Uint8Array(SIDE * SIDE * 4);
  gl.readPixels(0, 0, SIDE, SIDE, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return pixels;
}

/** The mean time of some frames. Each waits for the GPU off the clock. */
function sample(contender: Contender, firstFrame: number, frames: number): number {
  let total = 0;
  for (let frame = firstFrame; frame < firstFrame + frames; frame++) {
    const start = performance.now();
    contender.submit((frame / 60) % 4);
    total += performance.now() - start;
    read(contender);
  }
  return total / frames;
}

/** Milliseconds of each one's best sample, and the share of their last pictures that differs. */
export async function race(base64: string, samples: number) {
  const address = `data:model/gltf-binary;base64,${base64}`;
  const contenders = [await withDrawlist(address), await withThree(address)];
  for (const contender of contenders) sample(contender, 0, WARM_FRAMES);
  let best = [Infinity, Infinity];
  for (let round = 0; round < samples; round++) {
    const first = WARM_FRAMES + round * FRAMES_IN_SAMPLE;
    best = contenders.map((one, index) =>
      Math.min(best[index], sample(one, first, FRAMES_IN_SAMPLE)),
    );
  }
  const [ours, theirs] = contenders.map(read);
  const differing = ours.filter((value, at) => Math.abs(value - theirs[at]) > 4).length;
  return {
    ours: best[0],
    theirs: best[1],
    differing: differing / ours.length,
    isEmpty: !ours.some(Boolean),
  };
}
