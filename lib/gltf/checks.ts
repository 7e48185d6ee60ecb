/** Checks options and files against zod schemas, and words what is wrong. */
import * as z from 'zod/mini';
import { DrawlistError } from '../index.js';

const MAX_SHOWN = 60;

/** A short description of a value from a caller or a file. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, MAX_SHOWN));
  if (value === undefined) return 'nothing';
  if (value instanceof Promise) return 'a promise, so await it';
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** A schema from a test. `expected` completes the words "must be". */
export function valueThat<T>(
  expected: string,
  test: (value: never) => boolean,
): z.ZodMiniCustom<T, T> {
  return z.custom<T>((value) => test(value as never), { error: expected });
}

export function whole(least: number): z.ZodMiniCustom<number, number> {
  const fits = (value: number): boolean => Number.isSafeInteger(value) && value >= least;
  return valueThat(`a whole number of at least ${least}`, fits);
}

export const positive = valueThat<number>(
  'a number above 0',
  (value: number) => Number.isFinite(value) && value > 0,
);
export const notNegative = valueThat<number>(
  'a number of at least 0',
  (value: number) => Number.isFinite(value) && value >= 0,
);

export function numbers<T extends ArrayLike<number> = ArrayLike<number>>(
  length: number,
): z.ZodMiniCustom<T, T> {
  return valueThat(`${length} finite numbers`, (value: number[]) => {
    const isList = Array.isArray(value) || ArrayBuffer.isView(value);
    return isList && value.length === length && value.every(Number.isFinite);
  });
}

/** An object schema that refuses unknown keys. */
export function options<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
): z.ZodMiniObject<Shape, z.core.$strict> {
  const known = Object.keys(shape).join(', ');
  return z.strictObject(shape, {
    error: ({ code }) => (code === 'unrecognized_keys' ? known : undefined),
  });
}

function expectation(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_value') return `one of ${issue.values.map(shown).join(', ')}`;
  if (issue.code !== 'invalid_type') return undefined;
  const { expected } = issue;
  if (expected === 'number') return 'a finite number';
  return expected === 'array' || expected === 'object' ? `an ${expected}` : `a ${expected}`;
}

/** `meshes[0].primitives`. */
function pathText(path: readonly PropertyKey[]): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return steps.join('').replace(/^\./, '');
}

/** Gives the parsed value, or throws `unknown-key` or `invalid-value` with the path of the fault. */
export function checked<Schema extends z.ZodMiniType>(
  schema: Schema,
  value: unknown,
  place?: string,
): z.output<Schema> {
  const result = schema.safeParse(value, { error: expectation, reportInput: true });
  if (result.success) return result.data;
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = pathText(issue.path);
  if (issue.code === 'unrecognized_keys') {
    const reason = `unknown key ${shown(issue.keys[0])}; the keys are ${issue.message}`;
    throw new DrawlistError('unknown-key', path ? `${path}: ${reason}` : reason, { place });
  }
  const reason = `${path || 'the value'} must be ${issue.message}, got ${shown(issue.input)}`;
  throw new DrawlistError('invalid-value', reason, { place });
}

/** The same error, with `place` in front of the place that it has. */
export function placed(place: string, error: unknown): unknown {
  if (!(error instanceof DrawlistError) || error.place === place) return error;
  const { code, reason, feature, location, cause } = error;
  const fullPlace = error.place ? `${place} > ${error.place}` : place;
  return new DrawlistError(code, reason, { place: fullPlace, feature, location, cause });
}

/** Runs `work`, and gives any `DrawlistError` from it a place. */
export function within<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw placed(place, error);
  }
}
