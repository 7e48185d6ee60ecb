/** How a value carries its shader's declarations. The marks exist only for the compiler. */
import type { IfStrict } from './strictness.js';

/**
 * The mark by default. It must change nothing but what the editor shows: `keyof` and spreads skip a
 * protected member, and `object` lets any two marks pass for each other.
 */
export declare class Hint<Declared> {
  protected readonly '~hint'?: { readonly of: Declared } | object;
}

/** With strict types, the mark of a plain descriptor, which may declare anything. */
export type MayDeclare = IfStrict<{ readonly '~declared'?: string }, {}>;

export interface Declares<Declared> {
  readonly '~declared': Declared;
}

export interface Reassigned {
  readonly '~reassigned'?: never;
}

/**
 * A shader, module, model or transform whose uniforms and attributes the compiler knows, as in
 * `Typed<Model, 'uniform vec4 color' | 'in vec3 position'>`. It fits wherever the plain type does.
 * Any value of the plain type may be assigned to it.
 */
// `Reassigned` takes any value, and an assignment narrows a variable to it, and so to the loose types.
export type Typed<Plain, Declared extends string> = Plain &
  IfStrict<Declares<Declared> | Reassigned, Hint<Declared>>;

type MarksOf<Value> =
  Value extends Declares<infer Declared extends string>
    ? Declared
    : keyof Reassigned extends keyof Value
      ? never
      : string;

/** The declarations of a value, which are `string` unless it is `Typed`. */
export type DeclaredIn<Value> = IfStrict<
  [Extract<Value, Declares<string>>] extends [never] ? string : MarksOf<Value>,
  Value extends Hint<infer Declared extends string> ? Declared : string
>;

/** The plain type, if the reader was unsure. */
export type TypedIfSure<Plain, Declared extends string> = string extends Declared
  ? Plain
  : Typed<Plain, NoInfer<Declared>>;

/**
 * A parameter of the type `Wanted`, from whose argument the compiler also infers `Seen`, by the
 * pattern `Shape`. Unlike a parameter of the type `Seen`, it still refuses unknown keys.
 */
export type Inferring<Seen, Wanted, Shape = Seen> = [Seen] extends [never] ? Shape : Wanted;

/** The same for a builder's options, which are `Wanted` also within a user's function of the builder's type. */
export type Reading<Seen, Wanted> = Wanted | Inferring<Seen, never, Seen & Wanted>;

/**
 * The same type. Errors and editors show what it holds, and not the alias that computed it. The
 * compiler also spends no time within it while its arguments are still being inferred.
 */
export type Unnamed<Type> = [Type] extends [infer Same] ? Same : never;
