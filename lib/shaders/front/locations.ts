/** Gives vertex inputs and fragment outputs their locations. */
import { show } from '../../wording.js';
import { failType } from '../diagnostics.js';
import type { StageTree, Variable } from '../tree.js';
import { arrayOf, numeric, type ShaderType } from '../types.js';
import { visitStage } from '../walk.js';
import { BUILTIN_CONSTANTS } from './builtin-variables.js';
import { times } from './fold.js';
import { checkLimit } from './limits.js';

/** How many locations a vertex input or a fragment output takes. */
export function locationCount(type: ShaderType): number {
  return type.kind === 'array' ? type.length : type.kind === 'numeric' ? type.columns : 1;
}

/** Hands out the locations that `taken` leaves free, lowest first. */
export function freeLocations(
  taken: readonly { readonly type: ShaderType; readonly location?: number }[],
): (count?: number) => number {
  const span = (from: number, count: number): number[] => times(count, (step) => from + step);
  const busy = new Set(
    taken.flatMap(({ type, location }) =>
      location === undefined ? [] : span(location, locationCount(type)),
    ),
  );
  return (count = 1) => {
    let location = 0;
    while (span(location, count).some((step) => busy.has(step))) location++;
    for (const step of span(location, count)) busy.add(step);
    return location;
  };
}

/** Cuts `gl_FragData` down to the elements in use, each of which is an output. */
function trimFragData(tree: StageTree, variable: Variable): void {
  let [length, unknownUses] = [1, 0];
  const isIt = (node: object): boolean => 'variable' in node && node.variable === variable;
  visitStage(tree, (node) => {
    if (isIt(node)) unknownUses++;
    if (node.kind !== 'index' || !isIt(node.object) || !node.index.constant) return;
    length = Math.max(length, node.index.constant[0] + 1);
    unknownUses--;
  });
  if (unknownUses > 0) length = Math.max(length, BUILTIN_CONSTANTS.gl_MaxDrawBuffers);
  Object.assign(variable.type, arrayOf(numeric('float', 4), length));
}

export function assignLocations(tree: StageTree): void {
  const storage = tree.stage === 'vertex' ? 'input' : 'output';
  const all = tree.globals.map(({ variable }) => variable).filter((v) => v.storage === storage);
  const old = all.find((variable) => variable.name.startsWith('gl_') && tree.used.has(variable));
  if (old?.name === 'gl_FragData') trimFragData(tree, old);
  const rival = old && all.find((variable) => variable !== old && tree.used.has(variable));
  if (rival) failType(`${old.name} and ${show(rival.name)} are both in use; keep one`, rival.at);

  const own = all.filter(({ name }) => !name.startsWith('gl_'));
  const owners = new Map<number, string>();
  for (const { name, type, location, at } of own) {
    checkLimit('locations', (location ?? 0) + locationCount(type), at);
    for (let step = 0; location !== undefined && step < locationCount(type); step++) {
      const owner = owners.get(location + step);
      if (owner) failType(`${show(owner)} already has the location ${location + step}`, at);
      owners.set(location + step, name);
    }
  }
  const take = freeLocations(own);
  for (const variable of own) {
    const count = locationCount(variable.type);
    const location = variable.location ?? take(count);
    checkLimit('locations', location + count, variable.at);
    Object.assign(variable, { location });
  }
}
