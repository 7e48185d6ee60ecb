/**
 * A private X server, for headless-gl on a machine without a display.
 *
 * It lives until the process ends, not just until the last context does: headless-gl keeps its X
 * connection for good, and Xlib ends any process whose server goes away.
 */
import { spawn } from 'node:child_process';
import { randomBytes, randomInt } from 'node:crypto';
import { accessSync, constants, mkdtempSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ANY_FAMILY, COOKIE_PROTOCOL } from './display.js';
import { findProgram } from './environment.js';
import { installHint, unavailable } from './peers.js';

/** The environment variables that lead an X client to a private server. */
export type XvfbVariables = Readonly<Record<'DISPLAY' | 'XAUTHORITY', string>>;

const START_TIMEOUT_MS = 30_000;
const ATTEMPTS = 5;
const ARGUMENTS = ['-displayfd', '3', '-nolisten', 'tcp', '-noreset', '-screen', '0', '16x16x24'];

/**
 * The shell waits for the end of its input, which the kernel closes however this process ends,
 * SIGKILL included. Then it ends the server and removes its folder.
 */
const WATCHDOG = `
folder=$1; shift
"$@" </dev/null &
server=$!
exec 2>/dev/null 3>&-
read -r _
kill $server
wait
command -p rm -rf "$folder"`;

/** An Xauthority file with one fresh cookie, which keeps other users off the server. */
function authority(): Buffer {
  const anyFamily = Buffer.alloc(2);
  anyFamily.writeUInt16BE(ANY_FAMILY);
  const any = Buffer.alloc(0);
  const fields = [any, any, Buffer.from(COOKIE_PROTOCOL), randomBytes(16)];
  const counted = fields.flatMap((field) => [Buffer.from([0, field.length]), field]);
  return Buffer.concat([anyFamily, ...counted]);
}

/** Gives the way to the server once it accepts clients, or else what it said. */
function launch(program: string): Promise<XvfbVariables | string> {
  const folder = mkdtempSync(join(tmpdir(), 'drawlist-xvfb-'));
  // A high number stays clear of real displays, also of those that start later.
  const environment = { DISPLAY: `:${randomInt(1000, 59_000)}`, XAUTHORITY: join(folder, 'auth') };
  writeFileSync(environment.XAUTHORITY, authority(), { mode: 0o600 });
  const command = [program, environment.DISPLAY, '-auth', environment.XAUTHORITY, ...ARGUMENTS];
  // Detached, so that a Ctrl-C which the application handles does not take its server away.
  const shell = spawn('/bin/sh', ['-c', WATCHDOG, 'drawlist-xvfb', folder, ...command], {
    detached: true,
    stdio: ['pipe', 'ignore', 'pipe', 'pipe'],
  });
  const [lifeline, , messages, ready] = shell.stdio as unknown as Socket[];

  return new Promise((resolve) => {
    let said = '';
    const settle = (outcome: XvfbVariables | string): void => {
      clearTimeout(timer);
      for (const handle of [shell, lifeline, messages, ready]) handle.unref();
      if (typeof outcome === 'string') lifeline.destroy();
      resolve(outcome);
    };
    const timer = setTimeout(() => settle('it did not answer in time'), START_TIMEOUT_MS);
    shell.once('error', (error) => settle(error.message));
    messages.on('data', (chunk) => (said = `${said}${chunk}`.slice(-400)));
    messages.once('end', () => settle(said.replace(/\(EE\)|\s+/g, ' ').trim() || 'it ended'));
    ready.once('data', () => settle(environment));
  });
}

/** The fix if /tmp is the trouble. Xvfb compiles its keyboard map there, whatever TMPDIR says. */
function readOnlyAdvice(): string | undefined {
  try {
    accessSync('/tmp', constants.W_OK);
    return undefined;
  } catch {
    return (
      'Xvfb needs to write to /tmp itself, whatever TMPDIR says; make it writable ' +
      "(with Docker: --tmpfs /tmp), or use type 'webgpu', which needs no display"
    );
  }
}

/** Starts a server that never keeps Node alive, and that ends when the process does. */
export async function startXvfb(name = 'Xvfb'): Promise<XvfbVariables> {
  const program = findProgram(name);
  const hint = installHint('xvfb');
  if (program === undefined) {
    throw unavailable(`WebGL needs an X display, and there is no program "${name}"; ${hint}`);
  }
  for (let attempt = 1; ; attempt++) {
    let outcome: XvfbVariables | string;
    try {
      outcome = await launch(program);
    } catch (error) {
      const { message } = error as Error;
      const fix = readOnlyAdvice() ?? 'set TMPDIR to a writable folder';
      throw unavailable(`Xvfb cannot start (${message}); ${fix}`, error);
    }
    if (typeof outcome !== 'string') return outcome;
    const numberWasTaken = /already (running|active)/.test(outcome);
    if (!numberWasTaken || attempt === ATTEMPTS) {
      const fix = readOnlyAdvice() ?? hint;
      throw unavailable(`WebGL needs an X display, and ${program} failed (${outcome}); ${fix}`);
    }
  }
}
