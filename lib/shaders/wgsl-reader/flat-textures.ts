/** A 1d texture is stored as a 2d one of height 1, so its type and the calls on it are changed. */
import type { Edits } from './edits.js';
import type { WgslProgram } from './program.js';
import type { Term } from './tokens.js';

const ONE_DIMENSION = /^texture_(storage_)?1d$/;

/** For each function that takes a coordinate: which argument that is, and the y to give it. */
const COORDINATES = new Map([
  ['textureSample', [2, '0.5']],
  ['textureSampleLevel', [2, '0.5']],
  ['textureLoad', [1, '0']],
  ['textureStore', [1, '0']],
] as const);

export function widenFlatTextures({ details }: WgslProgram, edits: Edits): void {
  const { resolver, variables } = details;
  const { tokens } = resolver.module.cursor;
  const insert = (before: number, text: string): void =>
    edits.replace({ from: before, to: before }, text);
  const isFlat = (type?: Term): boolean => !!type && ONE_DIMENSION.test(resolver.plain(type).text);

  /** The comma or bracket that ends each argument of the call whose first argument is at `from`. */
  function argumentEnds(from: number): number[] {
    const ends = [];
    for (let at = from, depth = 1; depth > 0 && at < tokens.length; at++) {
      const { text } = tokens[at];
      if (text === '(') depth++;
      if (text === ')') depth--;
      if (depth === 0 || (depth === 1 && text === ',')) ends.push(at);
    }
    return ends;
  }

  tokens.forEach(({ text }, at) => {
    if (ONE_DIMENSION.test(text)) edits.replace({ from: at, to: at + 1 }, text.replace('1', '2'));
  });
  for (const { keyword, members, from, to } of resolver.module.declarations.values()) {
    for (let at = from; keyword === 'fn' && at < to - 2; at++) {
      const { text } = tokens[at];
      if (!text.startsWith('texture') || tokens[at + 1].text !== '(') continue;
      const named = [...members, ...variables.map(({ variable }) => variable)];
      if (!isFlat(named.find((one) => one.text === tokens[at + 2].text)?.type)) continue;
      const ends = argumentEnds(at + 2);
      const [index, y] = COORDINATES.get(text as never) ?? [];
      if (index && ends[index]) {
        insert(ends[index - 1] + 1, 'vec2(');
        insert(ends[index], `, ${y})`);
      } else if (text === 'textureDimensions' && ends.length > 0) {
        insert(Math.min(ends[ends.length - 1] + 1, to - 1), '.x ');
      }
    }
  }
}
