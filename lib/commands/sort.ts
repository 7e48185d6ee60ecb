import { Model } from '../descriptors/model.js';
import { blends } from '../descriptors/parameters/attachments.js';
import type { State } from '../descriptors/parameters/fields.js';
import {
  overlay,
  ROOT_STATE,
  scissorOf,
  type RenderState,
} from '../descriptors/parameters/states.js';
import {
  commandsIn,
  isGroup,
  toChildren,
  type Command,
  type Commands,
  type Group,
} from './command.js';
import type { DrawEach } from './draw-each.js';
import type { Draw } from './draw.js';
import { regroup } from './tree.js';

const ORDERED_TESTS: readonly State['depthFunc'][] = [
  'less',
  'less-equal',
  'greater',
  'greater-equal',
];

/** The nearest fragment wins whatever the order, as long as the test and the channels are the same. */
function opaqueKind(state: State, { model }: Draw | DrawEach): string | undefined {
  const { outputs, storage } = Model.codeOf(model).signature;
  const isOpaque =
    state.depthTest &&
    state.depthMask &&
    ORDERED_TESTS.includes(state.depthFunc) &&
    !blends(state) &&
    !state.stencilTest;
  return isOpaque && storage.length === 0
    ? `${state.depthFunc.split('-')[0]} ${state.colorMask} ${outputs.map(({ location }) => location)}`
    : undefined;
}

interface Sortable {
  readonly command: Command;
  /** From the costliest change to the cheapest. */
  readonly ranks: readonly number[];
  /** Only neighbours of one kind change places. */
  readonly kind?: string;
}

function byRanks(a: Sortable, b: Sortable): number {
  for (let index = 0; index < Math.max(a.ranks.length, b.ranks.length); index++) {
    const order = (a.ranks[index] ?? -1) - (b.ranks[index] ?? -1);
    if (order !== 0) return order;
  }
  return 0;
}

function stateIn(group: Group, outer: RenderState): RenderState {
  if (group.kind === 'withParameters') return overlay(outer, group.parameters);
  group.kind satisfies 'pass' | 'list' | 'withUniforms' | 'withBox';
  return outer;
}

function sortableDraw(
  command: Draw | DrawEach,
  outer: RenderState,
  rankOf: (thing: unknown) => number,
): Sortable {
  const { model } = command;
  const own = command.kind === 'draw' ? command : undefined;
  const render = overlay(overlay(outer, model.parameters), own?.overrides?.parameters);
  const rectangles = `${render.viewport} ${scissorOf(render)}`;
  const resources = own?.packed.resources ?? [];
  const ranks = [Model.codeOf(model), render.state, rectangles, model, ...resources].map(rankOf);
  return { command, ranks, kind: opaqueKind(render.state, command) };
}

function sortableOf(
  command: Command,
  outer: RenderState,
  rankOf: (thing: unknown) => number,
): Sortable {
  if (command.kind === 'draw' || command.kind === 'drawEach')
    return sortableDraw(command, outer, rankOf);
  if (!isGroup(command)) {
    // A new kind that draws must be sorted. One that does not must stand here, and stays where it is.
    command.kind satisfies
      | 'writeBuffer'
      | 'writeTexture'
      | 'copyBuffer'
      | 'copyTexture'
      | 'blit'
      | 'invalidate'
      | 'transform'
      | 'dispatch';
    return { command, ranks: [] };
  }
  return {
    command: regroup(command, sortAll(command.commands, stateIn(command, outer))),
    ranks: [],
  };
}

function sortAll(commands: readonly Command[], outer: RenderState): Command[] {
  const firstSeen = new Map<unknown, number>();
  const rankOf = (thing: unknown): number =>
    firstSeen.get(thing) ?? firstSeen.set(thing, firstSeen.size).size - 1;
  const stretches: Sortable[][] = [];
  let lastKind: string | undefined;
  for (const command of commands) {
    const sortable = sortableOf(command, outer, rankOf);
    const { kind } = sortable;
    if (kind === undefined || kind !== lastKind) stretches.push([]);
    stretches[stretches.length - 1].push(sortable);
    lastKind = kind;
  }
  return stretches.flatMap((stretch) => stretch.toSorted(byRanks).map(({ command }) => command));
}

/**
 * Orders neighbouring opaque draws by shader, state, model and textures, so that more of them merge.
 * A draw is opaque if, by the scopes within `commands`, it tests and writes depth and neither blends
 * nor uses the stencil. Any other command stays where it is, and nothing moves past it. Only where two
 * draws have exactly the same depth can the picture change.
 */
export function sortDraws(commands: Commands): readonly Command[];
export function sortDraws(...rest: Commands[]): readonly Command[] {
  return Object.freeze(sortAll(toChildren(commandsIn(rest)).commands, ROOT_STATE));
}
