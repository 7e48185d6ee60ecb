/** How a call declares its parameters. Each converts its argument as Web IDL says, or throws a TypeError. */
import { GlError, invalidOperation } from '../errors.js';
import type { State } from '../state.js';
import { targetOf } from './handles.js';
import type { GlObject, ObjectClass } from './objects.js';

export interface Param<T> {
  (value: unknown, gl: State): T;
  readonly isOptional?: true;
}

export interface Call {
  readonly params: readonly Param<unknown>[];
  readonly run: (gl: State, ...args: never[]) => unknown;
}

/** A family of calls, by name. */
export type Calls = Readonly<Record<string, Call>>;

/** What these parameters make of their arguments. */
type Arguments<Params> = {
  -readonly [Index in keyof Params]: Params[Index] extends Param<infer T> ? T : never;
};

export function call<const Params extends readonly Param<unknown>[]>(
  params: Params,
  run: (gl: State, ...args: Arguments<Params>) => unknown,
): Call {
  return { params, run: run as unknown as Call['run'] };
}

/** For a call with overloads: it takes at least `least` arguments, and converts them itself. */
export function overloaded(least: number, run: (gl: State, args: unknown[]) => unknown): Call {
  const params = Array.from({ length: least }, () => anything);
  return { params, run: (gl, ...args) => run(gl, args) };
}

export function convert<const Params extends readonly Param<unknown>[]>(
  gl: State,
  params: Params,
  args: readonly unknown[],
): Arguments<Params> {
  return params.map((param, index) => param(args[index], gl)) as Arguments<Params>;
}

export const anything: Param<unknown> = (value) => value;
export const uint: Param<number> = (value) => (value as number) >>> 0;
export const int: Param<number> = (value) => (value as number) | 0;
export const float: Param<number> = (value) => Math.fround(value as number);
export const bool: Param<boolean> = (value) => Boolean(value);
export const text: Param<string> = (value) => `${value}`;

/** A 64-bit integer, such as an offset in bytes. */
export const long: Param<number> = (value) => {
  const number = Math.trunc(value as number);
  return Number.isFinite(number) ? number + 0 : 0;
};

export function optional<T>(param: Param<T>, fallback: T): Param<T> {
  const converter: Param<T> = (value, gl) => (value === undefined ? fallback : param(value, gl));
  return Object.assign(converter, { isOptional: true as const });
}

export function nullable<T>(param: Param<T>): Param<T | null> {
  return (value, gl) => (value === null || value === undefined ? null : param(value, gl));
}

export function wrongType(expected: string): never {
  throw new TypeError(`an argument is not ${expected}`);
}

export function sequence<T>(item: Param<T>): Param<T[]> {
  return (value, gl) => {
    if (typeof value !== 'object' || !value || !(Symbol.iterator in value)) wrongType('a list');
    return Array.from(value as Iterable<unknown>, (one) => item(one, gl));
  };
}

const floats = sequence((value) => Number(value));

/** A typed array or a list of numbers. Whoever stores them converts them. */
export const numbers: Param<ArrayLike<number>> = (value, gl) =>
  ArrayBuffer.isView(value) && 'length' in value ? (value as Float32Array) : floats(value, gl);

export const view: Param<ArrayBufferView> = (value) =>
  ArrayBuffer.isView(value) ? value : wrongType('a typed array or a DataView');

/** An object of any context, in any state. */
export function anyObject<T extends GlObject>(Class: ObjectClass<T>): Param<T> {
  return (value) => {
    const target = targetOf(value);
    return target instanceof Class ? target : wrongType(`a ${Class.interfaceName}`);
  };
}

/** An object of this context, which may have been deleted. */
export function ownObject<T extends GlObject>(Class: ObjectClass<T>): Param<T> {
  const unwrap = anyObject(Class);
  return (value, gl) => {
    const found = unwrap(value, gl);
    if (found.gl === gl) return found;
    invalidOperation(`the ${Class.interfaceName} is of another context, or from before a loss`);
  };
}

/** An object of this context that can still be used. */
export function object<T extends GlObject>(Class: ObjectClass<T>): Param<T> {
  const unwrap = ownObject(Class);
  return (value, gl) => {
    const found = unwrap(value, gl);
    const code = found.errorOfUse;
    if (code) throw new GlError(code, `the ${Class.interfaceName} has been deleted`);
    return found;
  };
}

/** The calls `createX`, `deleteX` and `isX`. `unbind` takes an object off the points that deletion clears. */
export function lifeCycle<T extends GlObject>(
  name: string,
  Class: ObjectClass<T> & (new (gl: State) => T),
  unbind: (gl: State, deleted: T) => void = () => {},
): Calls {
  return {
    [`create${name}`]: call([], (gl) => new Class(gl).handle),
    ...deletion(name, Class, unbind),
  };
}

export function deletion<T extends GlObject>(
  name: string,
  Class: ObjectClass<T>,
  unbind: (gl: State, deleted: T) => void = () => {},
): Calls {
  return {
    [`delete${name}`]: call([nullable(ownObject(Class))], (gl, deleted) => {
      if (!deleted || deleted.isDeleted) return;
      unbind(gl, deleted);
      deleted.delete();
    }),
    [`is${name}`]: call(
      [nullable(anyObject(Class))],
      (gl, found) => found?.gl === gl && found.wasBound && !found.errorOfUse,
    ),
  };
}
