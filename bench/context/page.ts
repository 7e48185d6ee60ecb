/** Frames of three.js in a page: on Chromium's own context, and through drawlist/context on the WebGL 2 backend. */
import * as THREE from 'three';
import type { Backend } from 'drawlist';
import { createCanvas } from 'drawlist/context';
import { createWebGLBackend } from 'drawlist/webgl';

export const SCENES = {
  shared: 'one geometry and one material',
  materials: 'one geometry, and a material for each',
  unlike: 'a geometry and a material for each, of three kinds',
};

export type SceneName = keyof typeof SCENES;

const SIDE = 128;
const WARM_UP = { meshes: 100, frames: 150 };

const KINDS = [THREE.MeshStandardMaterial, THREE.MeshLambertMaterial, THREE.MeshPhongMaterial];

function createScene(name: SceneName, count: number): THREE.Scene {
  const scene = new THREE.Scene();
  const columns = Math.ceil(Math.sqrt(count));
  const [box, plain] = [new THREE.TetrahedronGeometry(0.5), new THREE.MeshStandardMaterial()];
  for (let index = 0; index < count; index++) {
    const color = new THREE.Color().setHSL(index / count, 0.8, 0.5);
    const Kind = KINDS[name === 'unlike' ? index % KINDS.length : 0];
    const mesh = new THREE.Mesh(
      name === 'unlike' ? box.clone() : box,
      name === 'shared' ? plain : new Kind({ color }),
    );
    mesh.position.set(
      (index % columns) - columns / 2,
      Math.floor(index / columns) - columns / 2,
      -1.2 * columns,
    );
    scene.add(mesh);
  }
  const sun = new THREE.DirectionalLight(0xffffff, 3);
  sun.position.set(1, 2, 3);
  return scene.add(sun, new THREE.AmbientLight(0xffffff, 0.4));
}

class Player {
  readonly backend: Backend | undefined;
  readonly #renderer: THREE.WebGLRenderer;
  readonly #camera = new THREE.PerspectiveCamera(50, 1, 1, 200);

  constructor(isOurs: boolean) {
    const canvas = Object.assign(document.createElement('canvas'), { width: SIDE, height: SIDE });
    this.backend = isOurs ? createWebGLBackend({ canvas }) : undefined;
    this.#renderer = new THREE.WebGLRenderer({
      canvas: this.backend ? createCanvas(this.backend) : canvas,
    });
  }

  /** Turns every mesh, off the clock. Gives the milliseconds of rendering and flushing, and then waits for the GPU. */
  frame(scene: THREE.Scene, frame: number): number {
    scene.children.forEach((mesh, index) => mesh.rotation.set(frame / 10, index, 0));
    const start = performance.now();
    this.#renderer.render(scene, this.#camera);
    this.#renderer.getContext().flush();
    const time = performance.now() - start;
    this.pixels(1);
    return time;
  }

  pixels(side = SIDE): Uint8Array {
    const gl = this.#renderer.getContext();
    const data = new Uint8Array(side * side * 4);
    gl.readPixels(0, 0, side, side, gl.RGBA, gl.UNSIGNED_BYTE, data);
    return data;
  }
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];

export interface Race {
  /** The median milliseconds of a frame, on Chromium's context and on ours. */
  readonly times: number[];
  /** The share of bytes in which the two last pictures differ by more than 4. */
  readonly differing: number;
}

/** The two take turns frame by frame, so that both meet the same noise. */
export function race(name: SceneName, count: number, frames: number): Race {
  const players = [false, true].map((isOurs) => new Player(isOurs));
  for (const player of players) {
    const small = createScene(name, WARM_UP.meshes);
    for (let frame = 0; frame < WARM_UP.frames; frame++) player.frame(small, frame);
  }
  const scenes = players.map(() => createScene(name, count));
  const times: number[][] = [[], []];
  for (let frame = 0; frame < frames; frame++)
    players.forEach((player, at) => times[at].push(player.frame(scenes[at], frame)));
  const [theirs, ours] = players.map((player) => player.pixels());
  if (new Set(theirs).size < 20) throw new Error('the scene shows next to nothing');
  const differing = theirs.filter((byte, at) => Math.abs(byte - ours[at]) > 4).length / ours.length;
  return { times: times.map(median), differing };
}

let playing: { player: Player; scene: THREE.Scene; frame: number } | undefined;

/** Plays more frames of one long run. Gives the bytes that the backend holds on the GPU. */
export function play(count: number, frames: number): number {
  playing ??= { player: new Player(true), scene: createScene('materials', count), frame: 0 };
  for (let left = frames; left > 0; left--) playing.player.frame(playing.scene, playing.frame++);
  return playing.player.backend?.memory.bytes ?? 0;
}
