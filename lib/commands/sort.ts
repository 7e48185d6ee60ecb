import { Model } from '../descriptors/model.js';
import { blends } from '../descriptors/parameters/attachments.js';
import type { State } from '../descriptors/parameters/fields.js';
import {
  overlay,
  ROOT_STATE,
  scissorOf,
  type RenderState,
} from '../descriptors/parameters/states.js';
import { isGroup, toChildren, type Command, type Commands } from './command.js';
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
}

function byRanks(a: Sortable, b: Sortable): number {
  for (let index = 0; index < Math.max(a.ranks.length, b.ranks.length); index++) {
    const order = (a.ranks[index] ?? -1) - (b.ranks[index] ?? -1);
    if (order !== 0) return order;
  }
  return 0;
}

function sortAll(commands: readonly Command[], outer: RenderState): Command[] {
  const firstSeen = new Map<unknown, number>();
  const rankOf = (thing: unknown): number =>
    firstSeen.get(thing) ?? firstSeen.set(thing, firstSeen.size).size - 1;
  const stretches: Sortable[][] = [];
  let lastKind: string | undefined;
  for (const command of commands) {
    let kind: string | undefined;
    let sortable: Sortable = { command, ranks: [] };
    if (command.kind === 'draw' || command.kind === 'drawEach') {
      const { model } = command;
      const own = command.kind === 'draw' ? command : undefined;
      const render = overlay(overlay(outer, model.parameters), own?.overrides?.parameters);
      const rectangles = `${render.viewport} ${scissorOf(render)}`;
      kind = opaqueKind(render.state, command);
      sortable = {
        command,
        ranks: [
          Model.codeOf(model),
          render.state,
          rectangles,
          model,
          ...(own?.packed.resources ?? []),
        ].map(rankOf),
      };
    } else if (isGroup(command)) {
      const state = command.kind === 'withParameters' ? overlay(outer, command.parameters) : outer;
      sortable = { command: regroup(command, sortAll(command.commands, state)), ranks: [] };
    }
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
export function sortDraws(commands: Commands): readonly Command[] {
  return Object.freeze(sortAll(toChildren(commands).commands, ROOT_STATE));
}
