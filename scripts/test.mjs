/**
 * Runs each spec file in a process of its own, and ends with the line `N passed, N failed`.
 *
 *     node scripts/test.mjs [--all] [--jobs 2] [--timeout 1800] [--folder spec] [part of a path ...]
 *
 * Files named `*.long.spec.ts` run only with `--all`, or when a part of a path chooses them.
 */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT } from './commands.mjs';
import { endAll, runAll } from './run-spec.mjs';

const TIMES = 'node_modules/.cache/drawlist/spec-times.json';

const { values: options, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: {
    all: { type: 'boolean', default: false },
    jobs: { type: 'string', default: '2' },
    // Seconds for one file. This ends a hang, and leaves room for a machine that is busy.
    timeout: { type: 'string', default: '1800' },
    folder: { type: 'string', default: 'spec' },
  },
});

function positive(name) {
  if (Number(options[name]) >= 1) return Number(options[name]);
  console.error(`--${name} must be a number of at least 1, got "${options[name]}"`);
  process.exit(2);
}

function lastTimes() {
  try {
    return JSON.parse(readFileSync(TIMES, 'utf8'));
  } catch {
    return {};
  }
}

function saveTimes(results) {
  const times = Object.fromEntries(results.map(({ file, seconds }) => [file, seconds]));
  mkdirSync(dirname(TIMES), { recursive: true });
  writeFileSync(TIMES, JSON.stringify({ ...lastTimes(), ...times }));
}

function isChosen(file) {
  if (filters.length > 0) return filters.some((part) => file.includes(part));
  return options.all || !file.endsWith('.long.spec.ts');
}

/** Slowest first, so that no long file starts last. Those that need a GPU stack tend to be slow. */
function findSpecs() {
  const times = lastTimes();
  const expected = (file) => times[file] ?? (/conformance|browser|web(gl|gpu)/.test(file) ? 30 : 1);
  return readdirSync(options.folder, { recursive: true })
    .map((name) => join(options.folder, name).replaceAll('\\', '/'))
    .filter((file) => file.endsWith('.spec.ts'))
    .filter(isChosen)
    .sort((a, b) => expected(b) - expected(a) || a.localeCompare(b));
}

process.chdir(ROOT);
process.on('exit', endAll);
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

const files = findSpecs();
const results = await runAll(files, positive('jobs'), positive('timeout'));
if (options.folder === 'spec') saveTimes(results);

for (const { file, fault, output } of results.filter((result) => result.fault)) {
  console.log(`\n===== ${file} ${fault}\n${output.trimEnd()}`);
}
const unmatched = (filters.length > 0 ? filters : ['.spec.ts']).filter(
  (part) => !files.some((file) => file.includes(part)),
);
for (const part of unmatched) console.log(`FAIL no spec file's path holds "${part}"`);

const sum = (field) => results.reduce((total, result) => total + result[field], 0);
const failed = sum('failed') + unmatched.length;
console.log(`\n${sum('passed')} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
