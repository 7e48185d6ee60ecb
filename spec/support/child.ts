/** Runs code in a Node process of its own, to see how that process lives and ends. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

type Variables = Record<string, string | undefined>;

/** Starts `node` in the checkout. A variable that is `undefined` is removed. */
export function startNode(args: string[], env: Variables = {}) {
  const child = spawn(process.execPath, args, {
    cwd: ROOT,
    env: { ...process.env, ...env },
    timeout: 120_000,
    killSignal: 'SIGKILL',
  });
  const printed = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (printed.stdout += chunk));
  child.stderr.on('data', (chunk) => (printed.stderr += chunk));
  const ended = once(child, 'close').then(([code, signal]) => ({ code, signal, ...printed }));
  return { child, ended };
}

/** Starts a module given as text. It may import './lib/...' and call `gc()`. */
export function startModule(source: string, env: Variables = {}) {
  return startNode(['--expose-gc', '--import', 'tsx', '--input-type=module', '-e', source], env);
}

/** The outcome of a process that printed these lines and nothing else, and exited by itself. */
export function cleanExit(...lines: string[]) {
  return { code: 0, signal: null, stdout: lines.map((line) => `${line}\n`).join(''), stderr: '' };
}

/** Module text after which importing `name` fails as it does when it is not installed. */
export function hidePackage(name: string) {
  const hook = `export const resolve = (specifier, context, next) =>
    next(specifier === '${name}' ? '${name}-is-not-installed' : specifier, context);`;
  const url = `data:text/javascript,${encodeURIComponent(hook)}`;
  return `(await import('node:module')).register(${JSON.stringify(url)});`;
}

/** Whether a process runs. One that has ended and only waits to be reaped does not. */
export function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc/self') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Whether `holds` comes true within 20 seconds. */
export async function eventually(holds: () => boolean) {
  for (let tries = 0; tries < 400 && !holds(); tries++) await sleep(50);
  return holds();
}
