/** Runs pages of Khronos's WebGL 1 suite in child processes. */
import { fork } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { ROOT } from '../../support/child.js';
import type { Subject, Verdict } from './pages.js';

/** A page that has not ended by then has failed. */
const PAGE_MS = 60_000;

export function allPages() {
  const files = readdirSync(`${ROOT}node_modules/gl-conformance/node-test`);
  return files.filter((name) => /_.*\.js$/.test(name)).map((name) => name.slice(0, -3));
}

/** Gives the verdicts up to and with the first page that crashes or hangs. */
function runSome(subject: Subject, pages: string[]) {
  const child = fork(new URL('pages.ts', import.meta.url), [subject, ...pages], {
    execArgv: ['--import', 'tsx'],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const verdicts: Verdict[] = [];
  const watchdog = setTimeout(() => child.kill(), PAGE_MS);
  child.on('message', (verdict: Verdict) => {
    verdicts.push(verdict);
    watchdog.refresh();
  });
  return new Promise<Verdict[]>((resolve) => {
    child.once('close', (code, signal) => {
      clearTimeout(watchdog);
      const page = pages[verdicts.length];
      resolve(page ? [...verdicts, { page, faults: [`ended with ${signal ?? code}`] }] : verdicts);
    });
  });
}

export async function runPages(subject: Subject, pages: string[]) {
  const verdicts: Verdict[] = [];
  while (verdicts.length < pages.length)
    verdicts.push(...(await runSome(subject, pages.slice(verdicts.length))));
  return verdicts;
}
