/**
 * Runs the conformance suite, the examples and the browser specs in Firefox and WebKit, which it
 * installs if they are missing. It ends with the line `N passed, N failed`.
 *
 *     [CASES=<pattern>] node scripts/test-browsers.mjs [firefox | webkit] [webgl1 | webgl2 | webgpu]
 */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { ROOT, run } from './commands.mjs';
import { endAll, runAll } from './run-spec.mjs';
import { installSystemPackages } from './system-packages.mjs';

const FOLDER = 'spec/cross-browser/targets';
const TIMEOUT_SECONDS = 1800;
const JOBS = 2;

const DISPLAY = ['xvfb', 'libgl1', 'libegl1', 'libgles2', 'libglx-mesa0', 'libgl1-mesa-dri'];
const PACKAGES = {
  firefox: { debian: ['firefox-esr', 'libvulkan1'], ubuntu: ['firefox', 'libvulkan1'] },
  webkit: { debian: ['webkit2gtk-driver'], ubuntu: ['webkit2gtk-driver'] },
};

const browserOf = (target) => target.split('-')[0];

/** The targets whose names hold every one of `words`. */
function chooseTargets(words) {
  const all = readdirSync(FOLDER).map((file) => basename(file, '.ts'));
  const chosen = all.filter((target) => words.every((word) => target.includes(word)));
  if (chosen.length > 0) return chosen;
  console.error(`no target matches "${words.join(' ')}"; there are ${all.join(', ')}`);
  process.exit(2);
}

/** However the run ends, the browsers end with it, and their profiles are removed. */
function cleanUpOnExit() {
  const folder = mkdtempSync(join(tmpdir(), 'drawlist-browsers-'));
  process.env.TMPDIR = folder;
  process.on('exit', () => {
    endAll();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  }
}

process.chdir(ROOT);
const targets = chooseTargets(process.argv.slice(2));
const browsers = [...new Set(targets.map(browserOf))];
const packagesOn = (system) => [...DISPLAY, ...browsers.flatMap((name) => PACKAGES[name][system])];
run(process.execPath, ['scripts/setup.mjs']);
await installSystemPackages({ debian: packagesOn('debian'), ubuntu: packagesOn('ubuntu') });

cleanUpOnExit();
// WebGPU takes longest, so it starts first.
const ordered = targets.toSorted((a, b) => b.endsWith('webgpu') - a.endsWith('webgpu'));
const files = ordered.map((target) => `${FOLDER}/${target}.ts`);
const results = await runAll(files, JOBS, TIMEOUT_SECONDS);

let [passed, failed] = [0, 0];
for (const result of results) {
  if (result.fault) console.log(`\n===== ${result.file} ${result.fault}\n${result.output}`);
  passed += result.passed;
  failed += result.failed;
}
console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
