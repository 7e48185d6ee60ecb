/** Installs Debian or Ubuntu packages that this machine lacks. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline/promises';
import { run } from './commands.mjs';

export const readText = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '');

/** `'ubuntu'` or `'debian'`, also on their descendants. */
export function distribution() {
  const names = readText('/etc/os-release').match(/^ID(_LIKE)?=.*/gm) ?? [];
  return ['ubuntu', 'debian'].find((name) => names.join().includes(name));
}

function missingAmong(wanted) {
  const format = '--showformat=${Package} ${db:Status-Status}\n';
  const { stdout } = spawnSync('dpkg-query', ['--show', format, ...wanted], { encoding: 'utf8' });
  const lines = new Set(stdout?.split('\n'));
  return wanted.filter((name) => !lines.has(`${name} installed`));
}

async function agrees(question) {
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await terminal.question(`${question} [y/N] `).catch(() => '');
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

/** Takes the names for each distribution: `{ debian, ubuntu }`. On other systems it does nothing. */
export async function installSystemPackages(names) {
  const system = distribution();
  if (!system) return;
  const missing = missingAmong(names[system]);
  if (missing.length === 0) return;
  const isRoot = process.getuid() === 0;
  if (!isRoot && !(await agrees(`Install ${missing.join(', ')} with sudo?`))) {
    console.error(`setup: going on without: sudo apt-get install ${missing.join(' ')}`);
    return;
  }
  console.error(`setup: installing ${missing.join(', ')}`);
  const prefix = [...(isRoot ? [] : ['sudo']), 'env', 'DEBIAN_FRONTEND=noninteractive'];
  const apt = [...prefix, 'apt-get', '-qq', '-o', 'DPkg::Lock::Timeout=300'];
  // One broken source fails the update, though the packages may well be had from the others.
  spawnSync(apt[0], [...apt.slice(1), 'update'], { stdio: 'inherit' });
  run(apt[0], [...apt.slice(1), 'install', '-y', '--no-install-recommends', ...missing]);
}
