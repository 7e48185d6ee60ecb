/** The work done on a list, kept so that submitting the list again costs next to nothing. */
import { sameRectangle } from '../../descriptors/parameters/fields.js';
import type { RenderState } from '../../descriptors/parameters/states.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import type { Group, Scoped } from '../../commands/command.js';
import type { Segment } from '../plan.js';
import type { PassContext } from '../context.js';
import { sameShape, type Given } from '../given.js';
import type { Scope } from '../scope.js';
import type { Dependencies } from './segments.js';
import { isAttached } from '../checks/target.js';

/** A shorter list is left open: merging its draws with their neighbours gains more than keeping it. */
export const MIN_KEPT_DRAWS = 8;

/** One list may be drawn to several targets, or under several sets of parameters or textures. */
const MAX_VERSIONS = 8;

/** A list within a list keeps its own work, which outlasts an outer list that is built afresh. */
export interface Nested {
  readonly list: Group;
  /** The scopes between the outer list and this one. */
  readonly scopes: readonly Scoped[];
  /** Its first draw, counted from the outer list's. */
  readonly index: number;
}

export interface KeptList extends Dependencies {
  readonly shapeKey: string;
  readonly render: RenderState;
  /** What each of its shaders got from the scopes around it. */
  readonly asked: Map<ShaderCode, Given>;
  readonly pieces: (Segment | Nested)[];
}

function sameRenderState(a: RenderState, b: RenderState): boolean {
  const sameRectangles =
    sameRectangle(a.viewport, b.viewport) && sameRectangle(a.scissor, b.scissor);
  return a.state === b.state && a.scissorTest === b.scissorTest && sameRectangles;
}

function holds(kept: KeptList, outer: Scope, { context, shape, target }: PassContext): boolean {
  if (kept.shapeKey !== shape.key || !sameRenderState(kept.render, outer.render)) return false;
  for (const [code, given] of kept.asked) {
    if (!sameShape(given, outer.uniforms(code))) return false;
  }
  for (const [buffer, contents] of kept.indices) {
    if (context.contents(buffer) !== contents) return false;
  }
  for (const resource of kept.resources) {
    if (resource.kind === 'texture' && isAttached(resource, target)) return false;
  }
  return true;
}

export class KeptLists {
  readonly #versions = new WeakMap<Group, KeptList[]>();

  find(list: Group, outer: Scope, pass: PassContext): KeptList | undefined {
    return this.#versions.get(list)?.find((kept) => holds(kept, outer, pass));
  }

  keep(list: Group, kept: KeptList): void {
    this.#versions.set(list, [kept, ...(this.#versions.get(list) ?? [])].slice(0, MAX_VERSIONS));
  }
}
