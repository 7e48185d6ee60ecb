/** Turns a compiled shader into the data that `loadProgram` reads. */
import type { ShaderSources } from '../shaders/compile.js';
import { builtinTypes } from '../shaders/front/keywords.js';
import { orderModules } from '../shaders/modules/order.js';
import { checksumOf, MARKS, textsOf, type PrecompiledProgram } from '../shaders/precompiled.js';
import type { Program } from '../shaders/program.js';
import { programKey } from '../shaders/shared-programs.js';
import type { Position, Source } from '../shaders/tree.js';
import type { ShaderType } from '../shaders/types.js';

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** A token is a position too, and the rest of it is of use only to the parser. */
function isPosition(value: object): value is Position {
  return 'offset' in value && typeof (value as Position).source?.text === 'string';
}

function isBuiltinType(value: object): value is ShaderType {
  return builtinTypes().get((value as ShaderType).name) === value;
}

/** The objects that a program refers to more than once. */
function sharedIn(program: Program): Set<object> {
  const [seen, shared] = [new Set<object>([program]), new Set<object>()];
  for (const object of seen) {
    if (isPosition(object)) continue;
    for (const part of object instanceof Set ? object : Object.values(object)) {
      if (isObject(part)) (seen.has(part) ? shared : seen).add(part);
    }
  }
  return shared;
}

class Writer {
  readonly sources: Source[] = [];
  readonly offsets: number[] = [];
  readonly #indices = new Map<object, number>();
  #lastOffset = 0;

  constructor(private readonly shared: ReadonlySet<object>) {}

  write(value: unknown): unknown {
    if (typeof value === 'string') return MARKS.text + value;
    if (Object.is(value, -0)) return `${MARKS.number}-0`;
    if (typeof value === 'number' && !Number.isFinite(value)) return MARKS.number + value;
    if (!isObject(value)) return value;
    if (isPosition(value)) return this.#position(value);
    if (isBuiltinType(value)) return MARKS.type + value.name;
    if (this.#indices.has(value)) return MARKS.reference + this.#indices.get(value);
    const written = this.#parts(value);
    if (!this.shared.has(value)) return written;
    this.#indices.set(value, this.#indices.size);
    return [MARKS.shared, written];
  }

  #parts(value: object): unknown {
    if (Array.isArray(value)) return value.map((item) => this.write(item));
    if (value instanceof Set) return [MARKS.set, ...Array.from(value, (item) => this.write(item))];
    if (Object.getPrototypeOf(value) !== Object.prototype) {
      throw new TypeError(`a program may not hold a ${value.constructor.name}`);
    }
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, this.write(part)]));
  }

  #position({ source, offset }: Position): string {
    if (!this.sources.includes(source)) this.sources.push(source);
    this.offsets.push(offset - this.#lastOffset);
    this.#lastOffset = offset;
    return MARKS.position + this.sources.indexOf(source);
  }
}

export function storeProgram(program: Program, sources: ShaderSources): PrecompiledProgram {
  const modules = orderModules(sources.modules ?? []);
  const texts = textsOf(sources, modules);
  const writer = new Writer(sharedIn(program));
  const json = JSON.stringify(writer.write(program));
  return {
    checksum: checksumOf(programKey(sources, modules)),
    sources: writer.sources.map((source) =>
      texts.includes(source.text) ? { ...source, text: texts.indexOf(source.text) } : source,
    ),
    offsets: writer.offsets,
    json,
  };
}
