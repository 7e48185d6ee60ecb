/** In Chromium: a model as three.js draws it, and as drawlist does. */
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { createBackend } from 'drawlist/browser';
import { loadGltf, renderGltf } from '../../lib/gltf/browser.js';

/** Where three.js departs from the glTF specification: its text, and the specification's formula. */
const DEPARTURES = {
  lights_physical_fragment: [['material.roughness += geometryRoughness;', '']],
  lights_physical_pars_fragment: [
    ['specularBRDF * material.multiScatteringCompensation', 'specularBRDF'],
  ],
  lights_pars_begin: [
    ['pow2( saturate( 1.0 - pow4(', '( saturate( 1.0 - pow4('],
    [
      'smoothstep( coneCosine, penumbraCosine, angleCosine )',
      'pow2(saturate((angleCosine - coneCosine) / (penumbraCosine - coneCosine)))',
    ],
  ],
};

function usePlainBrdf(program) {
  for (const [chunk, changes] of Object.entries(DEPARTURES)) {
    let text = THREE.ShaderChunk[chunk];
    for (const [from, to] of changes) {
      if (!text.includes(from)) throw new Error(`three.js no longer has "${from}"`);
      text = text.replace(from, to);
    }
    program.fragmentShader = program.fragmentShader.replace(`#include <${chunk}>`, text);
  }
}

let renderer: THREE.WebGLRenderer | undefined;

/** Premultiplied RGBA for each time, bottom row first. */
export async function drawWithThree(
  glb: Uint8Array,
  side: number,
  times: number[],
  needsPlainBrdf = false,
) {
  renderer ??= new THREE.WebGLRenderer({ alpha: true });
  renderer.setSize(side, side, false);
  renderer.toneMapping = THREE.NeutralToneMapping;
  const { scene, cameras, animations } = await new GLTFLoader().parseAsync(glb.slice().buffer, '');
  scene.traverse((object) => {
    object.frustumCulled = false;
    if (needsPlainBrdf && 'material' in object)
      (object.material as THREE.Material).onBeforeCompile = usePlainBrdf;
  });
  return times.map((time) => {
    const mixer = new THREE.AnimationMixer(scene);
    for (const clip of animations) {
      Object.assign(mixer.clipAction(clip).play(), {
        loop: THREE.LoopOnce,
        clampWhenFinished: true,
      });
    }
    mixer.update(time);
    renderer!.render(scene, cameras[0]);
    const gl = renderer!.getContext();
    const pixels = new Uint8Array(side * side * 4);
    gl.readPixels(0, 0, side, side, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    mixer.stopAllAction();
    return pixels;
  });
}

const backends = new Map();

export async function drawWithUs(glb: Uint8Array, side: number, time: number, options) {
  const key = JSON.stringify(options);
  if (!backends.has(key)) {
    backends.set(key, await createBackend({ ...options, canvas: new OffscreenCanvas(side, side) }));
  }
  const backend = backends.get(key);
  const { size, capabilities } = backend;
  const plain = { camera: 0, environment: 'none', antialias: false } as const;
  backend.submit(renderGltf(await loadGltf(glb), { size, capabilities, time, ...plain }));
  return (await backend.readPixels()).data;
}

/** How many materials the model at this address has. */
export async function loadFrom(address: string) {
  return (await loadGltf(address)).materials.length;
}
