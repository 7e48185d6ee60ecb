/** Runs each spec file in a process group of its own, and judges it by what uvu printed. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { ROOT } from './commands.mjs';

const SUMMARY = /^ {2}Total: +(\d+)\n {2}Passed: +(\d+)\n {2}Skipped: +(\d+)$/gm;
const MAX_OUTPUT = 2 ** 24;
const DRAIN_MS = 2000;
const HAS_GROUPS = process.platform !== 'win32';

const running = new Set();

function endGroup(child) {
  try {
    process.kill(HAS_GROUPS ? -child.pid : child.pid, 'SIGKILL');
  } catch {
    // Nothing of it is left.
  }
}

/** Ends the specs that are running, and all that they started. */
export function endAll() {
  running.forEach(endGroup);
}

/** `fault` is what went wrong with the file as a whole. It counts as at least one failure. */
function judge({ output, code, signal, timedOutAfter }) {
  const summaries = [...output.matchAll(SUMMARY)];
  const [total, passed, skipped] = summaries[0]?.slice(1).map(Number) ?? [0, 0, 0];
  const faults = [
    [timedOutAfter, `did not end within ${timedOutAfter} s`],
    [signal, `was ended by ${signal}`],
    [summaries.length === 0, `ended with status ${code} before its tests were done, or has none`],
    [summaries.length > 1, 'ran more than once; call every run() after the last top-level await'],
    [skipped > 0, `skipped ${skipped}`],
    [total === 0, 'ran no test'],
    [passed < total && code === 0, 'has a before hook that threw, which uvu does not show'],
    [passed < total, `failed ${total - passed} of ${total}`],
    [code !== 0, `ended with status ${code} after its tests`],
  ];
  const fault = faults.find(([applies]) => applies)?.[1];
  return { passed, failed: fault ? Math.max(1, total - passed + skipped) : 0, fault };
}

async function runSpec(file, timeoutSeconds) {
  const start = performance.now();
  const child = spawn(process.execPath, ['--import', 'tsx', file], {
    cwd: ROOT,
    detached: HAS_GROUPS,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  running.add(child);
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      printed += text;
      if (printed.length > 2 * MAX_OUTPUT) printed = printed.slice(-MAX_OUTPUT);
    });
  }
  let timedOutAfter;
  const timer = setTimeout(() => {
    timedOutAfter = timeoutSeconds;
    endGroup(child);
  }, timeoutSeconds * 1000);

  const closed = new Promise((resolve) => child.once('close', resolve));
  const [code, signal] = await once(child, 'exit');
  clearTimeout(timer);
  endGroup(child);
  running.delete(child);
  // A process that left the group could hold the pipes open for ever.
  await Promise.race([closed, sleep(DRAIN_MS, undefined, { ref: false })]);
  child.stdout.destroy();
  child.stderr.destroy();

  const output = stripVTControlCharacters(printed);
  const seconds = (performance.now() - start) / 1000;
  return { file, output, seconds, ...judge({ output, code, signal, timedOutAfter }) };
}

/** Runs the files in their order, `jobs` at a time, and prints a line for each as it ends. */
export async function runAll(files, jobs, timeoutSeconds) {
  const waiting = [...files];
  const results = [];
  const work = async () => {
    while (waiting.length > 0) {
      const result = await runSpec(waiting.shift(), timeoutSeconds);
      const { file, seconds, passed, fault } = result;
      const time = `${seconds.toFixed(1)} s`.padStart(8);
      console.log(`${fault ? 'FAIL' : 'ok  '}${time}  ${file} (${fault ?? passed})`);
      results.push(result);
    }
  };
  await Promise.all(Array.from({ length: jobs }, work));
  return results;
}
