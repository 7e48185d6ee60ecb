/** The examples, in the order of the gallery. */
import type { Backend, Commands } from 'drawlist';

type Size = Backend['size'];

/** What a scene module exports. */
export interface Scene {
  /** The frame at a time in seconds. A simulation needs its frames in order, from number 0. */
  readonly default: (time: number, size: Size, frameNumber: number) => Commands;
  /** The size at which it looks best. */
  readonly size?: Size;
  /** Settles when everything has loaded. */
  readonly ready?: Promise<void>;
}

export interface Example {
  /** The scene is `scenes/<name>.ts`. */
  readonly name: string;
  readonly title: string;
  readonly summary: string;
  readonly load: () => Promise<Scene>;
}

export const EXAMPLES: readonly Example[] = [
  {
    name: 'bunny',
    title: 'Bunny',
    summary: 'A lit, depth-tested mesh, from the Stanford 3D Scanning Repository.',
    load: () => import('./scenes/bunny.js'),
  },
  {
    name: 'instancing',
    title: 'Instancing',
    summary: '1,801 columns in one draw.',
    load: () => import('./scenes/instancing.js'),
  },
  {
    name: 'textured-cube',
    title: 'Textured cube',
    summary: 'A texture from a promise. Its draw is pending until it has loaded.',
    load: () => import('./scenes/textured-cube.js'),
  },
  {
    name: 'shadows',
    title: 'Shadows',
    summary: 'The same draws from the sun and from the eye, with depth packed into colour.',
    load: () => import('./scenes/shadows.js'),
  },
  {
    name: 'post-processing',
    title: 'Post-processing',
    summary: 'A glow from five full-screen effects, joined by pipe.',
    load: () => import('./scenes/post-processing.js'),
  },
  {
    name: 'particles',
    title: 'Particles',
    summary: '100,000 stars, moved by a buffer transform and drawn from its output.',
    load: () => import('./scenes/particles.js'),
  },
  {
    name: 'life',
    title: 'Life',
    summary: "Conway's Game of Life, by a texture transform that swaps with its target.",
    load: () => import('./scenes/life.js'),
  },
  {
    name: 'picking',
    title: 'Layout and picking',
    summary: 'A wrapping grid of views. Point at an object to pick it by its colour id.',
    load: () => import('./scenes/picking.js'),
  },
];
