/** What is accepted, and yet is most likely a mistake. `explain` and `drawlist check` report it. */
import { Model } from '../descriptors/model.js';
import { codeOf } from '../descriptors/shader.js';
import { findPath } from '../descriptors/uniforms/paths.js';
import { leavesOf, pathName } from '../shaders/types.js';
import type { UniformTable } from '../shaders/uniform-table.js';
import { nearest, show } from '../wording.js';
import {
  isGroup,
  toChildren,
  type Command,
  type Commands,
  type Group,
} from '../commands/command.js';
import { boundUniforms, forEachDraw } from './values.js';
import type { PassStep, Plan, Step } from './plan.js';
import { drawPlace } from './places.js';
import { shapeOf } from './checks/target.js';
import type { WithUniforms } from '../commands/scopes.js';

export interface Warning {
  readonly place: string;
  readonly warning: string;
}

/** By their text, so that a mistake which many draws repeat is reported once, at the first. */
type Found = Map<string, string>;

/** The kinds that run no shader of the user's. A new kind does not compile until it is checked, or stands here. */
type WithoutShader =
  'writeBuffer' | 'writeTexture' | 'copyBuffer' | 'copyTexture' | 'blit' | 'invalidate';

function note(found: Found, place: string, warning: string): void {
  if (!found.has(warning)) found.set(warning, place);
}

/** The names that a user who wrote `name` may have meant: uniforms, or the parts of the one it starts with. */
function candidatesIn({ byName }: UniformTable, name: string): string[] {
  const [root] = name.split(/[.[]/);
  const slot = byName.get(root);
  if (slot?.kind !== 'uniform') return [...byName.keys()];
  return leavesOf(slot.info.type).map(({ path }) => pathName(root, path));
}

/** Scopes serve many shaders, so a name that none has is suspect only if it is close to one that they have. */
function checkScope(
  { uniforms }: WithUniforms,
  tables: readonly UniformTable[],
  found: Found,
): void {
  for (const name of Object.keys(uniforms)) {
    if (tables.some((table) => table.byName.has(name) || findPath(table, name))) continue;
    const root = name.split(/[.[]/)[0];
    const candidates = tables.flatMap((table) => candidatesIn(table, name));
    const others = candidates.filter((one) => !Object.hasOwn(uniforms, one));
    const meant = nearest(name, others) ?? nearest(root, others);
    if (meant === undefined && !tables.some(({ byName }) => byName.has(root))) continue;
    const fix =
      meant === undefined ? `check the type of ${show(root)}` : `did you mean ${show(meant)}?`;
    note(found, 'withUniforms', `no shader in the scope has a uniform ${show(name)}; ${fix}`);
  }
}

function tableOf(command: Exclude<Command, Group>): UniformTable | undefined {
  if (command.kind === 'draw' || command.kind === 'drawEach') return Model.tableOf(command.model);
  if (command.kind === 'transform') return codeOf(command.transform.shader).table;
  if (command.kind === 'dispatch') return codeOf(command.shader).table;
  command.kind satisfies WithoutShader;
  return undefined;
}

/** Gives the tables of all shaders within `commands`. */
function checkScopes(commands: readonly Command[], found: Found): Set<UniformTable> {
  const tables = new Set<UniformTable>();
  for (const command of commands) {
    const inner = isGroup(command) ? [...checkScopes(command.commands, found)] : [tableOf(command)];
    if (command.kind === 'withUniforms') checkScope(command, inner as UniformTable[], found);
    for (const table of inner) if (table) tables.add(table);
  }
  return tables;
}

function hasNaN(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return Number.isNaN(value);
  return Object.getPrototypeOf(value) === Object.prototype || Array.isArray(value)
    ? Object.values(value).some(hasNaN)
    : false;
}

function checkValues(
  uniforms: readonly [string, unknown][],
  place: () => string,
  found: Found,
): void {
  for (const [name, value] of uniforms) {
    if (!hasNaN(value)) continue;
    const fix = 'look for an undefined or a 0 / 0 in its arithmetic';
    note(found, place(), `uniform ${show(name)} holds NaN, which GPUs treat differently; ${fix}`);
  }
}

function checkClearColors({ place, target, clearColors }: PassStep, found: Found): void {
  const formats = shapeOf(target, 1).color;
  clearColors.forEach((color, index) => {
    const format = formats[index];
    const isClamped = format.includes('unorm');
    if (!isClamped || !color || color.every((value) => value >= 0 && value <= 1)) return;
    const fix = color.some((value) => value > 2)
      ? 'divide bytes by 255'
      : 'use a float format for more';
    note(found, place, `clearColor is ${show(color)}, but ${format} holds only 0 to 1; ${fix}`);
  });
}

function checkStep(step: Step, found: Found): void {
  if (step.kind === 'transform' || step.kind === 'dispatch')
    return checkValues(boundUniforms(step), () => step.place, found);
  if (step.kind !== 'pass') return void (step.kind satisfies WithoutShader);
  checkClearColors(step, found);
  for (const part of step.parts) {
    for (const run of part.segment.runs) {
      forEachDraw(run, part, (index, uniforms) =>
        checkValues(uniforms, () => `${step.place} > ${drawPlace(index, run.model.label)}`, found),
      );
    }
  }
}

/** `plan` is that of `commands`. */
export function findWarnings(commands: Commands, plan: Plan): Warning[] {
  const found: Found = new Map();
  checkScopes(toChildren(commands).commands, found);
  for (const step of plan.steps) checkStep(step, found);
  return [...found].map(([warning, place]) => ({ place, warning }));
}
