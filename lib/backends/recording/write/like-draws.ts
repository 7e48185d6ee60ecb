/**
 * The JSON of draws that differ only in their uniforms. It is the text that `JSON.stringify` gives,
 * but the rest of the record is worked out once.
 */
import { toUtf8 } from '../../../utf8.js';
import { differsOnlyInUniforms, type DrawRecord } from '../format/draws.js';
import { writtenBy } from '../format/json-bytes.js';

/** What stands before each value. The first holds all of the record but its uniforms. */
function openingsOf(record: DrawRecord, names: readonly string[]): Uint8Array[] {
  const { uniforms: _uniforms, ...others } = record;
  const head = `${JSON.stringify(others).slice(0, -1)},"uniforms":{`;
  return names.map((name, at) => toUtf8(`${at ? ',' : head}${JSON.stringify(name)}:`));
}

function hasJust(names: readonly string[], { uniforms }: DrawRecord): boolean {
  let at = 0;
  for (const name in uniforms) if (name !== names[at++]) return false;
  return at === names.length;
}

/** The lines of the draws, or undefined if they differ in more than the values of their uniforms. */
export function linesOfLikeDraws(draws: readonly DrawRecord[]): string | undefined {
  const [first] = draws;
  const names = Object.keys(first.uniforms ?? {});
  if (names.length === 0 || Object.keys(first).at(-1) !== 'uniforms') return undefined;
  if (!draws.every((draw) => differsOnlyInUniforms(draw, first) && hasJust(names, draw)))
    return undefined;
  const openings = openingsOf(first, names);
  return writtenBy((json) => {
    for (let index = 0; index < draws.length; index++) {
      const { uniforms } = draws[index];
      let at = 0;
      for (const name in uniforms) {
        json.append(openings[at++]);
        json.value(uniforms[name]);
      }
      json.ascii(index + 1 < draws.length ? '}}\n' : '}}');
    }
  });
}
