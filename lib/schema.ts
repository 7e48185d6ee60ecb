/** Checks input against a zod schema, and words what zod finds as an error that says the fix. */
import * as z from 'zod/mini';
import { DrawlistError } from './errors.js';
import { oneOf, plural, show, suggest } from './wording.js';

type Issue = z.core.$ZodIssue;

/** An object schema that refuses unknown keys, and suggests the key that was meant. */
export function options<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
): z.ZodMiniObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== 'unrecognized_keys') return undefined;
      const [key] = issue.keys;
      return `unknown key ${show(key)}; ${suggest(key, Object.keys(shape))}`;
    },
  });
}

/** Says how to mend a value that a schema refuses, if it knows. */
type Advice = (value: unknown) => string | undefined;

/** A schema from a test. `expected` completes the words "must be". */
export function custom<T>(
  expected: string,
  test: (value: unknown) => boolean,
  advise?: Advice,
): z.ZodMiniCustom<T, T> {
  return z.custom<T>(test, { params: { expected, advise } });
}

const MAX_INT32 = 2 ** 31 - 1;

/** A whole number from `min` to `max`. Without a `max`, one past 32 bits is the error `limit`. */
export function whole(min: number, max = MAX_INT32): z.ZodMiniCustom<number, number> {
  const isOpen = max === MAX_INT32;
  const expected = `a whole number ${isOpen ? `of at least ${min}` : `from ${min} to ${max}`}`;
  return z.custom<number>(
    (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
    { params: { expected, isOpen } },
  );
}

/** True for an object literal, as against an array, a typed array or a class instance. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  // Test runners and frames have an Object.prototype of their own, so identity is not enough.
  return (
    prototype === Object.prototype ||
    prototype === null ||
    Object.getPrototypeOf(prototype) === null
  );
}

/** Values by name, checked later. Unlike zod's own record it keeps a key such as `__proto__`. */
export function byName<T>(): z.ZodMiniCustom<
  Readonly<Record<string, T>>,
  Readonly<Record<string, T>>
> {
  return custom('an object of values by name', isPlainObject);
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  number: 'a finite number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'an array',
  tuple: 'an array',
  object: 'an object',
  record: 'an object',
};

function bound(word: string, limit: number | bigint, origin: string): string {
  if (origin === 'array') return `an array of ${word} ${plural(Number(limit), 'item')}`;
  if (origin === 'string') return `text of ${word} ${plural(Number(limit), 'character')}`;
  return `${word} ${limit}`;
}

function expectation(issue: Issue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return TYPE_WORDS[issue.expected] ?? `a ${issue.expected}`;
    case 'invalid_value':
      return oneOf(issue.values);
    case 'too_small':
      return bound(
        issue.inclusive === false ? 'more than' : 'at least',
        issue.minimum,
        issue.origin,
      );
    case 'too_big':
      return bound(
        issue.inclusive === false ? 'less than' : 'at most',
        issue.maximum,
        issue.origin,
      );
    case 'invalid_union':
      return (
        [...new Set(issue.errors.map(([first]) => expectation(first)))].join(', or ') || undefined
      );
    case 'custom':
      return issue.params?.expected;
    default:
      return undefined;
  }
}

/** A misspelt key explains the missing key beside it, and a union's nearest branch the union. */
function mostTelling(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code !== 'invalid_union') return issue;
  const entered = issue.errors
    .map(mostTelling)
    .find((inner) => inner.path.length > 0 || inner.code === 'unrecognized_keys');
  return entered ? { ...entered, path: [...issue.path, ...entered.path] } : issue;
}

function pathText(path: readonly PropertyKey[]): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return steps.join('').replace(/^\./, '');
}

function valueAt(root: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce(
    (value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key],
    root,
  );
}

/** The parameters of the custom schemas that refused a value, through any unions. */
function paramsOf(issue: Issue): { advise?: Advice; isOpen?: boolean }[] {
  if (issue.code === 'invalid_union') return issue.errors.flatMap(([first]) => paramsOf(first));
  return issue.code === 'custom' && issue.params ? [issue.params] : [];
}

/** Gives the parsed value, or throws `unknown-key`, `invalid-value` or `limit` at `place`. */
export function parse<Schema extends z.ZodMiniType>(
  schema: Schema,
  value: unknown,
  place?: string,
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issue = mostTelling(result.error.issues);
  const path = pathText(issue.path);
  if (issue.code === 'unrecognized_keys') {
    throw new DrawlistError('unknown-key', `${path && `${path}: `}${issue.message}`, { place });
  }
  const name = path || 'the value';
  const got = valueAt(value, issue.path);
  const params = paramsOf(issue);
  if (params.some(({ isOpen }) => isOpen) && Number.isInteger(got) && (got as number) > MAX_INT32) {
    const reason = `${name} is ${got}, but may be at most ${MAX_INT32}; use less, or several parts`;
    throw new DrawlistError('limit', reason, { place });
  }
  const expected = expectation(issue);
  const fault = expected ? `must be ${expected}` : `is not valid (${issue.message})`;
  const fix = params.map(({ advise }) => advise?.(got)).find(Boolean);
  const reason = `${name} ${fault}, got ${show(got)}${fix ? `; ${fix}` : ''}`;
  throw new DrawlistError('invalid-value', reason, { place });
}

export const functionSchema = /* @__PURE__ */ custom(
  'a function',
  (value) => typeof value === 'function',
);

/** An option that is a function. */
export function callback<T>(): z.ZodMiniOptional<z.ZodMiniCustom<T, T>> {
  return z.optional(functionSchema as z.ZodMiniCustom<T, T>);
}
