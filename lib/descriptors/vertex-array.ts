import * as z from 'zod/mini';
import { at } from '../errors.js';
import { options, parse } from '../schema.js';
import {
  attributesSchema,
  indicesSchema,
  toAttributes,
  toIndices,
  type Attributes,
  type Indices,
} from './attributes.js';
import { labelSchema, placeOf, seal, valueSchema } from './value.js';
import { TOPOLOGIES, type Topology } from './vertex-formats.js';

export const topologySchema = z.optional(z.enum(TOPOLOGIES));

const schema = options({
  /** Names the vertex array in errors, and its own buffers in the memory register. */
  label: labelSchema,
  /** By name or by location. Those that a shader lacks are ignored. */
  attributes: attributesSchema,
  /** Which vertices to draw, in order. */
  indices: indicesSchema,
  /** The topology of models that do not name their own. */
  topology: topologySchema,
});

/** What `vertexArray` takes. */
export type VertexArrayOptions = z.input<typeof schema>;

/** Attributes and indices that several models and draws can share. */
export interface VertexArray {
  readonly kind: 'vertex-array';
  readonly label?: string;
  readonly attributes: Attributes;
  readonly indices?: Indices;
  readonly topology?: Topology;
}

export const vertexArraySchema = valueSchema<VertexArray>(
  'a vertex array from vertexArray()',
  'vertex-array',
);

export function buildVertexArray(given: unknown, fallbackLabel?: string): VertexArray {
  const { label = fallbackLabel, attributes = {}, indices, topology } = parse(schema, given);
  return seal<VertexArray>({
    kind: 'vertex-array',
    label,
    attributes: toAttributes(attributes, label),
    indices: toIndices(indices, label),
    topology,
  });
}

/** Describes attributes and indices apart from any shader. It takes a geometry as it is. */
export function vertexArray(given: VertexArrayOptions): VertexArray {
  return at(placeOf('vertex array', given), () => buildVertexArray(given));
}
