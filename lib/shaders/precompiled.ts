/** A program that `drawlist/plugin` compiled at build time, and the way back to a `Program`. */
import { DrawlistError } from '../errors.js';
import type { ShaderSources } from './compile.js';
import { builtinTypes } from './front/keywords.js';
import type { ShaderModule } from './modules/module.js';
import { orderModules } from './modules/order.js';
import type { Program } from './program.js';
import { programKey, sharedProgram } from './shared-programs.js';
import type { Source } from './tree.js';

interface StoredSource {
  /** As in `Source`. */
  readonly stage: Source['stage'];
  /** As in `Source`. */
  readonly module?: string;
  /** A number stands for that text of `textsOf`. */
  readonly text: string | number;
}

/** The form is chosen for gzip: the JSON repeats a lot, and what does not repeat is kept apart. */
export interface PrecompiledProgram {
  /** The checksum of the key of the sources that the build saw. */
  readonly checksum: number;
  /** What positions point into. */
  readonly sources: readonly StoredSource[];
  /** The offset of each position in `json`, less that of the one before. */
  readonly offsets: readonly number[];
  /** The program. Each text in it starts with one of the `MARKS`, and so may an array. */
  readonly json: string;
}

/** What JSON cannot say by itself. */
export const MARKS = {
  /** Before a text. */
  text: "'",
  /** Before the name of a built-in type, of which there is only one object. */
  type: ':',
  /** Before the index of a position's source. */
  position: '@',
  /** Before `NaN`, `Infinity` or `-0`. */
  number: '=',
  /** Before the index of a shared object, in the order of their ends. */
  reference: '$',
  /** The first item of an array whose second is an object that others refer to. */
  shared: '&',
  /** The first item of an array whose others make a set. */
  set: '#',
} as const;

/** The texts that the bundle has anyway. */
export function textsOf(sources: ShaderSources, modules: readonly ShaderModule[]): unknown[] {
  return [sources, ...modules].flatMap((part: Partial<ShaderModule>) => [
    part.vertex,
    part.fragment,
    part.source,
  ]);
}

/** The 32-bit FNV-1a hash, over UTF-16 units. */
export function checksumOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < key.length; index++) {
    hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  }
  return hash >>> 0;
}

function revive({ json, offsets, ...stored }: PrecompiledProgram, texts: unknown[]): Program {
  const sources = stored.sources.map(({ text, ...rest }) => ({
    ...rest,
    text: typeof text === 'number' ? texts[text] : text,
  }));
  const shared: unknown[] = [];
  let [offset, positions] = [0, 0];
  const marked: Record<string, (rest: string) => unknown> = {
    [MARKS.text]: (text) => text,
    [MARKS.type]: (name) => builtinTypes().get(name),
    [MARKS.position]: (index) => ({
      source: sources[Number(index)],
      offset: (offset += offsets[positions++]),
    }),
    [MARKS.number]: Number,
    [MARKS.reference]: (index) => shared[Number(index)],
  };
  const read = (value: unknown): unknown => {
    if (typeof value === 'string') return marked[value[0]](value.slice(1));
    if (typeof value !== 'object') return value;
    if (!Array.isArray(value)) {
      return Object.fromEntries(Object.entries(value!).map(([key, part]) => [key, read(part)]));
    }
    if (value[0] === MARKS.set) return new Set(value.slice(1).map(read));
    return value[0] === MARKS.shared ? shared[shared.push(read(value[1])) - 1] : value.map(read);
  };
  return Object.freeze(read(JSON.parse(json)) as Program);
}

/** `precompiled` is undefined if the build saw no GLSL. */
export function loadProgram(sources: ShaderSources, precompiled?: PrecompiledProgram): Program {
  const modules = orderModules(sources.modules ?? []);
  const key = programKey(sources, modules);
  if (checksumOf(key) === precompiled?.checksum) {
    return sharedProgram(key, () => revive(precompiled, textsOf(sources, modules)));
  }
  throw new DrawlistError(
    'invalid-value',
    "its sources are not those that were precompiled, so other code or another plugin has changed them; name its file in the plugin's exclude",
  );
}
