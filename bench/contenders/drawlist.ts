/** Every scene in drawlist. A frame's time includes building and checking its commands. */
import { bufferTransform, draw, drawEach, list, model, pass, shader } from 'drawlist';
import { swap, texture, transform, vertexArray, withUniforms } from 'drawlist';
import type { Backend, Commands, Framebuffer, Model } from 'drawlist';
import { CLEAR_COLOR, INDICES, POSITIONS, shadersOf, texels, TEXTURE_SIZE } from './scene.js';
import { PARTICLE_SHADER, particles, STEP_SECONDS, STEPS } from './scene.js';
import type { Contender, Scene } from './scene.js';
import { unlikeBuilder } from './unlike/drawlist.js';

function modelsOf(scene: Scene): Model[] {
  const size = { width: TEXTURE_SIZE, height: TEXTURE_SIZE };
  // Meshes with narrow components are never unrolled, so this one takes the path that a GPU takes.
  const position = scene.name === 'instanced' ? Int16Array.from(POSITIONS) : POSITIONS;
  const quad = vertexArray({ attributes: { position }, indices: INDICES });
  return shadersOf(scene).map((sources, material) =>
    model({
      shader: shader(sources),
      vertexArray: quad,
      uniforms:
        scene.name === 'unmerged' ? { image: texture({ ...size, data: texels(material) }) } : {},
    }),
  );
}

/** Gives the function that builds what a frame's pass holds. */
function builderOf(scene: Scene): () => Commands {
  if (scene.unlike) return unlikeBuilder(scene, scene.unlike);
  const models = modelsOf(scene);
  const [quad] = models;
  const draws = (): Commands => scene.objects.map((uniforms) => draw(quad, { uniforms }));
  if (scene.name === 'draws' || scene.name === 'instanced') return draws;
  if (scene.name === 'each') return () => drawEach(quad, scene.objects);
  if (scene.name === 'list') {
    const unchanged = list(draws());
    return () => withUniforms({ camera: scene.camera }, unchanged);
  }
  return () => scene.objects.map((uniforms, at) => draw(models[at % models.length], { uniforms }));
}

function stepper(backend: Backend, scene: Scene): Contender {
  const [position, velocity] = particles(scene);
  let step = bufferTransform({
    vertex: PARTICLE_SHADER,
    inputs: { position, velocity },
    feedback: { position: 'nextPosition', velocity: 'nextVelocity' },
  });
  let latest = step.outputs.nextPosition;
  return {
    submit: () => {
      for (let count = 0; count < STEPS; count++) {
        backend.submit(transform(step, { uniforms: { seconds: STEP_SECONDS } }));
        latest = step.outputs.nextPosition;
        step = swap(step);
      }
    },
    drain: () => backend.readBuffer(latest, { byteLength: 8 }),
    output: async () => new Float32Array((await backend.readBuffer(latest)).buffer),
    destroy: () => backend.destroy(),
  };
}

export function drawlistContender(backend: Backend, scene: Scene, target?: Framebuffer): Contender {
  if (scene.name === 'transform') return stepper(backend, scene);
  const build = builderOf(scene);
  return {
    submit: () => {
      const frame = pass({ target, clearColor: CLEAR_COLOR }, build());
      backend.submit(frame);
      return frame;
    },
    drain: () => backend.readPixels(target, { width: 1, height: 1 }),
    output: async () => (await backend.readPixels(target)).data as Uint8Array,
    destroy: () => backend.destroy(),
  };
}
