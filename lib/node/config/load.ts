/** Checks what the layers say, and lets the strongest win. */
import { join, resolve } from 'node:path';
import { at } from '../../errors.js';
import {
  isOtherName,
  KEY_NAMES,
  KEYS,
  requireKey,
  typedValue,
  type ConfigKey,
  type ConfigValues,
} from './keys.js';
import { allStatements, type Flags, type Scope, type Statement } from './layers.js';
import {
  isInProject,
  isProjectScope,
  locate,
  type Locations,
  type Surroundings,
} from './locations.js';

/** The value of a key, and where it comes from. */
export interface Setting {
  readonly key: ConfigKey;
  /** Typed, and absolute if it is a path. `undefined` when the key is not set. */
  readonly value: ConfigValues[ConfigKey];
  readonly scope: Scope;
  /** `file:line`, a variable's name, `command line`, or text that starts with `built in`. */
  readonly origin: string;
}

export interface Config {
  readonly values: ConfigValues;
  /** Each key once, with the value that won. */
  readonly settings: readonly Setting[];
  /** What the user should hear: a key under another name, or one that was ignored. */
  readonly notices: readonly string[];
  /** The project's folder. */
  readonly root: string;
  readonly files: Locations['files'];
}

export interface LoadOptions extends Surroundings {
  readonly flags?: Flags;
}

/** The typed value of a statement, with a path made absolute. */
export function valueOf(
  key: ConfigKey,
  { raw, base }: Pick<Statement, 'raw' | 'base'>,
  { home }: Locations,
): Setting['value'] {
  const value = typedValue(key, raw) as Setting['value'];
  const { path } = KEYS[key];
  if (path === undefined || typeof value !== 'string') return value;
  if (/^~(\/|$)/.test(value)) return join(home, value.slice(1));
  return path === 'program' && !value.includes('/') ? value : resolve(base, value);
}

/** Why a project file may not give this value, if it may not. */
export function objection(key: ConfigKey, value: unknown, root: string): string | undefined {
  const { notFromProject, path } = KEYS[key];
  if (notFromProject) return notFromProject;
  const leaves = path !== undefined && !isInProject(value as string, root);
  return leaves ? 'it leads out of the project' : undefined;
}

/** Reads all layers. A fault in any of them is a `config` error that names its origin. */
export function loadConfig(options: LoadOptions = {}): Config {
  const locations = locate(options);
  const { root, files } = locations;
  const winners = new Map<ConfigKey, Setting>();
  const notices: string[] = [];
  for (const statement of allStatements(locations, options.flags ?? {})) {
    const { name, scope, origin } = statement;
    at(origin, () => {
      const key = requireKey(name);
      if (isOtherName(name)) notices.push(`${origin}: ${name} is read as ${key}; use that name`);
      const value = valueOf(key, statement, locations);
      const why = isProjectScope(scope) ? objection(key, value, root) : undefined;
      if (why === undefined) winners.set(key, { key, value, scope, origin });
      else notices.push(`${origin}: ${key} is ignored, as ${why}; set it in ${files.user}`);
    });
  }
  const settings = KEY_NAMES.map((key) => winners.get(key) as Setting);
  const values = Object.fromEntries(settings.map(({ key, value }) => [key, value])) as ConfigValues;
  return { values, settings, notices, root, files };
}

/** The setting of a key as a user typed it: in any case, or under another name. */
export function getSetting(config: Config, name: string): Setting {
  return config.settings[KEY_NAMES.indexOf(requireKey(name))];
}
