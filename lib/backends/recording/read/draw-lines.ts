/** A short cut for the lines of draws: what stands before the uniforms is parsed and checked only once. */
import { withUniforms, type DrawRecord } from '../format/draws.js';
import { isUniforms, RECORD_SCHEMAS } from '../format/records.js';
import type { RepeatReader } from '../format/repeats.js';

const START = '{"kind":"draw",';
const UNIFORMS = ',"uniforms":';
const MAX_HEADS = 10_000;

function jsonOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export class DrawLines {
  /** By the text before the uniforms, the record of a draw with none. */
  readonly #heads = new Map<string, DrawRecord>();
  #latestText = '';
  #latest: DrawRecord | undefined;

  /** Undefined for all but a valid draw in the usual layout. The long way then words any fault. */
  read(line: string, repeats: RepeatReader | undefined): DrawRecord | undefined {
    const end = line.indexOf(UNIFORMS);
    if (end < 0 || !line.endsWith('}')) return undefined;
    const head = this.#head(line.slice(0, end));
    const uniforms = head && jsonOrNothing(line.slice(end + UNIFORMS.length, -1));
    repeats?.fillUniforms(uniforms);
    return head && isUniforms(uniforms) ? withUniforms(head, uniforms) : undefined;
  }

  #head(text: string): DrawRecord | undefined {
    if (text === this.#latestText) return this.#latest;
    this.#latestText = text;
    this.#latest = this.#heads.get(text);
    if (this.#latest || !text.startsWith(START)) return this.#latest;
    const checked = RECORD_SCHEMAS.get('draw')?.safeParse(jsonOrNothing(`${text}}`));
    const head = checked?.data as DrawRecord | undefined;
    if (head?.kind !== 'draw') return undefined;
    if (this.#heads.size >= MAX_HEADS) this.#heads.clear();
    this.#heads.set(text, (this.#latest = head));
    return head;
  }
}
