/** The storage that a descriptor made itself, as against what it was given. Releasing frees just that. */
import type { Resource } from '../commands/plan.js';
import type { Attributes, Indices } from '../descriptors/attributes.js';

import { isInline, valueSchema } from '../descriptors/value.js';
import { parse } from '../schema.js';
import type { Descriptor } from './backend.js';

const schema = valueSchema<Descriptor>(
  'a descriptor',

  'shader',
  'buffer',
  'texture',
  'dynamic-texture',
  'framebuffer',
  'vertex-array',
  'model',
  'buffer-transform',
  'texture-transform',
);

function inlineBuffers({
  attributes,
  indices,
}: {
  attributes: Attributes;
  indices?: Indices;
}): Resource[] {
  const sources = [...Object.values(attributes), indices];
  return sources.flatMap((source) =>
    source && 'buffer' in source && isInline(source.buffer) ? [source.buffer] : [],
  );
}

export function ownedBy(given: Descriptor): Resource[] {
  const of = parse(schema, given, 'release');
  switch (of.kind) {
    case 'buffer':
    case 'texture':
      return [of];
    case 'dynamic-texture':
      return of.isReady ? [of.texture] : [];
    case 'framebuffer':
      return of.attachments.flatMap(({ texture, owned, multisampled }) => [
        ...(owned ? [texture] : []),
        ...(multisampled ? [multisampled] : []),
      ]);
    case 'vertex-array':
      return inlineBuffers(of);
    case 'model':
      return [
        ...inlineBuffers(of),
        ...(of.geometry && isInline(of.geometry) ? inlineBuffers(of.geometry) : []),
      ];
    case 'buffer-transform':
      return [
        ...inlineBuffers({ attributes: of.inputs }),
        ...Object.values(of.outputs).filter(isInline),
      ];
    case 'texture-transform': {
      const textures = [of.target, ...Object.values(of.inputs)].filter(
        (one) => one.kind === 'texture',
      );
      return [...inlineBuffers(of.model), ...textures.filter(isInline)];
    }
    default:
      return [];
  }
}
