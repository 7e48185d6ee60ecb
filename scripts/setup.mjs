/**
 * Installs what working on drawlist needs and this machine lacks: system packages, then npm
 * packages, then the native build of `gl`. Only the checkout's own npm scripts call it.
 *
 *     --npm-only  just the npm packages, which takes no root and no compiler
 *     --gl8       also what building gl 8 needs
 */
import { spawnSync } from 'node:child_process';
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { npm, ROOT, run } from './commands.mjs';
import { distribution, installSystemPackages, readText } from './system-packages.mjs';

const NATIVE = join(ROOT, 'scripts/native');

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
  const isInstalled = ([folder, { version, os, cpu }]) => {
    const installed = readJson(`${folder}/package.json`);
    const mayBeForOtherMachines = os !== undefined || cpu !== undefined;
    if (installed.name === undefined) return mayBeForOtherMachines;
    return installed.version === version;
  };
  return (
    ['dependencies', 'devDependencies'].every(isLocked) && Object.entries(locked).every(isInstalled)
  );
}

function installNpmPackages() {
  if (packagesAreCurrent()) return;
  console.error('setup: installing npm packages');
  // Without scripts, since our own `prepare` would compile dist/, which is not always needed.
  npm(['install', '--no-save', '--ignore-scripts', '--include=dev', '--include=optional']);
  // These two compile nothing: their scripts ready the binaries that they come with.
  npm(['rebuild', 'webgpu', 'esbuild', '--ignore-scripts=false']);
}

/** `gl` is built in a package of its own, and linked into node_modules. */
function installGl() {
  // It also stops loading when Node's major version changes.
  const loading = (path) => ['--eval', `require(${JSON.stringify(path)})`];
  const link = join(ROOT, 'node_modules/gl');
  const built = join(NATIVE, 'node_modules/gl');
  const wanted = readJson(join(NATIVE, 'package.json')).dependencies.gl;
  const isReady = (path) =>
    readJson(join(path, 'package.json')).version === wanted &&
    succeeds(process.execPath, loading(path));

  if (isReady(link)) return;
  if (!isReady(built)) {
    console.error('setup: building gl, which needs Python 3, make and a C++ compiler');
    npm(['ci', '--ignore-scripts=false'], { cwd: NATIVE });
    run(process.execPath, loading(built));
  }
  rmSync(link, { recursive: true, force: true });
  symlinkSync(built, link, 'junction');
}

process.chdir(ROOT);
if (process.argv.includes('--npm-only')) {
  installNpmPackages();
} else {
  if (!distribution()) adviseOtherSystems();
  await installSystemPackages({ debian: wantedOn('debian'), ubuntu: wantedOn('ubuntu') });
  installNpmPackages();
  installGl();
}
