#!/usr/bin/env node
/** The `drawlist` program: what belongs to the process. `run.ts` has the rest. */
import { Console } from 'node:console';
import { EXIT, printFailure } from './failure.js';
import { run } from './run.js';
import { Terminal } from './terminal.js';

const { stdout, stderr, env } = process;
const args = process.argv.slice(2);
const terminal = new Terminal({ stdout, stderr, env }, args);
let isOutputLost = false;

/** It does not wait for a scene's timers or sockets, which may never end. */
async function exit(status: number): Promise<never> {
  for (const stream of [stdout, stderr]) await new Promise((done) => stream.write('', done));
  await new Promise(setImmediate);
  process.exit(isOutputLost ? EXIT.couldNotRun : status);
}

// A reader such as `head` may leave early. That changes nothing about the answer.
stdout.on('error', ({ code, message }: NodeJS.ErrnoException) => {
  if (code === 'EPIPE' || code === 'ERR_STREAM_DESTROYED' || isOutputLost) return;
  isOutputLost = true;
  terminal.note('error', `cannot write to standard output (${message})`);
});
stderr.on('error', () => {});

// What a scene logs must not end up inside a trace, a picture or JSON.
globalThis.console = new Console(stderr);

// Node's own status for these is 1, which here would mean "differs or invalid".
process.on('uncaughtException', (error) => {
  printFailure(terminal, error);
  void exit(EXIT.couldNotRun);
});

await exit(await run(args, terminal));
