/** What a server that uses three.js has its browser do: from a model's bytes to a PNG's. */
import * as THREE from 'three';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

export async function toPng(
  base64: string,
  side: number,
  hasEnvironment: boolean,
): Promise<string> {
  const { scene, cameras } = await new GLTFLoader().loadAsync(
    `data:model/gltf-binary;base64,${base64}`,
  );
  const renderer = new THREE.WebGLRenderer({ alpha: true, antialias: true });
  renderer.setSize(side, side, false);
  renderer.toneMapping = THREE.NeutralToneMapping;
  const world = new THREE.Scene().add(scene);
  if (hasEnvironment)
    world.environment = new THREE.PMREMGenerator(renderer).fromScene(new RoomEnvironment()).texture;
  renderer.render(world, cameras[0]);
  return renderer.domElement.toDataURL().split(',')[1];
}
