/** The memory that a trace's buffers and textures take. */
import { MemoryRegister } from '../../backends/core/memory.js';
import type { Resource } from '../../plan/plan.js';
import { textureBytes } from '../../descriptors/texture-shape.js';
import type { Storage } from '../../descriptors/value.js';
import { plural } from '../../wording.js';
import type { Outline } from './outline.js';
import type { Side } from './report.js';
import { shapeOf, type Words } from './words.js';

function bytesOf(resource: Resource): number {
  return resource.kind === 'buffer' ? resource.byteLength : textureBytes(resource);
}

/** As a backend's `memory` words it. */
function sizeText(bytes: number): string {
  const register = new MemoryRegister();
  register.allocate(register.createUniqueIdentifier('all'), bytes);
  return register.bytesToString();
}

/** Each resource at its largest. The peak counts a resource from its first use to its release. */
export function memoryOf(
  { events, uses }: Outline,
  words: Words,
): Pick<Side, 'memory' | 'resources'> {
  const largest = new Map<Storage, Resource>();
  const live = new Map<Storage, number>();
  let [total, peak] = [0, 0];
  const hold = ({ storage }: Resource, bytes: number): void => {
    total += bytes - (live.get(storage) ?? 0);
    live.set(storage, bytes);
  };
  for (const event of events) {
    if (event.kind === 'release') for (const resource of event.resources) hold(resource, 0);
    for (const resource of uses.get(event) ?? []) {
      hold(resource, bytesOf(resource));
      const known = largest.get(resource.storage) ?? resource;
      largest.set(resource.storage, bytesOf(known) > bytesOf(resource) ? known : resource);
    }
    peak = Math.max(peak, total);
  }
  const resources = [...largest.values()].map((one) => {
    const bytes = bytesOf(one);
    return { name: words.name(one), shape: shapeOf(one), bytes, size: sizeText(bytes) };
  });
  return {
    memory: `${plural(resources.length, 'resource')}, ${sizeText(peak)} at the peak`,
    resources: resources.sort((a, b) => b.bytes - a.bytes),
  };
}
