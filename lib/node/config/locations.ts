/** Where the configuration files are, and how they are read. */
import { existsSync, statSync } from 'node:fs';
import { devNull, homedir } from 'node:os';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { DrawlistError } from '../../errors.js';
import { decodeText } from '../../text.js';
import { onFile, readBytes, realPath } from '../files.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** The files, from the weakest to the strongest. `local` is the project's unversioned file. */
export const FILE_SCOPES = ['system', 'user', 'project', 'local'] as const;
export type FileScope = (typeof FILE_SCOPES)[number];

/** Where the program runs. Both default to those of the process. */
export interface Surroundings {
  readonly cwd?: string;
  readonly env?: Environment;
}

export interface Locations {
  readonly cwd: string;
  readonly env: Environment;
  readonly home: string;
  /** The project's folder. */
  readonly root: string;
  readonly files: Readonly<Record<FileScope, string>>;
}

const PROJECT_FILE = '.drawlistconfig';
const LOCAL_FILE = '.drawlistconfig.local';
const MAX_CONFIG_BYTES = 2 ** 20;

function holds(folder: string, ...names: string[]): boolean {
  return names.some((name) => existsSync(join(folder, name)));
}

/** The folder and those above it, up to the top of its git checkout. */
function ancestors(folder: string): string[] {
  const isTop = dirname(folder) === folder || holds(folder, '.git');
  return isTop ? [folder] : [folder, ...ancestors(dirname(folder))];
}

function projectRoot(cwd: string): string {
  const folders = ancestors(cwd);
  return (
    folders.find((folder) => holds(folder, PROJECT_FILE, LOCAL_FILE)) ??
    folders.find((folder) => holds(folder, 'package.json', '.git')) ??
    cwd
  );
}

export function locate(surroundings: Surroundings): Locations {
  const cwd = resolve(surroundings.cwd ?? '.');
  const { env = process.env } = surroundings;
  const home = env.HOME || homedir();
  const root = projectRoot(cwd);
  // The XDG specification has a relative path ignored.
  const { XDG_CONFIG_HOME = '' } = env;
  const userFolder = isAbsolute(XDG_CONFIG_HOME) ? XDG_CONFIG_HOME : join(home, '.config');
  const files = {
    system: resolve(cwd, env.DRAWLIST_CONFIG_SYSTEM || '/etc/drawlistconfig'),
    user: resolve(cwd, env.DRAWLIST_CONFIG || join(userFolder, 'drawlist', 'config')),
    project: join(root, PROJECT_FILE),
    local: join(root, LOCAL_FILE),
  };
  return { cwd, env, home, root, files };
}

/** A clone can bring the unversioned file along too, so both project files are others' words. */
export function isProjectScope(scope: string): boolean {
  return scope === 'project' || scope === 'local';
}

/** Whether a path, with its links followed, lies in the project and outside git's own folder. */
export function isInProject(path: string, root: string): boolean {
  const way = onFile('read', path, () => relative(realPath(root), realPath(path)));
  const steps = way.toLowerCase().split(sep);
  return !isAbsolute(way) && !steps.includes('..') && !steps.includes('.git');
}

/** The text of a configuration file. One that is not there is empty. */
export function readConfigFile(path: string): string {
  if (path === devNull || !existsSync(path)) return '';
  // Reading a pipe or a terminal could wait for ever.
  if (!onFile('read', path, () => statSync(path).isFile())) {
    throw new DrawlistError('config', 'it is not a plain file; remove or replace it', {
      place: path,
    });
  }
  return decodeText(readBytes(path, MAX_CONFIG_BYTES), path, 'config');
}
