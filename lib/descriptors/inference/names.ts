/** The names that a shader's uniforms and attributes go by, and the GLSL type behind each. */
import type { Leaf, MembersOf, NameOf, TypeOf } from './values.js';

/** `Type name` for each uniform. */
export type UniformsOf<Declared> = Declared extends `uniform ${infer Variable}` ? Variable : never;

export type UniformName<Declared> = NameOf<UniformsOf<Declared>>;

export type AttributeName<Declared> = Declared extends `in ${string} ${infer Name}` ? Name : never;

type PartPattern<Variable> = Variable extends `${Leaf} ${string}`
  ? never
  : Variable extends `${string}] ${infer Name}`
    ? `${Name}[${string}`
    : `${NameOf<Variable>}.${string}`;

/** Patterns for names such as `lights[0].color`: one for each array, struct and block. */
export type PartName<Declared> = PartPattern<UniformsOf<Declared>>;

type UpTo<Path, Mark extends string> = Path extends `${infer Start}${Mark}${string}` ? Start : Path;

/** The type that a path such as `[0].color` leads to, from a value of `Type`. */
type TypeWithin<Declared, Type, Path> = Path extends ''
  ? Type
  : Type extends `${infer Element}[${string}]`
    ? Path extends `[${number}]${infer Rest}`
      ? TypeWithin<Declared, Element, Rest>
      : never
    : Path extends `.${infer Rest}`
      ? TypeAmong<Declared, MembersOf<Declared, Type & string>, Rest>
      : never;

type TypeAmong<
  Declared,
  Variables,
  Path,
  Root = UpTo<UpTo<Path, '.'>, '['>,
> = Path extends `${Root & string}${infer Rest}`
  ? [TypeOf<Variables, Root>] extends [never]
    ? never
    : TypeWithin<Declared, TypeOf<Variables, Root>, Rest>
  : never;

/** The GLSL type of a uniform or of a part of one. It is `never` if the shader has no such name. */
export type TypeAt<Declared, Name> = TypeAmong<Declared, UniformsOf<Declared>, Name>;
