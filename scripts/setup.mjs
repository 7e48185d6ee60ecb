/**
 * Installs what working on drawlist needs and this machine lacks: system packages, then npm
 * packages, then the native build of `gl`. With `--gl8`, also what building gl 8 needs.
 * Only the checkout's own npm scripts call it; it is not part of the published package.
 */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline/promises';
import { isDeepStrictEqual } from 'node:util';
import { npm, ROOT, run } from './commands.mjs';

const DRIVERS = ['xvfb', 'libgl1', 'libglx-mesa0', 'libgl1-mesa-dri', 'libvulkan1'];
const BROWSER = { debian: ['chromium', 'chromium-common'], ubuntu: ['chromium-browser'] };
const GL8_BUILD = [
  'pkg-config',
  'libx11-dev',
  'libxext-dev',
  'libxi-dev',
  'libglu1-mesa-dev',
  'libglew-dev',
];

const succeeds = (command, args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;
const onPath = (program) => succeeds('sh', ['-c', `command -v ${program}`]);
const readText = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '');
const readJson = (path) => JSON.parse(readText(path) || '{}');

/** `'ubuntu'` or `'debian'`, also on their descendants. */
function distribution() {
  const names = readText('/etc/os-release').match(/^ID(_LIKE)?=.*/gm) ?? [];
  return ['ubuntu', 'debian'].find((name) => names.join().includes(name));
}

function missingSystemPackages(system) {
  const wanted = [...DRIVERS, ...BROWSER[system]];
  if (process.argv.includes('--gl8')) {
    wanted.push(...GL8_BUILD, ...(onPath('python') ? [] : ['python-is-python3']));
  }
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

function adviseOtherSystems() {
  const programs = process.platform === 'linux' ? ['Xvfb', 'chromium'] : ['chromium'];
  if (programs.every(onPath)) return;
  console.error(
    'setup: install Chromium (on PATH, for the specs), Python 3, make and a C++ compiler, ' +
      'and on Linux also Xvfb, Mesa (OpenGL with GLX) and the Vulkan loader.',
  );
}

async function installSystemPackages() {
  const system = distribution();
  if (!system) return adviseOtherSystems();
  const missing = missingSystemPackages(system);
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

/** Whether node_modules holds what the lock file lists, and that what package.json asks for. */
function packagesAreCurrent() {
  const manifest = readJson('package.json');
  const { '': lockedManifest, ...locked } = readJson('package-lock.json').packages ?? {};
  const isLocked = (field) => isDeepStrictEqual(manifest[field], lockedManifest?.[field]);
  const isInstalled = ([folder, { version, link, os, cpu }]) => {
    const installed = readJson(`${folder}/package.json`);
    const mayBeForOtherMachines = os !== undefined || cpu !== undefined;
    if (installed.name === undefined) return mayBeForOtherMachines;
    return link || installed.version === version;
  };
  return (
    ['dependencies', 'devDependencies'].every(isLocked) && Object.entries(locked).every(isInstalled)
  );
}

function installNpmPackages() {
  if (!packagesAreCurrent()) {
    console.error('setup: installing npm packages');
    // Without scripts, since npm would hide a failed build of the optional `gl`, and drop it.
    npm(['install', '--no-save', '--ignore-scripts', '--include=dev', '--include=optional']);
  }
  // It also stops loading when Node's major version changes.
  const glLoads = () => succeeds(process.execPath, ['--eval', 'require("gl")']);
  if (glLoads()) return;
  console.error('setup: building gl, which needs Python 3, make and a C++ compiler');
  npm(['rebuild', 'gl', 'webgpu', 'esbuild', '--ignore-scripts=false']);
  if (!glLoads()) run(process.execPath, ['--eval', 'require("gl")']);
}

process.chdir(ROOT);
await installSystemPackages();
installNpmPackages();
