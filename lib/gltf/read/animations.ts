/** Reads animations, as the tracks of each node. */
import type { GltfAnimation, Node, Track, Tracks } from '../gltf.js';
import { memo } from '../memo.js';
import type { Accessors, AccessorType } from './accessors.js';
import { invalid } from './faults.js';
import type { Json } from './schema.js';

type Given = Json['animations'][number];

/** Other paths belong to extensions. */
const OUTPUT_TYPES = new Map<string, AccessorType>([
  ['translation', 'VEC3'],
  ['rotation', 'VEC4'],
  ['scale', 'VEC3'],
  ['weights', 'SCALAR'],
]);

const orderings = memo<boolean>();

function isInOrder(times: Float32Array): boolean {
  return orderings(times, () => times.every((time, at) => at === 0 || time >= times[at - 1]));
}

/** `elements` is how many elements of the output make one value. */
function readTrack(
  { input, output, interpolation }: Given['samplers'][number],
  type: AccessorType,
  elements: number,
  place: string,
  accessors: Accessors,
): Track {
  const times = accessors.values(input, ['SCALAR'], `${place}.input`).data;
  if (times.length === 0) throw invalid(place, 'it has no keyframes');
  if (!isInOrder(times)) throw invalid(`${place}.input`, 'its times go backwards');
  const { data, size, count } = accessors.values(output, [type], `${place}.output`);
  const needed = times.length * elements * (interpolation === 'CUBICSPLINE' ? 3 : 1);
  if (count !== needed) {
    throw invalid(
      place,
      `its ${times.length} keyframes need ${needed} values, but it has ${count}`,
    );
  }
  return { interpolation, times, values: data, size: size * elements };
}

export function readAnimations(
  json: Json,
  nodes: readonly Node[],
  accessors: Accessors,
): GltfAnimation[] {
  return json.animations.map(({ name, channels, samplers }, index) => {
    const place = `animations[${index}]`;
    const tracks = new Map<number, Tracks>();
    let duration = 0;
    for (const [channel, { sampler, target }] of channels.entries()) {
      const { node, path } = target;
      const type = OUTPUT_TYPES.get(path);
      if (node === undefined || type === undefined) continue;
      if (sampler >= samplers.length) {
        throw invalid(`${place}.channels[${channel}]`, `there is no sampler ${sampler}`);
      }
      const elements = path === 'weights' ? nodes[node].weights.length : 1;
      if (elements === 0) continue;
      const where = `${place}.samplers[${sampler}]`;
      const track = readTrack(samplers[sampler], type, elements, where, accessors);
      tracks.set(node, { ...tracks.get(node), [path]: track });
      duration = Math.max(duration, track.times[track.times.length - 1]);
    }
    return Object.freeze({ name, duration, tracks });
  });
}
