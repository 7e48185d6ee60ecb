/** What the process's environment offers to native libraries. */
import { accessSync, constants, statSync } from 'node:fs';
import { constants as system } from 'node:os';
import { delimiter, resolve } from 'node:path';
import { runInThisContext } from 'node:vm';

type Variables = Readonly<Record<string, string | undefined>>;

/** Keeps a library loaded after it is closed. Node has no name for this flag of Linux. */
const RTLD_NODELETE = 0x1000;

/** Jest gives modules a copy of `process`, whose variables native libraries never see. */
const realProcess: NodeJS.Process = runInThisContext('process');

/** One value for the whole process, also where a test runner loads this module again for each file. */
export function processWide<T extends object>(name: string, initial: T): T {
  const key = Symbol.for(`drawlist.${name}`);
  if (!Object.hasOwn(realProcess, key)) Object.defineProperty(realProcess, key, { value: initial });
  return Reflect.get(realProcess, key);
}

/** What the application has changed in its copy of the environment, if it has a copy. */
function changesInCopy(): Variables {
  const names = Object.keys({ ...realProcess.env, ...process.env });
  const changed = names.filter((name) => process.env[name] !== realProcess.env[name]);
  return Object.fromEntries(changed.map((name) => [name, process.env[name]]));
}

function assign(variables: Variables): void {
  for (const [name, value] of Object.entries(variables)) {
    if (value === undefined) delete realProcess.env[name];
    else realProcess.env[name] = value;
  }
}

/**
 * Runs synchronous `work` with these variables set. Drivers take their settings only from the
 * environment, and the application's other child processes must not inherit ours.
 */
export function withEnvironment<T>(given: Variables, work: () => T): T {
  const variables = { ...changesInCopy(), ...given };
  const before = Object.keys(variables).map((name) => [name, realProcess.env[name]]);
  assign(variables);
  try {
    return work();
  } finally {
    assign(Object.fromEntries(before));
  }
}

/** Loads a shared library for the life of the process, or throws the system's reason. */
export function loadLibrary(path: string): void {
  try {
    realProcess.dlopen({ exports: {} }, path, system.dlopen.RTLD_NOW | RTLD_NODELETE);
  } catch (error) {
    // Node has loaded it by the time it finds that this is no addon.
    if (!/did not self-register/.test((error as Error).message)) throw error;
  }
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The full path of a program that is given by its path, or by a name to look for on PATH. */
export function findProgram(name: string): string | undefined {
  const folders = name.includes('/') ? ['.'] : (process.env.PATH ?? '').split(delimiter);
  return folders
    .filter((folder) => folder !== '')
    .map((folder) => resolve(folder, name))
    .find(isProgram);
}
