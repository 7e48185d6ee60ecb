/** Runs the benchmarks, each in a process of its own, and prints every figure beside its target. */
import { Command, Option } from 'commander';
import { UNLIKE_SCENES } from './contenders/unlike/scene.js';
import { inProcess } from './harness/processes.js';
import { PLACES, type Result, type Settings } from './harness/result.js';

/** The module that exports each benchmark's `run`. */
const MODULES = new Map<string, string>([
  ['draws', 'frames'],
  ['each', 'frames'],
  ['list', 'frames'],
  ['unmerged', 'frames'],
  ['instanced', 'frames'],
  ...UNLIKE_SCENES.map((name) => [name, 'frames'] as const),
  ['scaling', 'scaling'],
  ['transform', 'frames'],
  ['server', 'server'],
  ['size', 'size'],
  ['startup', 'startup'],
  ['shaders', 'shaders'],
  ['trace', 'trace'],
  ['layout', 'layout'],
  ['types', 'types'],
  ['gltf', 'gltf'],
  ['context', 'context'],
]);

async function measure(settings: Settings): Promise<Result[]> {
  const module = new URL(`${MODULES.get(settings.name)}.ts`, import.meta.url);
  const start = performance.now();
  try {
    return await inProcess<Result[]>(module, 'run', settings);
  } catch (error) {
    const figure = (error as Error).message;
    return [{ name: settings.name, figure, target: 'runs', met: false, broken: true }];
  } finally {
    console.error(`${settings.name}: ${((performance.now() - start) / 1000).toFixed(0)} s`);
  }
}

function verdict({ target, met, broken }: Result): string {
  if (broken) return 'FAILED';
  if (!target) return '';
  return met ? 'met' : 'MISSED';
}

function printTable(results: readonly Result[]): void {
  const rows = [
    ['Result', 'Measure', 'Target', 'Figure'],
    ...results.map((row) => [verdict(row), row.name, row.target, row.figure]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows) {
    const cells = row.map((cell, column) => cell.padEnd(widths[column]));
    console.log(cells.join('  ').trimEnd());
  }
  console.log();
}

const known = [...MODULES.keys()];
const program = new Command('npm run bench --')
  .argument('[names...]', `any of: ${known.join(', ')} (default: all)`)
  .option('--quick', 'one short process for each scene, for rough figures')
  .addOption(new Option('--on <place>', 'draw only there').choices(Object.keys(PLACES)))
  .option('--profile', 'in place of timing a scene, profile drawlist; for size, weigh the parts')
  .addHelpText('after', '\nIt exits with 1 if a benchmark fails or the pictures differ.')
  .parse();
const unknown = program.args.find((name) => !MODULES.has(name));
if (unknown) program.error(`error: there is no benchmark "${unknown}"; use ${known.join(', ')}`);

const results: Result[] = [];
for (const name of program.args.length > 0 ? program.args : known) {
  const rows = await measure({ ...program.opts(), name });
  if (rows.length > 0) printTable(rows);
  results.push(...rows);
}
const targets = results.filter((row) => row.target);
if (targets.length > 0)
  console.log(`${targets.filter((row) => row.met).length} of ${targets.length} targets met`);
if (results.some((row) => row.broken)) process.exitCode = 1;
