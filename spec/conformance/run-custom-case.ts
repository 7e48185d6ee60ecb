/**
 * Judges a backend from `defineBackend` by what it declares. It must pass a case, or else refuse it
 * for something that its capabilities do not have. What every backend has cannot be left out of
 * those, so refusing everything does not pass.
 */
import * as assert from 'uvu/assert';
import { DrawlistError, type Backend, type Capabilities, type Limits } from 'drawlist';
import { FEATURES } from '../../lib/plan/capabilities.js';
import { SURFACE, type Case, type CreateOptions, type Target } from './case.js';
import { withScene, type Create } from './run-case.js';

/** The default export of a backend's module. */
export type CreateCustom = (options: object) => Promise<Backend<string>>;

/** What every WebGL 1 context has. A lower limit excuses nothing. */
const LEAST_LIMITS: Partial<Limits> = {
  maxTextureSize: 2048,
  maxCubeTextureSize: 512,
  maxBufferSize: 2 ** 24,
  maxColorAttachments: 1,
  maxVertexAttributes: 8,
  maxVertexStride: 255,
  maxVaryings: 8,
  maxFragmentTextures: 8,
};

function lacks({ features, formats, custom }: Capabilities, feature = '') {
  const [ability, format] = feature.split(':');
  if (format) return !formats[format as keyof typeof formats]?.includes(ability as never);
  if (feature in FEATURES) return !features.includes(feature as never);
  return custom?.lacks.includes(feature) === true;
}

function isPastLimit({ limits }: Capabilities, { reason }: DrawlistError) {
  return Object.entries(limits).some(
    ([name, value]) =>
      new RegExp(`${name} of .* is ${value}\\b`).test(reason) &&
      value >= (LEAST_LIMITS[name as keyof Limits] ?? 0),
  );
}

/** What the backend does not declare, if that is why it threw. */
function excuseFor(error: unknown, capabilities: Capabilities) {
  if (!(error instanceof DrawlistError)) return undefined;
  // The canvas of such a backend has one sample, so it does not have the option.
  if (error.reason.startsWith('unknown key "antialias"')) return 'antialias';
  if (error.code === 'limit' && isPastLimit(capabilities, error)) return 'a limit';
  const isLacking = error.code === 'unsupported' && lacks(capabilities, error.feature);
  return isLacking ? error.feature : undefined;
}

/** Gives what the case was rightly refused for, or nothing if it passed. */
export async function runCustomCase(one: Case, createBackend: CreateCustom) {
  const create = ({ vertexArrayObjects: _ignored, ...options }: CreateOptions) =>
    createBackend({ width: SURFACE, height: SURFACE, ...options }) as ReturnType<Create>;
  return withScene(create, async (scene) => {
    const { capabilities } = scene.backend;
    // Where a case tells APIs apart, this backend follows the one whose language it takes.
    const target = capabilities.version as Target;
    try {
      await one.run({ ...scene, target, merges: false });
    } catch (error) {
      const excuse = excuseFor(error, capabilities);
      if (!excuse) throw error;
      return excuse;
    }
    assert.ok(one.needs?.(capabilities) ?? true, 'it ran a case whose needs it does not declare');
    return undefined;
  });
}
