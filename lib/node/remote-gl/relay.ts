/** The thread that talks to the server, since a thread that waits for an answer cannot also read it. */
import { fork } from 'node:child_process';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import type { Answer, Request } from './protocol.js';

export interface RelayData {
  /** Each request on it gets one answer, and only then does the next come. */
  readonly port: MessagePort;
  /** Its one number turns from 0 to 1 when an answer is there. */
  readonly answered: Int32Array;
}

const { port, answered } = workerData as RelayData;
let ending: Answer | undefined;
let isAsked = false;

function answer(message: Answer): void {
  if (!isAsked) return;
  isAsked = false;
  port.postMessage(message);
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}

function end(how: string): void {
  answer((ending ??= { ended: how }));
}

// Detached, so that a Ctrl-C which the application handles does not take its contexts away.
const server = fork(new URL('server.js', import.meta.url), {
  detached: true,
  execArgv: [],
  serialization: 'advanced',
  stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
});
server.on('message', answer);
server.on('error', ({ message }) => end(message));
server.once('exit', (code, signal) => end(signal ?? `status ${code}`));

port.on('message', (request: Request) => {
  isAsked = true;
  if (ending) answer(ending);
  // If it cannot be sent, the server is ending, and that is the answer.
  else server.send(request, () => {});
});
parentPort?.postMessage('ready');
