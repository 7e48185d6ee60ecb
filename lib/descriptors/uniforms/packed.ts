/** Uniform values in the form that commands keep them. */
import type { DrawlistError } from '../../errors.js';
import type { RowLayout } from '../../shaders/row-layout.js';
import type { GivenResource, Sink } from './check.js';
import type { Path } from './paths.js';
import type { UniformValue } from './values.js';

/** A value that does not fit. It is reported when its place in the list is known. */
export interface Rejected {
  /** The key and a copy of the value, as they were given. */
  readonly name: string;
  readonly value: UniformValue | undefined;
  /** The slot that it was meant for, if there is one. */
  readonly slotName: string;
  readonly error: DrawlistError;
}

/** A checked value for a part of a uniform, such as `lights[0].color`. */
export interface PackedPart extends Path, Readonly<Sink> {
  readonly name: string;
}

/** Checked values: a number for each word of the layout, and its slots' resources in order. */
export interface Packed {
  readonly layout: RowLayout;
  readonly numbers: readonly number[];
  readonly resources: readonly GivenResource[];
  readonly rejected: readonly Rejected[];
  /** Parts of uniforms that are not in the layout. They are laid over what lies further out. */
  readonly parts: readonly PackedPart[];
}

export const NONE: readonly never[] = Object.freeze([]);

/** Whether the layout holds all of it: nothing was rejected, and nothing is a mere part. */
export function isWhole({ rejected, parts }: Packed): boolean {
  return rejected === NONE && parts === NONE;
}
