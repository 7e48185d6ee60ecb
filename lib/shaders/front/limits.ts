/** The sizes past which a shader is refused. They bound time, memory and the depth of the stack. */
import { DrawlistError } from '../../errors.js';
import { shaderError } from '../diagnostics.js';
import type { Position } from '../tree.js';

/** For each limit: its value, what it counts, and the way round it. */
/* @__ADVICE__ */
const LIMITS = {
  source: [2_000_000, 'characters in one stage', 'move data to a texture'],
  replace: [8192, 'characters in the keys of replace', 'use shorter keys, or hooks'],
  comparisons: [1e9, 'for the length of a source times that of the keys of replace', 'use hooks'],
  modules: [1024, 'modules in one shader', 'merge some'],
  token: [1024, 'characters in a name or a number', 'shorten it'],
  expansion: [1_000_000, 'tokens from macros and hooks', 'use functions or loops'],
  macroDepth: [64, 'macros or hooks within each other', 'use functions'],
  nesting: [256, 'levels of nesting or operators in a chain', 'split it up'],
  callDepth: [128, 'calls within each other', 'merge some functions'],
  valueSize: [65_536, 'components in one array or struct', 'move data to a texture'],
  structDepth: [16, 'structs within each other', 'flatten them'],
  data: [1_000_000, 'components in constants, uniforms and varyings', 'move data to a texture'],
  blockArray: [64, 'blocks in an array', 'put an array inside one block'],
  locations: [256, 'input or output locations', 'use fewer'],
  copies: [4096, 'combinations of indices into sampler arrays', 'index with constants'],
  searches: [16, 'arguments with computed indices in one call', 'index with constants'],
} as const;

export type Limit = keyof typeof LIMITS;

/** Throws `limit` if `count` is past a limit. */
export function checkLimit(limit: Limit, count: number, at?: Position): void {
  const entry = LIMITS[limit];
  if (count <= entry[0]) return;
  const reason = `the limit is ${entry[0]} ${entry[1]}; ${entry[2]}`;
  throw at ? shaderError('limit', reason, at) : new DrawlistError('limit', reason);
}
