/**
 * The time to type-check the example scenes against the built declarations with `drawlist/strict`, as a
 * ratio to the same with the loose types.
 * `npx tsx bench/types.ts <folder>` compares with another built drawlist instead.
 */
import { deepStrictEqual, ok } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { inProcess, ROOT } from './harness/processes.js';
import { ms, processCount, reported, type Result, type Settings } from './harness/result.js';

const MAX_RATIO = 1.5;

/** In place of the reader: every shader gets the loose types. */
const READER = 'dist/shaders/inference/assembly.d.ts';
const NO_READER = `export type TextOptions = {};
  export type DeclaredByModule<Given> = string;
  export type DeclaredByShader<Given, Stated = never> = string;`;

interface Subject {
  /** A built drawlist. */
  readonly folder: string;
  readonly isLoose?: boolean;
}

/** Processor time in milliseconds: of all that `tsc` does, and of its checking alone. */
interface Times {
  readonly whole: number;
  readonly checking: number;
}

function optionsFor(folder: string): ts.CompilerOptions {
  const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const paths = Object.entries<{ types?: string }>(exports).flatMap(([entry, { types }]) =>
    types ? [[`drawlist${entry.slice(1)}`, [join(folder, types)]]] : [],
  );
  return {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    skipLibCheck: true,
    types: [],
    paths: Object.fromEntries(paths),
  };
}

function processorTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export function check({ folder, isLoose }: Subject): Times {
  const options = optionsFor(folder);
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => (isLoose && path.endsWith(READER) ? NO_READER : ts.sys.readFile(path));
  const scenes = ts.sys.readDirectory(join(ROOT, 'examples/scenes'), ['.ts']);
  // An older drawlist has no such entry point.
  const strict = options.paths?.['drawlist/strict'] ?? [];
  ok(folder !== ROOT || strict.length > 0, 'drawlist/strict is missing');
  const files = [...scenes, ...strict, join(ROOT, 'examples/bunny.d.ts')];
  const start = processorTime();
  const program = ts.createProgram(files, options, host);
  ok(!isLoose || program.getSourceFile(join(folder, READER)), `the reader is not in ${READER}`);
  program.getTypeChecker();
  const bound = processorTime();
  const errors = program.getSemanticDiagnostics();
  const end = processorTime();
  deepStrictEqual(ts.formatDiagnostics(errors, host), '');
  return { whole: end - start, checking: end - bound };
}

async function compare(other: Subject, rounds: number): Promise<Result[]> {
  execFileSync(process.execPath, [join(ROOT, 'scripts/build.mjs')], { stdio: 'inherit' });
  const runs: [Times[], Times[]] = [[], []];
  for (let round = 0; round < rounds; round++) {
    for (const [index, subject] of [{ folder: ROOT }, other].entries()) {
      runs[index].push(await inProcess<Times>(new URL(import.meta.url), 'check', subject));
    }
  }
  const [whole, checking] = (['whole', 'checking'] as const).map((part) => {
    const [ours, theirs] = runs.map((times) => Math.min(...times.map((time) => time[part])));
    const ratio = ours / theirs;
    return { ratio, figure: `${ratio.toFixed(2)} times (${ms(ours)} against ${ms(theirs)})` };
  });
  return [
    {
      name: 'type-checking the example scenes',
      figure: whole.figure,
      target: `at most ${MAX_RATIO} times`,
      met: whole.ratio <= MAX_RATIO,
    },
    reported('the same, without reading and binding files', checking.figure),
  ];
}

export function run(settings: Settings): Promise<Result[]> {
  return compare({ folder: ROOT, isLoose: true }, processCount(settings));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  ok(process.argv[2], 'give the folder of another built drawlist');
  console.table(await compare({ folder: resolve(process.argv[2]) }, 3));
}
