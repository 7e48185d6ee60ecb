/** The work done on a list, kept so that submitting the list again costs next to nothing. */
import type { State } from '../../descriptors/parameters/fields.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import type { Group, Scoped } from '../command.js';
import type { Segment } from '../plan.js';
import { sameShape, type Given } from './given.js';
import type { Scope } from './scope.js';
import type { Reliance } from './segments.js';
import type { Destination } from './setup.js';
import { isAttached } from './target.js';

/** A shorter list is left open: merging its draws with their neighbours gains more than keeping it. */
export const LEAST_RETAINED_DRAWS = 8;

/** One list may be drawn to several targets, or under several sets of parameters or textures. */
const MAX_VARIANTS = 8;

/** A list within a list keeps its own work, which outlasts an outer list that is built afresh. */
export interface Nested {
  readonly list: Group;
  /** The scopes between the outer list and this one. */
  readonly scopes: readonly Scoped[];
  /** Its first draw, counted from the outer list's. */
  readonly index: number;
}

export interface Retained extends Reliance {
  readonly shapeKey: string;
  readonly state: State;
  /** What each of its shaders got from the scopes around it. */
  readonly asked: Map<ShaderCode, Given>;
  readonly pieces: (Segment | Nested)[];
}

function holds(retained: Retained, outer: Scope, { context, shape, target }: Destination): boolean {
  if (retained.shapeKey !== shape.key || retained.state !== outer.state) return false;
  for (const [code, given] of retained.asked) {
    if (!sameShape(given, outer.uniforms(code))) return false;
  }
  for (const [buffer, contents] of retained.indices) {
    if (context.contents(buffer) !== contents) return false;
  }
  for (const resource of retained.resources) {
    if (resource.kind === 'texture' && isAttached(resource, target)) return false;
  }
  return true;
}

export class RetainedLists {
  readonly #variants = new WeakMap<Group, Retained[]>();

  find(list: Group, outer: Scope, destination: Destination): Retained | undefined {
    return this.#variants.get(list)?.find((retained) => holds(retained, outer, destination));
  }

  keep(list: Group, retained: Retained): void {
    this.#variants.set(
      list,
      [retained, ...(this.#variants.get(list) ?? [])].slice(0, MAX_VARIANTS),
    );
  }
}
