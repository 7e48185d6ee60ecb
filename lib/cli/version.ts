import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The folder of the package that this program belongs to. */
export const PACKAGE_FOLDER = fileURLToPath(new URL('../..', import.meta.url));

export function packageVersion(): string {
  return JSON.parse(readFileSync(`${PACKAGE_FOLDER}package.json`, 'utf8')).version;
}
