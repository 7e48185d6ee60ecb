/** Runs other programs for the scripts. A failure ends the script with that program's status. */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: 'inherit', ...options });
  if (error) console.error(`cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

export function npm(args, options = {}) {
  const quiet = ['--no-audit', '--no-fund'];
  // On Windows npm is a batch file, which only a shell can start.
  run('npm', [...args, ...quiet], { shell: process.platform === 'win32', ...options });
}
