/** Runs code in a Node process of its own, to see how that process lives and ends. */
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

type Variables = Record<string, string | undefined>;

/** Only a hang takes this long. A busy machine can be ten times as slow as a quiet one. */
export const HANG_MS = 15 * 60_000;

/**
 * How a child ended, and what it printed. This rejects if the child hangs, or dies of a signal that
 * the spec did not send, so that no spec goes on to read half of an output.
 */
export async function outcomeOf(child: ChildProcess) {
  const printed = { stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text) => (printed.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text) => (printed.stderr += text));
  let hung = false;
  const timer = setTimeout(() => (hung = child.kill('SIGKILL')), HANG_MS).unref();
  const [code, signal] = await once(child, 'close').finally(() => clearTimeout(timer));
  if (hung || (signal && !child.killed)) {
    const why = hung ? `after ${HANG_MS / 1000} s without ending` : `by ${signal}`;
    throw new Error(`the child process was killed ${why}\n${printed.stdout}${printed.stderr}`);
  }
  return { code, signal, ...printed };
}

/** Starts `node` in the checkout. A variable that is `undefined` is removed. */
export function startNode(args: string[], env: Variables = {}) {
  const child = spawn(process.execPath, args, { cwd: ROOT, env: { ...process.env, ...env } });
  return { child, ended: outcomeOf(child) };
}

/** The JSON that a child printed. If the child failed, the error has its status and its words. */
export function printedJson({ code, stdout, stderr }: Awaited<ReturnType<typeof outcomeOf>>) {
  if (code !== 0)
    throw new Error(`the child process ended with status ${code}\n${stdout}${stderr}`);
  return JSON.parse(stdout);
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

/** Whether `holds` comes true within two minutes. */
export async function eventually(holds: () => boolean) {
  for (let tries = 0; tries < 2400 && !holds(); tries++) await sleep(50);
  return holds();
}
