/** A thread's line to its server. GL's calls are synchronous, so a request blocks until its answer. */
import { once } from 'node:events';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { DrawlistError } from '../../errors.js';
import { unavailable } from '../peers.js';
import type { Answer, Call, Request } from './protocol.js';
import type { RelayData } from './relay.js';

/** Calls that need no answer go in batches of about this size. */
const BATCH_BYTES = 2 ** 20;
const BYTES_PER_CALL = 128;

export class Channel {
  readonly #near: RelayData;
  readonly #exit = (): unknown => this.#exchange({ kind: 'exit' });
  /** How the server ended, once that is known. */
  #ending: Answer | undefined;
  #calls: Call[] = [];
  #dropped: number[] = [];
  #bytes = 0;

  private constructor(near: RelayData) {
    this.#near = near;
    // Unless this thread waits for the server's end, the process table keeps its entry.
    process.once('exit', this.#exit);
  }

  /** Starts a server, which never keeps this thread alive, and ends with it. */
  static async open(): Promise<Channel> {
    const { port1, port2 } = new MessageChannel();
    const answered = new Int32Array(new SharedArrayBuffer(4));
    const relay = new Worker(new URL('relay.js', import.meta.url), {
      workerData: { port: port2, answered } satisfies RelayData,
      transferList: [port2],
      execArgv: [],
      // It keeps nothing that it passes on, but V8 would grow its young generation by tens of MiB.
      resourceLimits: { maxYoungGenerationSizeMb: 3 },
    });
    await once(relay, 'message').catch((error: Error) => {
      const reason = `WebGL in a worker thread cannot start its helper (${error.message}); leave drawlist out of the bundle`;
      throw unavailable(reason, error);
    });
    relay.unref();
    return new Channel({ port: port1, answered });
  }

  isAlive(): boolean {
    return 'value' in this.#exchange({ kind: 'calls', calls: [], dropped: [] });
  }

  /** Sends the calls that wait, and then this request. */
  ask(request: Request): unknown {
    if (this.#calls.length > 0) this.#flush();
    return this.#valueOf(request);
  }

  /** Makes a call, and gives its result. */
  call(call: Call): unknown {
    this.#calls.push(call);
    return this.#flush();
  }

  /** Makes a call some time before the next answer. `bytes` is the size of its arrays. */
  post(call: Call, bytes: number): void {
    if (this.#ending) return;
    this.#calls.push(call);
    this.#bytes += BYTES_PER_CALL + bytes;
    if (this.#bytes > BATCH_BYTES) this.#flush();
  }

  /** Lets the server forget an object, after the calls that wait. */
  drop(id: number): void {
    this.#dropped.push(id);
  }

  #flush(): unknown {
    const request = { kind: 'calls', calls: this.#calls, dropped: this.#dropped } as const;
    [this.#calls, this.#dropped, this.#bytes] = [[], [], 0];
    return this.#valueOf(request);
  }

  #valueOf(request: Request): unknown {
    const answer = this.#exchange(request);
    if ('value' in answer) return answer.value;
    if ('code' in answer) throw new DrawlistError(answer.code, answer.reason);
    const reason = `the process that draws for this thread has ended (${answer.ended}); create a new backend`;
    throw new DrawlistError('context-lost', reason);
  }

  #exchange(request: Request): Answer {
    if (this.#ending) return this.#ending;
    const { port, answered } = this.#near;
    Atomics.store(answered, 0, 0);
    port.postMessage(request);
    while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0);
    const answer: Answer = receiveMessageOnPort(port)?.message;
    if ('ended' in answer) {
      this.#ending = answer;
      process.off('exit', this.#exit);
      port.close();
    }
    return answer;
  }
}
