/**
 * The conformance suite is written once, in cases/, and runs on real targets:
 *
 *     npx tsx spec/conformance/headless-gl.spec.ts     (or dawn, webgl1, webgl2, webgpu)
 *     CASES=stencil npx tsx spec/conformance/dawn.spec.ts     (only cases whose name matches)
 *     npx tsx spec/conformance/backend.ts <module> [--chromium]     (a backend from defineBackend)
 *     npm run test:browsers     (Firefox and WebKit)
 *
 * Cases run in Node and in browsers, so they import only 'drawlist', its pure entry points,
 * 'uvu/assert' and helpers.ts. A file in cases/ exports `cases`, and is found by its folder.
 */
import type { Backend, BackendExtras, BackendOptions, Capabilities } from 'drawlist';

/** The targets of `npm test`. The last three are Chromium's. */
export const TARGETS = ['headless-gl', 'dawn', 'webgl1', 'webgl2', 'webgpu'] as const;

/** The targets of `npm run test:browsers`. */
export const CROSS_BROWSER_TARGETS = [
  'firefox-webgl1',
  'firefox-webgl2',
  'firefox-webgpu',
  'webkit-webgl1',
  'webkit-webgl2',
] as const;

export type CrossBrowserTarget = (typeof CROSS_BROWSER_TARGETS)[number];
export type Target = (typeof TARGETS)[number] | CrossBrowserTarget;

export const WEBGL1: Target[] = ['headless-gl', 'webgl1', 'firefox-webgl1', 'webkit-webgl1'];
export const WEBGL2: Target[] = ['webgl2', 'firefox-webgl2', 'webkit-webgl2'];
export const WEBGL: Target[] = [...WEBGL1, ...WEBGL2];
export const WEBGPU: Target[] = ['dawn', 'webgpu', 'firefox-webgpu'];

/** The side of the canvas, or of the surface in Node. */
export const SURFACE = 16;

export type CreateOptions = BackendOptions & { vertexArrayObjects?: boolean; antialias?: boolean };

export interface Scene {
  /** A fresh backend. */
  backend: Backend & BackendExtras;
  /** For a backend from `defineBackend`, the target whose shader language it takes. */
  target: Target;
  /** Whether it merges draws. One that does not must give the same picture with a call for each. */
  merges: boolean;
  /** Makes another, which is destroyed when the case ends. `vertexArrayObjects` reaches only WebGL. */
  create(options?: CreateOptions): Promise<Backend & BackendExtras>;
}

export interface Case {
  name: string;
  /** The row of the table in docs/features.md that this case stands for. */
  feature?: string;
  /** The targets on which `run` must throw a DrawlistError with the code `unsupported`. All others must pass. */
  refusedOn?: readonly Target[];
  /**
   * For what depends on the device: whether these capabilities are enough to pass. A known target
   * is still held to `refusedOn`, and its capabilities must agree with that.
   */
  needs?: (capabilities: Capabilities) => boolean;
  run(scene: Scene): Promise<void>;
}

/** For `needs`. */
export function hasFeatures(...wanted: Capabilities['features']) {
  return ({ features }: Capabilities) => wanted.every((feature) => features.includes(feature));
}
