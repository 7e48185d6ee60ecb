/** A viewer for glTF models. Its address, such as `#webgpu`, says which backend draws. */
import suzanne from '@pmndrs/assets/models/suzi.glb.js';
import type { Frame } from 'drawlist';
import { animationLoop, createBackend, orbitControls } from 'drawlist/browser';
import { gltfBounds, loadEnvironment, loadGltf, renderGltf } from 'drawlist/gltf';
import type { Environment, Gltf } from 'drawlist/gltf';
import { frameBounds, orbitCamera } from 'drawlist/math';
import { decoders } from './decoders.js';
import { BACKENDS, byId, link, onNavigation, showCounts, write } from './page.js';

const stage = byId('stage');
const controls = orbitControls(stage, frameBounds({ min: [0, 0, 0], max: [0, 0, 0] }));
let model: Gltf | undefined;
let environment: Environment | undefined;

function report(problem?: unknown): void {
  write('problem', String(problem ?? ''));
  byId('problem').hidden = problem === undefined;
}

function present(gltf: Gltf, title: string): void {
  model = gltf;
  controls.orbit = frameBounds(gltfBounds(gltf), {
    aspect: stage.clientWidth / stage.clientHeight,
  });
  write('title', title);
  write('notes', gltf.warnings.join('; '));
}

/** Dropped files have no folders, so a URI goes by its last part. */
function fileFor(uri: string, files: readonly File[]): File {
  const name = decodeURIComponent(uri).split(/[\\/]/).at(-1);
  const file = files.find((one) => one.name === name);
  if (!file) throw new Error('drop it together with the model');
  return file;
}

async function open(files: readonly File[]): Promise<void> {
  const panorama = files.find(({ name }) => /\.hdr$/i.test(name));
  const others = files.filter((file) => file !== panorama);
  const main = others.find(({ name }) => /\.(glb|gltf)$/i.test(name)) ?? others.at(0);
  report();
  if (panorama) environment = await loadEnvironment(panorama);
  if (!main) return;
  present(await loadGltf(main, { decoders, resolve: (uri) => fileFor(uri, files) }), main.name);
}

async function show(signal: AbortSignal): Promise<void> {
  const chosen = BACKENDS.find(({ name }) => `#${name}` === location.hash) ?? BACKENDS[1];
  byId('backends').replaceChildren(
    ...BACKENDS.map((one) => link(one.title, `#${one.name}`, one === chosen)),
  );
  const canvas = document.createElement('canvas');
  stage.replaceChildren(canvas);
  const backend = await createBackend({ ...chosen.options, canvas });
  if (signal.aborted) return backend.destroy();
  signal.addEventListener('abort', () => backend.destroy());

  const frame: Frame = (seconds, size) => {
    try {
      if (!model) return [];
      const camera = orbitCamera(controls.orbit, size.width / size.height);
      const time = seconds % (model.animations[0]?.duration || 1);
      return renderGltf(model, {
        size,
        camera,
        time,
        environment,
        capabilities: backend.capabilities,
      });
    } catch (error) {
      // The loop goes on, so that the next file can be shown.
      model = undefined;
      report(error);
      return [];
    }
  };
  await animationLoop(backend, frame, { onSubmit: showCounts }).done;
}

const input = byId('files') as HTMLInputElement;
input.addEventListener('change', () => open([...(input.files ?? [])]).catch(report));
addEventListener('dragover', (event) => event.preventDefault());
addEventListener('drop', (event) => {
  event.preventDefault();
  open([...(event.dataTransfer?.files ?? [])]).catch(report);
});
onNavigation((signal) => show(signal).catch(report));
loadGltf(suzanne, { decoders }).then((gltf) => model ?? present(gltf, 'Suzanne'), report);
