/** The value that every shape is. */

export const FLOAT_FORMATS = ['float32', 'float32x2', 'float32x3', 'float32x4'] as const;

/** One attribute of a geometry, tightly packed. */
export interface GeometryAttribute {
  readonly data: Float32Array;
  readonly format: (typeof FLOAT_FORMATS)[number];
}

/** A frozen triangle mesh. A model ignores the attributes that its shader lacks. */
export interface Geometry<Name extends string = 'position' | 'normal' | 'uv'> {
  readonly attributes: { readonly [Key in Name]: GeometryAttribute };
  /** Three to a triangle. Without them, every three vertices are a triangle. */
  readonly indices?: Uint16Array | Uint32Array;
  readonly topology: 'triangle-list';
}

/** An attribute's numbers, `size` to a vertex. */
export interface Column {
  readonly data: Float32Array;
  readonly size: number;
}

/** As a 16-bit index this value restarts a strip, so meshes that come near it take 32 bits. */
const STRIP_RESTART = 0xffff;

/** Freezes columns, which it takes over, into a geometry with the narrowest indices that fit. */
export function geometry(
  columns: ReadonlyMap<string, Column>,
  indices?: ArrayLike<number>,
): Geometry<string> {
  const entries = [...columns].map(([name, { data, size }]): [string, GeometryAttribute] => [
    name,
    Object.freeze({ data, format: FLOAT_FORMATS[size - 1] }),
  ]);
  const attributes = Object.freeze(Object.fromEntries(entries));
  const vertexCount = attributes.position.data.length / 3;
  const Indices = vertexCount < STRIP_RESTART ? Uint16Array : Uint32Array;
  return Object.freeze({
    attributes,
    ...(indices && { indices: new Indices(indices) }),
    topology: 'triangle-list',
  });
}
