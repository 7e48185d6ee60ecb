/** The one table of configuration keys: their types, defaults, variables and other names. */
import * as z from 'zod/mini';
import { DrawlistError } from '../../errors.js';
import { parse, whole } from '../../schema.js';
import { nearest, oneOf, show } from '../../wording.js';

/** A value as it is given. `null` is a name without `=` in a file. */
export type RawValue = string | number | boolean | null;

export interface KeyInfo<T = unknown> {
  readonly schema: z.ZodMiniType<T>;
  /** Turns text into the schema's type where it can, and else leaves it for the schema to refuse. */
  readonly read: (text: string) => unknown;
  readonly default: T;
  /** The plain environment variable that sets it. */
  readonly variable?: string;
  /** A `program` without a slash is a name to find on PATH. */
  readonly path?: 'file' | 'program';
  /** Why a project file, which comes with someone else's code, may not set it. */
  readonly notFromProject?: string;
}

type KeyType<T> = Pick<KeyInfo<T>, 'schema' | 'read'>;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const TRUE_WORDS = ['true', 'yes', 'on', '1'];
const FALSE_WORDS = ['false', 'no', 'off', '0', ''];

function numeric(schema: z.ZodMiniType<number>): KeyType<number> {
  const read = (text: string): unknown => {
    // git's suffixes k, m and g are powers of 1024.
    const power = 1 + ['k', 'm', 'g'].indexOf(text.slice(-1).toLowerCase());
    const digits = power === 0 ? text : text.slice(0, -1);
    return DECIMAL.test(digits) ? Number(digits) * 1024 ** power : text;
  };
  return { schema, read };
}

/** One of some words, in any case. git's words for true and false may stand for two of them. */
function choice<const Word extends string>(
  words: readonly Word[],
  booleans?: { true: NoInfer<Word>; false: NoInfer<Word> },
): KeyType<Word> {
  const read = (text: string): unknown => {
    const word = text.toLowerCase();
    if (booleans && TRUE_WORDS.includes(word)) return booleans.true;
    if (booleans && FALSE_WORDS.includes(word)) return booleans.false;
    return words.find((known) => known === word) ?? text;
  };
  return { schema: z.literal(words), read };
}

const boolean: KeyType<boolean> = {
  schema: z.boolean(),
  read: (text) => {
    const word = text.toLowerCase();
    return [...TRUE_WORDS, ...FALSE_WORDS].includes(word) ? TRUE_WORDS.includes(word) : text;
  },
};

const asIs = (text: string): string => text;
const someText: KeyType<string> = { schema: z.string().check(z.minLength(1)), read: asIs };
/** An empty value undoes that of a lower layer. */
const textOrNone: KeyType<string | undefined> = {
  schema: z.optional(z.string()),
  read: (text) => text || undefined,
};

function key<T>(type: KeyType<T>, rest: Omit<KeyInfo<NoInfer<T>>, keyof KeyType<T>>): KeyInfo<T> {
  return { ...type, ...rest };
}

export const KEYS = {
  'core.backend': key(choice(['best', 'webgl', 'webgpu']), {
    default: 'best',
    variable: 'DRAWLIST_BACKEND',
  }),
  'core.color': key(choice(['auto', 'always', 'never'], { true: 'auto', false: 'never' }), {
    default: 'auto',
    variable: 'DRAWLIST_COLOR',
  }),
  'trace.tolerance': key(numeric(z.number().check(z.gte(0))), { default: 0 }),
  'trace.data': key(choice(['full', 'hash']), { default: 'full' }),
  'image.threshold': key(numeric(z.number().check(z.gte(0), z.lte(1))), { default: 0.1 }),
  'image.allowedPixels': key(numeric(whole(0)), { default: 0 }),
  'golden.folder': key(someText, { default: 'golden', path: 'file' }),
  'golden.update': key(choice(['none', 'missing', 'all'], { true: 'all', false: 'none' }), {
    default: 'missing',
    variable: 'DRAWLIST_UPDATE',
  }),
  'webgpu.driver': key(textOrNone, {
    default: undefined,
    variable: 'DRAWLIST_DRIVER',
    path: 'file',
    notFromProject: 'it names a driver to load',
  }),
  'webgpu.software': key(boolean, { default: false, variable: 'DRAWLIST_SOFTWARE' }),
  'webgl.xvfb': key(textOrNone, {
    default: undefined,
    variable: 'DRAWLIST_XVFB',
    path: 'program',
    notFromProject: 'it names a program to run',
  }),
  'debug.file': key(textOrNone, {
    default: undefined,
    variable: 'DRAWLIST_DEBUG_FILE',
    path: 'file',
    notFromProject: 'it names a file to write',
  }),
  'debug.filter': key(textOrNone, { default: undefined, variable: 'DRAWLIST_DEBUG' }),
};

export type ConfigKey = keyof typeof KEYS;
export type ConfigValues = { readonly [Key in ConfigKey]: (typeof KEYS)[Key]['default'] };

export const KEY_NAMES = Object.keys(KEYS) as ConfigKey[];

/** Other names under which a key is still read, with a notice. A renamed key adds a row here. */
const OTHER_NAMES: ReadonlyMap<string, ConfigKey> = new Map([['core.colour', 'core.color']]);

export function isOtherName(name: string): boolean {
  return OTHER_NAMES.has(name.toLowerCase());
}

/** The key with this name or other name, in any case. */
export function findKey(name: string): ConfigKey | undefined {
  const lower = name.toLowerCase();
  return OTHER_NAMES.get(lower) ?? KEY_NAMES.find((known) => known.toLowerCase() === lower);
}

/** Like `findKey`, but an unknown name is a `config` error. */
export function requireKey(name: string): ConfigKey {
  const found = findKey(name);
  if (found) return found;
  const lastPart = (full: string): string | undefined => full.toLowerCase().split('.').at(-1);
  const near =
    nearest(name, KEY_NAMES) ?? KEY_NAMES.find((known) => lastPart(known) === lastPart(name));
  const fix = near ? `did you mean ${show(near)}?` : `use ${oneOf(KEY_NAMES)}`;
  throw new DrawlistError('config', `unknown key ${show(name)}; ${fix}`);
}

/** The typed value, or a `config` error that says what the key takes. */
export function typedValue(name: ConfigKey, raw: RawValue): unknown {
  const { schema, read }: KeyInfo = KEYS[name];
  const takesText = read === asIs || read === textOrNone.read;
  if (takesText && raw === null) {
    throw new DrawlistError('config', `${name} has no value; add = and a value`);
  }
  const text = String(raw ?? true);
  if (text.includes('\0')) {
    throw new DrawlistError(
      'config',
      `${name} holds a NUL character; remove it from ${show(text)}`,
    );
  }
  try {
    return parse(z.object({ [name]: schema }), { [name]: read(takesText ? text : text.trim()) })[
      name
    ];
  } catch (error) {
    throw error instanceof DrawlistError ? new DrawlistError('config', error.reason) : error;
  }
}

/** Whether a variable such as CI is set to something other than a word for false. */
export function isOn(value: string | undefined): boolean {
  return !FALSE_WORDS.includes(value?.toLowerCase() ?? '');
}
