/** The data and shaders that all contenders share: many small quads, or particles on springs. */
import {
  createUnlike,
  moveUnlike,
  spread,
  UNLIKE_SCENES,
  type Unlike,
  type UnlikeName,
} from './unlike/scene.js';

export type SceneName =
  'draws' | 'instanced' | 'each' | 'list' | 'unmerged' | 'transform' | UnlikeName;

/** One draw's own values. */
export type SceneObject = { offset: number[]; scale: number; color: number[] };

export interface Scene {
  readonly name: SceneName;
  readonly count: number;
  objects: SceneObject[];
  /** In place of `objects`, for the scenes of unlike draws. */
  readonly unlike?: Unlike;
  /** Of the scenes with `objects`, only `list` has it in its shader. */
  readonly camera: Float32Array;
}

export interface Contender {
  /** Builds and submits a frame from the scene as it is now. Gives what it built, if anything. */
  submit(): unknown;
  /** Waits for the GPU, by reading one pixel or element. */
  drain(): Promise<unknown>;
  /** The whole picture, bottom row first, or the particles' positions. */
  output(): Promise<Uint8Array | Float32Array>;
  destroy(): void;
}

export const DRAWS = 10_000;
export const SURFACE = { width: 256, height: 256 };
export const CLEAR_COLOR: [number, number, number, number] = [0, 0, 0, 1];
export const POSITIONS = new Float32Array([-1, -1, 1, -1, 1, 1, -1, 1]);
export const INDICES = new Uint16Array([0, 1, 2, 0, 2, 3]);

/** The scene `unmerged` takes so many shaders and textures in turn. */
export const MATERIALS = 8;
export const TEXTURE_SIZE = 4;

export const PARTICLES = 100_000;
/** The steps in a transform's frame. Each is submitted alone; several dilute the closing read. */
export const STEPS = 10;
export const STEP_SECONDS = 0.01;

function place({ offset }: SceneObject, index: number, frame: number): void {
  offset[0] = 1.9 * spread(index, 2) - 0.95 + 0.004 * (frame % 8);
  offset[1] = 1.9 * spread(index, 3) - 0.95;
}

export function createScene(name: SceneName, count: number): Scene {
  const unlike = UNLIKE_SCENES.includes(name as UnlikeName)
    ? createUnlike(name as UnlikeName, count)
    : undefined;
  const objects = Array.from(
    { length: name === 'transform' || unlike ? 0 : count },
    (_, index) => ({
      offset: [0.5, 0.5],
      scale: 0.005 + 0.007 * spread(index + 1, 5),
      color: [spread(index + 1, 7), spread(index + 1, 11), spread(index + 1, 13), 1],
    }),
  );
  objects.forEach((object, index) => place(object, index, 0));
  const camera = new Float32Array([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
  return { name, count, objects, unlike, camera };
}

/** Every frame differs from the one before: the objects move, or in `list` the camera does. */
export function moveTo(scene: Scene, frame: number): void {
  const { name, objects, unlike, camera } = scene;
  if (unlike) moveUnlike(scene, unlike, frame);
  else if (name === 'list') camera[12] = 0.004 * (frame % 8);
  else for (let index = 0; index < objects.length; index++) place(objects[index], index, frame);
}

export function texels(material: number): Uint8Array {
  return Uint8Array.from({ length: TEXTURE_SIZE ** 2 * 4 }, (_, at) =>
    at % 4 === 3 ? 255 : 100 + 155 * spread(at + 64 * material, 17),
  );
}

/** The constant that makes each material's shader its own. */
export function tint(material: number): string {
  return (1 - material / 16).toFixed(4);
}

/** The declaration and the statement that place a vertex, with or without the camera. */
export function projection({ name }: Scene): [declaration: string, statement: string] {
  const point = 'vec4(position * scale + offset, 0.0, 1.0)';
  return name === 'list'
    ? ['uniform mat4 camera;', `gl_Position = camera * ${point};`]
    : ['', `gl_Position = ${point};`];
}

export interface Sources {
  readonly vertex: string;
  readonly fragment: string;
}

/** The scene's shaders in GLSL ES 1.00: one, or one for each material. */
export function shadersOf(scene: Scene): Sources[] {
  const [camera, project] = projection(scene);
  const vertex = `attribute vec2 position; uniform vec2 offset; uniform float scale; ${camera}`;
  const fragment = 'precision highp float; uniform vec4 color;';
  if (scene.name !== 'unmerged') {
    return [
      {
        vertex: `${vertex} void main() { ${project} }`,
        fragment: `${fragment} void main() { gl_FragColor = color; }`,
      },
    ];
  }
  return Array.from({ length: MATERIALS }, (_, material) => ({
    vertex: `${vertex} varying vec2 uv; void main() { uv = position * 0.5 + 0.5; ${project} }`,
    fragment: `${fragment} uniform sampler2D image; varying vec2 uv;
      void main() { gl_FragColor = color * texture2D(image, uv) * ${tint(material)}; }`,
  }));
}

export const PARTICLE_SHADER = `#version 300 es
  in vec2 position; in vec2 velocity; uniform float seconds;
  out vec2 nextPosition; out vec2 nextVelocity;
  void main() {
    nextVelocity = velocity - position * seconds;
    nextPosition = position + nextVelocity * seconds;
  }`;

/** The particles' first positions and velocities. */
export function particles({ count }: Scene): Float32Array<ArrayBuffer>[] {
  return [2, 3].map((prime) =>
    Float32Array.from({ length: 2 * count }, (_, at) => 2 * spread(at, prime) - 1),
  );
}
