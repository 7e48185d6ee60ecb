/** The memory of a program's uniforms. */
import type { StageReflection, Texture, UniformValue } from '../../index.js';
import { splitIndex, typeNamed, wordsOf, type GlslType } from './types.js';
import type { Source, UniformValues } from './values.js';

type Declaration = Pick<StageReflection['uniforms'][number], 'name' | 'type' | 'members'>;

/** What GL calls an active uniform: a value of a basic type, or an array of those. */
export interface Leaf {
  /** Without the `[0]` of an array. */
  readonly name: string;
  readonly type: GlslType;
  readonly size: number;
  readonly isArray: boolean;
  readonly root: Uniform;
  /** Its first word in `root`. A sampler's word is its unit. */
  readonly start: number;
  /** For samplers: what the last draw found on their units. */
  readonly textures: Texture[];
}

/** Larger values cost more to copy for each draw than a new scope does. */
const MAX_WORDS_PER_DRAW = 64;

const ids = new WeakMap<Texture, number>();
let lastId = 0;

function idOf(texture: Texture): number {
  if (!ids.has(texture)) ids.set(texture, ++lastId);
  return ids.get(texture) as number;
}

function countWords({ type, members }: Declaration): number {
  const [element, length = 1] = splitIndex(type);
  const inOne = members?.reduce((sum, member) => sum + countWords(member), 0);
  return length * (inOne ?? wordsOf(typeNamed(element)));
}

/** A uniform as the shader declares it, and as drawlist takes it. */
export class Uniform implements Source {
  readonly name: string;
  readonly ints: Int32Array;
  readonly floats: Float32Array;
  readonly leaves: Leaf[] = [];
  read: () => UniformValue;
  readonly isSimple: boolean;
  isPerDraw = false;
  isChanged = false;
  #words = 0;

  constructor(
    declaration: Declaration,
    private readonly values: UniformValues,
  ) {
    this.name = declaration.name;
    this.ints = new Int32Array(countWords(declaration));
    this.floats = new Float32Array(this.ints.buffer);
    this.read = this.#readerOf(declaration.name, declaration);
    const [{ type }] = this.leaves;
    const isFloats = type.scalar === 'float' && !type.sampler;
    const isSingle = this.ints.length === 1 && !this.leaves[0].isArray;
    this.isSimple =
      !declaration.members && (isSingle || (isFloats && this.ints.length <= MAX_WORDS_PER_DRAW));
  }

  readonly key = (): string => {
    const leaves = this.leaves.map(
      ({ name, type, size, textures }) => `${name} ${type.name} ${size} ${textures.map(idOf)}`,
    );
    return `${leaves.join()} ${this.ints.join()}`;
  };

  /** Call it after each change of its words or its textures. */
  changed(): void {
    if (this.isPerDraw) this.values.perDraw[this.name] = this.read();
    else this.values.invalidate(this);
  }

  #readerOf(name: string, { type, members }: Declaration): () => UniformValue {
    const [element, length] = splitIndex(type);
    if (!members) return this.#leafReader(name, typeNamed(element), length);
    const structReader = (path: string): (() => UniformValue) => {
      const fields = members.map(
        (one) => [one.name, this.#readerOf(`${path}.${one.name}`, one)] as const,
      );
      return () => Object.fromEntries(fields.map(([field, read]) => [field, read()]));
    };
    if (length === undefined) return structReader(name);
    const elements = Array.from({ length }, (_, index) => structReader(`${name}[${index}]`));
    return () => elements.map((read) => read());
  }

  #leafReader(name: string, type: GlslType, length: number | undefined): () => UniformValue {
    const [start, size, isArray] = [this.#words, length ?? 1, length !== undefined];
    const textures: Texture[] = [];
    this.leaves.push({ name, type, size, isArray, root: this, start, textures });
    this.#words += size * wordsOf(type);
    if (type.sampler) return () => (isArray ? textures : textures[0]);
    const Class = { float: Float32Array, uint: Uint32Array, int: Int32Array, bool: Int32Array };
    const view = new Class[type.scalar](
      this.ints.buffer as ArrayBuffer,
      start * 4,
      this.#words - start,
    );
    if (isArray || view.length > 1) return () => view;
    return type.scalar === 'bool' ? () => view[0] !== 0 : () => view[0];
  }
}
