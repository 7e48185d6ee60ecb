/**
 * Installs what working on drawlist needs and this machine lacks: system packages, then npm
 * packages, then the native build of `gl`. With `--gl8`, also what building gl 8 needs.
 * Only the checkout's own npm scripts call it; it is not part of the published package.
 */
import { spawnSync } from 'node:child_process';
import { isDeepStrictEqual } from 'node:util';
import { npm, ROOT, run } from './commands.mjs';
import { distribution, installSystemPackages, readText } from './system-packages.mjs';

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
const readJson = (path) => JSON.parse(readText(path) || '{}');

function wantedOn(system) {
  const wanted = [...DRIVERS, ...BROWSER[system]];
  if (process.argv.includes('--gl8')) {
    wanted.push(...GL8_BUILD, ...(onPath('python') ? [] : ['python-is-python3']));
  }
  return wanted;
}

function adviseOtherSystems() {
  const programs = process.platform === 'linux' ? ['Xvfb', 'chromium'] : ['chromium'];
  if (programs.every(onPath)) return;
  console.error(
    'setup: install Chromium (on PATH, for the specs), Python 3, make and a C++ compiler, ' +
      'and on Linux also Xvfb, Mesa (OpenGL with GLX) and the Vulkan loader.',
  );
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
if (!distribution()) adviseOtherSystems();
await installSystemPackages({ debian: wantedOn('debian'), ubuntu: wantedOn('ubuntu') });
installNpmPackages();
