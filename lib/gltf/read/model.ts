/** From the bytes of a file to a model. Nothing in the file is trusted. */
import type { Pixels } from '../../index.js';
import type { Gltf, GltfCamera, GltfScene } from '../gltf.js';
import { accessorsOf } from './accessors.js';
import { readAnimations } from './animations.js';
import { readBuffers } from './buffers.js';
import { readContainer } from './container.js';
import { decoderFor, type DecoderSource, type GltfDecoders } from './decoders.js';
import { checkExtensions } from './extensions.js';
import { checkLimit, invalid } from './faults.js';
import { readHierarchy, type Hierarchy } from './hierarchy.js';
import { readMaterials, toMaterial } from './materials.js';
import { readMeshes } from './meshes.js';
import { readNodes } from './nodes.js';
import { uriReader, type Resolver } from './resources.js';
import { checkJson, type Json } from './schema.js';

export interface Reading extends DecoderSource {
  readonly resolve: Resolver;
  readonly decoders: GltfDecoders;
  readonly decodeImage: (bytes: Uint8Array) => Promise<Pixels>;
}

function readCamera(camera: Json['cameras'][number], index: number): GltfCamera {
  const [lens, place] = [camera[camera.type], `cameras[${index}]`];
  if (!lens) throw invalid(place, `it lacks "${camera.type}"`);
  if ((lens.zfar ?? Infinity) <= lens.znear) throw invalid(place, 'zfar must be more than znear');
  if ('yfov' in lens && lens.yfov >= Math.PI) throw invalid(place, 'yfov must be less than π');
  return Object.freeze({ name: camera.name, lens });
}

/** A file with no scene shows all its nodes. */
function readScenes({ scenes }: Json, { parents }: Hierarchy): GltfScene[] {
  const roots = [...parents.keys()].filter((index) => parents[index] < 0);
  const given: Json['scenes'] = scenes.length > 0 ? scenes : [{ nodes: roots }];
  return given.map(({ name, nodes }) => Object.freeze({ name, roots: nodes }));
}

export async function readModel(bytes: Uint8Array, reading: Reading): Promise<Gltf> {
  checkLimit('fileBytes', bytes.length);
  const warnings = new Set<string>();
  const container = readContainer(bytes, warnings);
  for (const warning of checkExtensions(container.json)) warnings.add(warning);
  const json = checkJson(container.json);
  const hierarchy = readHierarchy(json.nodes);
  const cameras = json.cameras.map(readCamera);
  const decoders = {
    draco: await decoderFor(json, 'draco', reading.decoders, reading),
    meshopt: await decoderFor(json, 'meshopt', reading.decoders, reading),
  };

  const readUri = uriReader(reading.resolve);
  const buffers = await readBuffers(json, container.binary, readUri);
  // The parser is large, so a bundler gets the chance to make it a file of its own.
  const { unpackAccessors } = await import('./unpack.js');
  const accessors = accessorsOf(json, await unpackAccessors(json, buffers, decoders), warnings);
  const { decodeImage } = reading;
  const materials = await readMaterials(json, { buffers, readUri, decodeImage }, warnings);
  const meshes = readMeshes(json, accessors, materials, warnings);
  if (meshes.flat().some(({ material }) => material === materials.length)) {
    materials.push(toMaterial());
  }
  const nodes = readNodes(json, hierarchy, meshes, accessors);
  if (nodes.every(({ primitives }) => primitives.length === 0)) {
    warnings.add('no node has a mesh, so there is nothing to draw');
  }
  return Object.freeze({
    kind: 'gltf',
    warnings: Object.freeze([...warnings]),
    materials: Object.freeze(materials),
    animations: Object.freeze(readAnimations(json, nodes, accessors)),
    cameras: Object.freeze(cameras),
    scenes: Object.freeze(readScenes(json, hierarchy)),
    defaultScene: json.scene ?? 0,
    nodes,
    order: hierarchy.order,
  });
}
