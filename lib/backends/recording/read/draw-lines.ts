/** A short cut for the lines of draws: what stands before the uniforms is parsed and checked only once. */
import { isPlainObject } from '../../../schema.js';
import { withUniforms, type DrawRecord } from '../format/draws.js';
import { isUniforms, RECORD_SCHEMAS } from '../format/records.js';
import type { RepeatReader } from '../format/repeats.js';
import { FlatUniforms } from './flat-uniforms.js';

const START = '{"kind":"draw",';
const UNIFORMS = ',"uniforms":';
const MAX_HEADS = 10_000;

/** What stands before the uniforms. */
interface Head {
  readonly text: string;
  readonly record: DrawRecord;
  uses: number;
  flat: FlatUniforms | undefined;
}

function jsonOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function uniformsIn(line: string, head: Head): unknown {
  const start = head.text.length + UNIFORMS.length;
  const uniforms = head.flat?.read(line, start) ?? jsonOrNothing(line.slice(start, -1));
  if (++head.uses === 2 && isPlainObject(uniforms)) head.flat = new FlatUniforms(uniforms);
  return uniforms;
}

export class DrawLines {
  /** Whether the draw that was read last is like an earlier one in all but its uniforms. */
  isRepeat = false;
  readonly #heads = new Map<string, Head>();
  #latest: Head | undefined;

  /** Undefined for all but a valid draw in the usual layout. The long way then words any fault. */
  read(line: string, repeats: RepeatReader | undefined): DrawRecord | undefined {
    const end = line.indexOf(UNIFORMS);
    const head = end >= 0 && line.endsWith('}') && this.#head(line.slice(0, end));
    if (!head) return undefined;
    this.isRepeat = head.uses > 0;
    const uniforms = uniformsIn(line, head);
    repeats?.fillUniforms(uniforms);
    return isUniforms(uniforms) ? withUniforms(head.record, uniforms) : undefined;
  }

  #head(text: string): Head | undefined {
    if (text !== this.#latest?.text) this.#latest = this.#heads.get(text) ?? this.#newHead(text);
    return this.#latest;
  }

  #newHead(text: string): Head | undefined {
    if (!text.startsWith(START)) return undefined;
    const json = jsonOrNothing(`${text}${UNIFORMS}{}}`);
    const record = RECORD_SCHEMAS.get('draw')?.safeParse(json).data as DrawRecord | undefined;
    if (record?.kind !== 'draw') return undefined;
    if (this.#heads.size >= MAX_HEADS) this.#heads.clear();
    const head = { text, record, uses: 0, flat: undefined };
    this.#heads.set(text, head);
    return head;
  }
}
