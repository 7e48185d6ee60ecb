/** The work done on a list, kept so that submitting the list again costs next to nothing. */
import type { Group, Scoped } from '../../commands/command.js';
import type { List } from '../../commands/scopes.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { sameRectangle } from '../../descriptors/parameters/fields.js';
import type { RenderState } from '../../descriptors/parameters/states.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import { isAttached } from '../checks/target.js';
import type { Contents } from '../contents.js';
import { sameShape, type Given } from '../given.js';
import type { Resource, Segment } from '../plan.js';
import type { Scope } from '../scope.js';
import type { PassContext } from './segments.js';

/** A shorter list is left open: merging its draws with their neighbours gains more than keeping it. */
const MIN_KEPT_DRAWS = 8;

/** One list may be drawn to several targets, or under several sets of parameters or textures. */
const MAX_VERSIONS = 8;

/** A list within a list keeps its own work, which outlasts an outer list that is built afresh. */
interface Nested {
  readonly list: List;
  /** The scopes between the outer list and this one. */
  readonly scopes: readonly Scoped[];
  /** Its first draw, counted from the outer list's. */
  readonly index: number;
}

export type Piece = Segment | Nested;

/** A list's pieces, and all that their checks relied on. */
export interface KeptList {
  readonly pieces: readonly Piece[];
  readonly shapeKey: string;
  readonly render: RenderState;
  /** What each of its shaders got from the scopes around it. */
  readonly asked: ReadonlyMap<ShaderCode, Given>;
  readonly resources: ReadonlySet<Resource>;
  readonly indices: ReadonlyMap<Buffer, Contents>;
}

export function isWorthKeeping({ draws }: Group, { context }: PassContext): boolean {
  return context.environment.lists !== undefined && draws >= MIN_KEPT_DRAWS;
}

export function toKeptList(
  pieces: readonly Piece[],
  render: RenderState,
  asked: KeptList['asked'],
  { context, shape }: PassContext,
): KeptList {
  const segments = pieces.filter((piece) => 'runs' in piece);
  const resources = new Set(segments.flatMap(({ used }) => used));
  const indices = new Map<Buffer, Contents>();
  for (const { input } of segments.flatMap(({ runs }) => runs))
    if (input.indices) indices.set(input.indices.buffer, context.contents(input.indices.buffer));
  return { pieces, shapeKey: shape.key, render, asked, resources, indices };
}

function sameRenderState(a: RenderState, b: RenderState): boolean {
  if (a.state !== b.state || a.scissorTest !== b.scissorTest) return false;
  return sameRectangle(a.viewport, b.viewport) && sameRectangle(a.scissor, b.scissor);
}

function holds(kept: KeptList, outer: Scope, { context, shape, target }: PassContext): boolean {
  return (
    kept.shapeKey === shape.key &&
    sameRenderState(kept.render, outer.render) &&
    [...kept.asked].every(([code, given]) => sameShape(given, outer.uniforms.givenTo(code))) &&
    [...kept.indices].every(([buffer, contents]) => context.contents(buffer) === contents) &&
    !(target && [...kept.resources].some((resource) => isAttached(resource, target)))
  );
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
