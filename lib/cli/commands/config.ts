import { getSetting, setConfig, type FileScope, type Setting } from '../../node/config/index.js';
import type { Answer, Context } from '../context.js';
import { styled, type Terminal } from '../terminal.js';

/** A long path should not push all the origins to the right. */
const MAX_COLUMN = 40;

function toData(setting: Setting): object {
  return { ...setting, value: setting.value ?? null };
}

export function listConfig({ config: { settings, files } }: Context): Answer {
  const entries = settings.map(({ key, value = '' }) => `${key} = ${value}`);
  const width = Math.min(MAX_COLUMN, Math.max(...entries.map(({ length }) => length)));
  return {
    data: { settings: settings.map(toData), files },
    lines: settings.map(({ scope, origin }, index) => [
      entries[index].padEnd(width),
      styled('dim', `  # ${scope === 'default' ? origin : `${scope}: ${origin}`}`),
    ]),
  };
}

export function getConfig({ config }: Context, [name]: string[]): Answer {
  const setting = getSetting(config, name);
  const isUnset = setting.value === undefined;
  return {
    data: toData(setting),
    lines: isUnset ? [] : [[`${setting.value}`]],
    isNegative: isUnset,
  };
}

export function putConfig(
  { host }: Terminal,
  [name, value]: string[],
  { scope = 'project' }: { scope?: FileScope },
): Answer {
  const { key, file } = setConfig(name, value, { scope, env: host.env });
  return { data: { key, value, scope, file }, lines: [[`Set ${key} = ${value} in ${file}`]] };
}
