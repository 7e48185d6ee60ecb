import * as z from 'zod/mini';
import type { Rectangle } from '../descriptors/parameters/fields.js';
import { copyParameters } from '../descriptors/parameters/copies.js';
import type { ParametersIn } from '../descriptors/inference/index.js';
import type { DrawParameters, RenderParameters } from '../descriptors/parameters/settings.js';
import { querySchema, type Query } from '../descriptors/query.js';
import { copyUniforms, type Uniforms } from '../descriptors/uniforms/values.js';
import { at } from '../errors.js';
import { byName, isPlainObject, parse } from '../schema.js';
import { childrenOf, curried, group, type Children, type Commands } from './command.js';
import { packedScope, UniformScope } from './uniform-scope.js';

/** A frozen group, on which backends cache their work. */
export interface List extends Children {
  readonly kind: 'list';
  /** In a list from `withQuery`: the occlusion query that its draws count for. */
  readonly query?: Query<'occlusion'>;
}

export interface WithParameters extends Children {
  readonly kind: 'withParameters';
  readonly parameters: RenderParameters;
}

export interface WithUniforms extends Children {
  readonly kind: 'withUniforms';
  readonly uniforms: Uniforms;
}

export interface WithBox extends Children {
  readonly kind: 'withBox';
  /** In whole pixels. */
  readonly box: Rectangle;
}

/** Freezes commands into a group. Submit the same list again, and its draws are not prepared again. */
export function list(...commands: readonly Commands[]): List {
  return group<List>({ kind: 'list' }, commands);
}

/** Render state for `commands`. Inner scopes, models and draws win over it. */
export function withParameters<Use extends string = 'call'>(
  parameters: ParametersIn<Use>,
  commands: Commands,
  ...more: Commands[]
): WithParameters;
/** A function that puts commands under this render state, for `pipe`. */
export function withParameters<Use extends string = 'call'>(
  parameters: ParametersIn<Use>,
): (commands: Commands) => WithParameters;
export function withParameters(parameters: DrawParameters, ...rest: Commands[]): unknown {
  const copy = at('withParameters', () => copyParameters(parameters));
  return curried(rest, (commands) =>
    group<WithParameters>({ kind: 'withParameters', parameters: copy }, commands),
  );
}

const uniformsSchema = byName<Uniforms[string]>();

/** Uniforms for `commands`. Inner scopes, models and draws win over them; shaders that lack one ignore it. */
export function withUniforms(
  uniforms: Uniforms,
  commands: Commands,
  ...more: Commands[]
): WithUniforms;
/** A function that gives commands these uniforms, for `pipe`. */
export function withUniforms(uniforms: Uniforms): (commands: Commands) => WithUniforms;
export function withUniforms(uniforms: Uniforms, ...rest: Commands[]): unknown {
  const packed = rest.length === 1 && isPlainObject(uniforms) && packedScope(uniforms, rest[0]);
  if (packed) return packed;
  const copy = at('withUniforms', () => copyUniforms(parse(uniformsSchema, uniforms)));
  return curried(rest, (commands) => new UniformScope(copy, childrenOf('withUniforms', commands)));
}

const occlusionSchema = querySchema('occlusion');

/** Within a pass: has the query tell whether any sample of these draws passes the depth and stencil tests. */
export function withQuery(query: Query<'occlusion'>, commands: Commands, ...more: Commands[]): List;
/** A function that puts commands under this query, for `pipe`. */
export function withQuery(query: Query<'occlusion'>): (commands: Commands) => List;
export function withQuery(query: Query<'occlusion'>, ...rest: Commands[]): unknown {
  parse(occlusionSchema, query, 'withQuery');
  return curried(rest, (commands) => group<List>({ kind: 'list', query }, commands));
}

const MAX_EDGE = 2 ** 29;
const coordinate = z.number().check(z.gte(-MAX_EDGE), z.lte(MAX_EDGE));
const extent = z.number().check(z.gte(0), z.lte(MAX_EDGE));

// Not strict: a box from a nested layout has more in it.
const boxSchema = z.object({
  /** The left edge. */
  x: coordinate,
  /** The bottom edge. */
  y: coordinate,
  /** From the left edge to the right one. */
  width: extent,
  /** From the bottom edge to the top one. */
  height: extent,
});

/** A rectangle in the target's pixels, from the bottom left. */
export type Box = Readonly<z.input<typeof boxSchema>>;

const isWithin = (value: unknown, min: number): boolean =>
  typeof value === 'number' && value >= min && value <= MAX_EDGE;

/** Whether the schema is sure to pass it. A layout may have a box for each draw. */
function isPlainBox(box: Box): boolean {
  if (!isPlainObject(box)) return false;
  const hasPlace = isWithin(box.x, -MAX_EDGE) && isWithin(box.y, -MAX_EDGE);
  return hasPlace && isWithin(box.width, 0) && isWithin(box.height, 0);
}

/** Neighbours reach one edge by different sums, so a hair of float error must not decide its pixel. */
function pixelEdge(position: number): number {
  return Math.floor(position + 0.5 + 2 ** -20);
}

/** Confines `commands` to a box: it becomes their viewport, and clips them within any outer box or scissor. */
export function withBox(box: Box, commands: Commands, ...more: Commands[]): WithBox;
/** A function that confines commands to this box, for `pipe`. */
export function withBox(box: Box): (commands: Commands) => WithBox;
export function withBox(box: Box, ...rest: Commands[]): unknown {
  const { x, y, width, height } = isPlainBox(box) ? box : parse(boxSchema, box, 'withBox');
  const [left, bottom] = [pixelEdge(x), pixelEdge(y)];
  const [right, top] = [pixelEdge(x + width), pixelEdge(y + height)];
  const pixels = Object.freeze([left, bottom, right - left, top - bottom] as const);
  return curried(rest, (commands) => group<WithBox>({ kind: 'withBox', box: pixels }, commands));
}
