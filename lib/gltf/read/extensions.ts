/** Whether a file's version and extensions can be read. */
import * as z from 'zod/mini';
import { DrawlistError } from '../../index.js';
import { checked, shown } from '../checks.js';

export const DRACO = 'KHR_draco_mesh_compression';
export const MESHOPT = 'EXT_meshopt_compression';

const KNOWN = new Set([
  DRACO,
  MESHOPT,
  'EXT_mesh_gpu_instancing',
  'EXT_texture_webp',
  'KHR_lights_punctual',
  'KHR_materials_emissive_strength',
  'KHR_materials_unlit',
  'KHR_mesh_quantization',
  'KHR_texture_transform',
]);

const schema = z.object({
  asset: z.object({ version: z.string(), minVersion: z.optional(z.string()) }),
  extensionsUsed: z.optional(z.array(z.string())),
  extensionsRequired: z.optional(z.array(z.string())),
});

/** Refuses what cannot be read, and gives a warning for each extension that is passed over. */
export function checkExtensions(json: unknown): string[] {
  const { asset, extensionsUsed = [], extensionsRequired = [] } = checked(schema, json);
  if (!/^2(\.|$)/.test(asset.version) || (asset.minVersion ?? '2.0') !== '2.0') {
    const reason = `it is glTF ${shown(asset.minVersion ?? asset.version)}; convert it to glTF 2.0`;
    throw new DrawlistError('unsupported', reason, { place: 'asset', feature: 'gltf-version' });
  }
  const feature = extensionsRequired.find((name) => !KNOWN.has(name));
  if (feature !== undefined) {
    const reason = `it requires the extension ${shown(feature)}, which drawlist lacks; export it without that`;
    throw new DrawlistError('unsupported', reason, { feature });
  }
  return extensionsUsed
    .filter((name) => !KNOWN.has(name))
    .map((name) => `the optional extension ${shown(name)} is not supported, and is ignored`);
}
