/** The values that each GLSL type takes. */
import type { Unnamed } from '../../shaders/inference/index.js';
import type { Buffer } from '../buffer.js';
import type { AnyTexture } from '../dynamic-texture.js';
import type { UniformValue } from '../uniforms/values.js';

/**
 * Takes a `UniformValue`, which may hold anything, by the mark that only it has. The compiler refuses
 * other values for a type that shares no property with them.
 */
export type Unchecked = { readonly [Symbol.species]?: never };

/** The compiler lets `number` pass for an enum, but no literal such as 3. */
declare enum NotKnown {
  Length = -1,
}

type Items<Item, Length> = {
  readonly length: Length | NotKnown;
  readonly [index: number]: Item | Unchecked;
} & {
  /** Makes the compiler count the items of a literal. */
  readonly 0?: Item | Unchecked;
};

/** An array or typed array of `Length` items, or one whose length the compiler does not know. */
export type ArrayOf<Item, Length extends number> = {
  [Key in keyof Items<Item, Length>]: Items<Item, Length>[Key];
};

/** How many numbers the types with each ending hold. */
interface Sizes {
  vec2: 2;
  vec3: 3;
  vec4: 4;
  mat2: 4;
  mat3: 9;
  mat4: 16;
  mat2x2: 4;
  mat2x3: 6;
  mat2x4: 8;
  mat3x2: 6;
  mat3x3: 9;
  mat3x4: 12;
  mat4x2: 8;
  mat4x3: 12;
  mat4x4: 16;
}

type Scalar = 'float' | 'int' | 'uint' | 'bool';
type Numeric = Scalar | keyof Sizes | `${'i' | 'u' | 'b'}vec${2 | 3 | 4}`;
type Sampler = `${'' | 'i' | 'u'}sampler${'2D' | '3D' | 'Cube' | '2DArray'}${'' | 'Shadow'}`;

/** The types that have no parts with names of their own. */
export type Leaf = Numeric | Sampler;

type SizeOf<Type> = Type extends `${'' | 'i' | 'u' | 'b'}${infer Ending extends keyof Sizes}`
  ? Sizes[Ending]
  : 1;

/** A `bool` also takes 0 and 1. */
type ComponentOf<Type> = Type extends `b${string}` ? boolean | number : number;

type Tuple<Length, Items extends 0[] = []> = Items['length'] extends Length
  ? Items
  : Tuple<Length, [...Items, 0]>;

type Product<
  Count,
  Each extends 0[],
  Taken extends 0[] = [],
  All extends 0[] = [],
> = Taken['length'] extends Count
  ? All['length']
  : Product<Count, Each, [...Taken, 0], [...All, ...Each]>;

type Digit = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;

/** How many numbers an array holds. Multiplying is slow, so it is `number` from 100 elements on. */
type FlatLength<Count extends number, Size> = `${Count}` extends `${Digit}${Digit | 0 | ''}`
  ? Product<Count, Tuple<Size>>
  : number;

/** An array of one scalar also takes that scalar alone. One of vectors or matrices may be flat. */
type ArrayValue<Declared, Element, Count extends number> = Unnamed<
  | ArrayOf<ValueOf<Declared, Element>, Count>
  | (Element extends Scalar
      ? 1 extends Count
        ? ComponentOf<Element>
        : never
      : Element extends Numeric
        ? ArrayOf<ComponentOf<Element>, FlatLength<Count, SizeOf<Element>> & number>
        : never)
>;

/** `Type name` for each member of a struct or a block. */
export type MembersOf<
  Declared,
  Type extends string,
> = Declared extends `${'struct' | 'block'} ${Type} { ${infer Member} }` ? Member : never;

export type NameOf<Variable> = Variable extends `${string} ${infer Name}` ? Name : never;

export type TypeOf<Variable, Name> = Variable extends `${infer Type} ${Name & string}`
  ? Type
  : never;

/** Every object has `toString` and its kin, which must not be taken for wrong uniforms. */
export type Inherited<Name> = Name extends keyof typeof Object.prototype
  ? (typeof Object.prototype)[Name]
  : never;

/** Members are optional, since an `#if` may leave some out. */
type StructValue<Declared, Member> = Unnamed<{
  readonly [Name in NameOf<Member>]?:
    ValueOf<Declared, TypeOf<Member, Name>> | Inherited<Name> | Unchecked | undefined;
}>;

type CompoundValue<Declared, Type extends string> = [MembersOf<Declared, Type>] extends [never]
  ? UniformValue
  : | StructValue<Declared, MembersOf<Declared, Type>>
    | (Declared extends `block ${Type} ${string}` ? Buffer : never);

/** What a uniform of a GLSL type takes. Structs and blocks are looked up in `Declared`. */
export type ValueOf<Declared, Type> = Type extends Numeric
  ? (Type extends Scalar ? ComponentOf<Type> : never) | ArrayOf<ComponentOf<Type>, SizeOf<Type>>
  : Type extends Sampler
    ? AnyTexture
    : Type extends `${infer Element}[${infer Count}]`
      ? ArrayValue<
          Declared,
          Element,
          Count extends `${infer Known extends number}` ? Known : number
        >
      : CompoundValue<Declared, Type & string>;
