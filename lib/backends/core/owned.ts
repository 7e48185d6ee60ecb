/** What `release` frees: the storage that a descriptor made itself, and all that commands use. */
import { isCommand, toChildren, type Commands } from '../../commands/command.js';
import type { Resource } from '../../plan/plan.js';
import type { Attributes, Indices } from '../../descriptors/attributes.js';
import type { DynamicTexture } from '../../descriptors/dynamic-texture.js';
import { isInline, kindOf, valueSchema } from '../../descriptors/value.js';
import { parse } from '../../schema.js';
import type { Descriptor } from './backend.js';

const schema = valueSchema<Descriptor>(
  'a descriptor or commands',
  'shader',
  'buffer',
  'texture',
  'dynamic-texture',
  'framebuffer',
  'vertex-array',
  'model',
  'buffer-transform',
  'texture-transform',
  'query',
);

function inlineBuffers(attributes: Attributes, indices?: Indices): Resource[] {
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
      return inlineBuffers(of.attributes, of.indices);
    case 'model': {
      const arrays = of.geometry && isInline(of.geometry) ? [of, of.geometry] : [of];
      return arrays.flatMap(({ attributes, indices }) => inlineBuffers(attributes, indices));
    }
    case 'buffer-transform':
      return [...inlineBuffers(of.inputs), ...Object.values(of.outputs).filter(isInline)];
    case 'texture-transform': {
      const inline = [of.target, ...Object.values(of.inputs)].filter(isInline);
      return [...ownedBy(of.model), ...inline.filter((one) => one.kind === 'texture')];
    }
    default:
      return [];
  }
}

/** It searches every field, so that no kind of command or option can be forgotten. */
export function resourcesIn(commands: Commands): (Resource | DynamicTexture)[] {
  const found: (Resource | DynamicTexture)[] = [];
  // A set's iterator also visits what is added on the way.
  const values = new Set<object>(toChildren(commands).commands);
  for (const value of values) {
    const kind = kindOf(value);
    if (kind === 'buffer' || kind === 'texture' || kind === 'dynamic-texture') {
      found.push(value as Resource | DynamicTexture);
    } else if (kind !== 'shader' && !ArrayBuffer.isView(value)) {
      for (const field of Object.values(value)) {
        if (typeof field === 'object' && field !== null) values.add(field);
      }
    }
  }
  return found;
}

export function releasedBy(given: Descriptor | Commands): Resource[] {
  const isSkipped = given === null || given === undefined || given === false;
  const isCommands = isSkipped || Array.isArray(given) || isCommand(given);
  return isCommands
    ? resourcesIn(given as Commands).flatMap(ownedBy)
    : ownedBy(given as Descriptor);
}
