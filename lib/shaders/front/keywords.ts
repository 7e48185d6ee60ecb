/** The words of GLSL ES, and the dialects that have them. */
import { numeric, samplerType, VOID, type ShaderType } from '../types.js';
import type { Version } from './preprocess.js';

const BOTH = `attribute const uniform varying break continue do for while if else in out inout true
  false lowp mediump highp precision invariant discard return struct switch default`;
const NEW = 'layout centroid flat smooth case';
const RESERVED = `asm class union enum typedef template this goto inline noinline volatile public
  static extern external interface long short double half fixed unsigned superp input output sizeof
  cast namespace using`;
const NEW_RESERVED = `coherent restrict readonly writeonly resource atomic_uint noperspective patch
  sample subroutine common partition active filter`;

let types: Map<string, ShaderType> | undefined;
let words: Map<Version | undefined, ReadonlySet<string>> | undefined;

/** Every type that has a keyword, by that keyword. */
export function builtinTypes(): ReadonlyMap<string, ShaderType> {
  if (types) return types;
  const all: ShaderType[] = [VOID];
  const squares: [string, ShaderType][] = [];
  for (const scalar of ['float', 'int', 'uint', 'bool'] as const) {
    for (const rows of [1, 2, 3, 4]) all.push(numeric(scalar, rows));
  }
  for (const columns of [2, 3, 4]) {
    for (const rows of [2, 3, 4]) all.push(numeric('float', rows, columns));
    squares.push([`mat${columns}x${columns}`, numeric('float', columns, columns)]);
  }
  for (const dimension of ['2d', '3d', 'cube', '2d-array'] as const) {
    for (const scalar of ['float', 'int', 'uint'] as const) {
      all.push(samplerType(dimension, scalar));
    }
    if (dimension !== '3d') all.push(samplerType(dimension, 'float', true));
  }
  types = new Map([...all.map((type) => [type.name, type] as const), ...squares]);
  return types;
}

/** Whether GLSL ES 1.00 has the type of that name. */
export function isOldType(name: string): boolean {
  return /^(void|float|int|bool|[ib]?vec\d|mat\d|sampler(2D|Cube))$/.test(name);
}

/** Whether a word cannot be a name. With no version, only the keywords of both dialects count. */
export function isKeyword(word: string, version: Version | undefined): boolean {
  if (!words) {
    const typeNames = [...builtinTypes().keys()];
    const both = `${BOTH} ${typeNames.filter(isOldType).join(' ')}`;
    const setOf = (text: string): Set<string> => new Set(text.split(/\s+/));
    words = new Map([
      [undefined, setOf(both)],
      [100, setOf(`${both} ${RESERVED} flat packed`)],
      [300, setOf(`${both} ${RESERVED} ${NEW} ${NEW_RESERVED} ${typeNames.join(' ')}`)],
    ]);
  }
  return words.get(version)?.has(word) ?? false;
}
