/** Sets one key in a configuration file, and leaves all else as it is. */
import { dirname } from 'node:path';
import { DrawlistError } from '../../errors.js';
import { oneOf, show } from '../../wording.js';
import { writeAtomic } from '../files.js';
import { findKey, requireKey, type ConfigKey } from './keys.js';
import { objection, valueOf } from './load.js';
import {
  FILE_SCOPES,
  isInProject,
  isProjectScope,
  locate,
  readConfigFile,
  type FileScope,
  type Surroundings,
} from './locations.js';
import { hasMacLineEnds, parseConfig, quoteValue, type Entry } from './syntax.js';

export interface SetOptions extends Surroundings {
  /** The file to change. The default is `'project'`. */
  readonly scope?: FileScope;
}

function lineEndOf(text: string): string {
  if (hasMacLineEnds(text)) return '\r';
  return text.includes('\r\n') ? '\r\n' : '\n';
}

/** The text, ended so that a line added to it stands alone. */
function closed(text: string, last: Entry | undefined, lineEnd: string): string {
  const isOpen = last !== undefined && last.nextLine === undefined;
  // A last backslash joins the next line to its value, so that line has to be an empty one.
  if (isOpen && text.endsWith('\\')) return text + lineEnd + lineEnd;
  return isOpen || !(text === '' || text.endsWith(lineEnd.slice(-1))) ? text + lineEnd : text;
}

function indentOf(text: string, { start }: Entry): string {
  const before =
    text
      .slice(0, start)
      .split(/[\r\n]/)
      .at(-1) ?? '';
  return before.trim() === '' ? before : '\t';
}

/** The text with the key's last entry changed, or else with a new one in the key's section. */
export function withValue(text: string, file: string, key: ConfigKey, value: string): string {
  const [section, name] = key.split('.');
  const assignment = `${name} = ${quoteValue(value)}`;
  const entries = parseConfig(text, file);
  const inSection = entries.filter((entry) => entry.key.replace(/\.[^.]*$/, '.') === `${section}.`);
  const last = entries.findLast((entry) => findKey(entry.key) === key);
  if (last && inSection.includes(last)) {
    return text.slice(0, last.start) + assignment + text.slice(last.end);
  }
  const lineEnd = lineEndOf(text);
  const whole = closed(text, entries.at(-1), lineEnd);
  // After a key that moved here from another section, only the file's end is sure to win.
  const neighbour = last ? undefined : inSection.at(-1);
  if (!neighbour) return `${whole}[${section}]${lineEnd}\t${assignment}${lineEnd}`;
  const at = neighbour.nextLine ?? whole.length;
  return whole.slice(0, at) + indentOf(text, neighbour) + assignment + lineEnd + whole.slice(at);
}

/**
 * Checks a value and writes it, atomically and as UTF-8, keeping comments and layout. A relative
 * path is written as given, so it starts from the file's folder. Gives the key and the file.
 */
export function setConfig(
  name: string,
  value: string,
  options: SetOptions = {},
): { key: ConfigKey; file: string } {
  const { scope = 'project' } = options;
  if (!FILE_SCOPES.includes(scope)) {
    throw new DrawlistError(
      'config',
      `the scope must be ${oneOf(FILE_SCOPES)}, got ${show(scope)}`,
    );
  }
  const locations = locate(options);
  const file = locations.files[scope];
  const key = requireKey(name);
  const typed = valueOf(key, { raw: value, base: dirname(file) }, locations);
  if (isProjectScope(scope)) {
    const why = isInProject(file, locations.root)
      ? objection(key, typed, locations.root)
      : 'the file is a link that leads out of the project';
    if (why !== undefined) {
      const reason = `${key} cannot be set here, as ${why}; set it in the user file`;
      throw new DrawlistError('config', reason, { place: file });
    }
  }
  writeAtomic(file, withValue(readConfigFile(file), file, key, String(value)));
  return { key, file };
}
