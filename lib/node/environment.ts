/** What the process's environment offers to native libraries. */
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

type Variables = Readonly<Record<string, string | undefined>>;

function assign(variables: Variables): void {
  for (const [name, value] of Object.entries(variables)) {
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  }
}

/**
 * Runs synchronous `work` with these variables set. Drivers take their settings only from the
 * environment, and the application's other child processes must not inherit ours.
 */
export function withEnvironment<T>(variables: Variables, work: () => T): T {
  const before = Object.keys(variables).map((name) => [name, process.env[name]]);
  assign(variables);
  try {
    return work();
  } finally {
    assign(Object.fromEntries(before));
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
