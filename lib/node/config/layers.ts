/** Gathers what each layer says, from the weakest to the strongest, not yet checked. */
import { dirname } from 'node:path';
import { DrawlistError } from '../../errors.js';
import { show } from '../../wording.js';
import { isOn, KEY_NAMES, KEYS, type RawValue } from './keys.js';
import { FILE_SCOPES, readConfigFile, type FileScope, type Locations } from './locations.js';
import { parseConfig } from './syntax.js';

export type Scope = 'default' | FileScope | 'environment' | 'flag';

/** Values by key, from a command line or a caller. `undefined` means not given. */
export type Flags = Readonly<Record<string, string | number | boolean | undefined>>;

export interface Statement {
  readonly name: string;
  readonly raw: RawValue;
  readonly scope: Scope;
  readonly origin: string;
  /** The folder that a relative path starts from. */
  readonly base: string;
}

/** The built-in defaults. Two of them follow conventions that every other layer overrides. */
function defaults({ env, root }: Locations): Statement[] {
  const conventions: Readonly<Record<string, false | readonly [string, string]>> = {
    'golden.update': isOn(env.CI) && ['none', 'built in, as CI is set'],
    'core.color': Boolean(env.NO_COLOR) && ['never', 'built in, as NO_COLOR is set'],
  };
  return KEY_NAMES.map((name) => {
    const [raw, origin] = conventions[name] || [KEYS[name].default ?? '', 'built in'];
    return { name, raw, scope: 'default', origin, base: root };
  });
}

function fromFiles({ env, files }: Locations): Statement[] {
  const isRead = (scope: FileScope): boolean =>
    scope !== 'system' || !isOn(env.DRAWLIST_CONFIG_NOSYSTEM);
  return FILE_SCOPES.filter(isRead).flatMap((scope) => {
    const file = files[scope];
    return parseConfig(readConfigFile(file), file).map(({ key, value, line }) => ({
      name: key,
      raw: value,
      scope,
      origin: `${file}:${line}`,
      base: dirname(file),
    }));
  });
}

function fromCountedVariables({ env, cwd }: Locations): Statement[] {
  const count = env.DRAWLIST_CONFIG_COUNT?.trim() || '0';
  const refuse = (reason: string): never => {
    throw new DrawlistError('config', reason, { place: 'DRAWLIST_CONFIG_COUNT' });
  };
  if (!/^\d+$/.test(count)) refuse(`it must be a whole number, got ${show(count)}`);
  const required = (variable: string): string =>
    env[variable] ?? refuse(`it is ${count}, but ${variable} is not set; set it, or count fewer`);
  const statements: Statement[] = [];
  for (let index = 0; index < Number(count); index++) {
    const origin = `DRAWLIST_CONFIG_KEY_${index}`;
    const [name, raw] = [origin, `DRAWLIST_CONFIG_VALUE_${index}`].map(required);
    statements.push({ name, raw, scope: 'environment', origin, base: cwd });
  }
  return statements;
}

function fromPlainVariables({ env, cwd }: Locations): Statement[] {
  return KEY_NAMES.flatMap((name) => {
    const origin = KEYS[name].variable;
    const raw = origin && env[origin];
    return raw ? { name, raw, scope: 'environment', origin, base: cwd } : [];
  });
}

function fromFlags({ cwd }: Locations, flags: Flags): Statement[] {
  return Object.entries(flags).flatMap(([name, raw]) =>
    raw === undefined ? [] : { name, raw, scope: 'flag', origin: 'command line', base: cwd },
  );
}

export function allStatements(locations: Locations, flags: Flags): Statement[] {
  const layers = [defaults, fromFiles, fromCountedVariables, fromPlainVariables, fromFlags];
  return layers.flatMap((layer) => layer(locations, flags));
}
