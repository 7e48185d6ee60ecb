/**
 * WebGL contexts for worker threads. headless-gl loads into one thread of a process only, and takes
 * its display from the process's environment, which a worker cannot set. So each worker gets a child
 * process that holds its contexts, and objects that stand in for them.
 *
 *     stand-ins -> channel -> relay (a thread) -> server (a process) -> headless-gl
 */
import { isTypedArray, type TypedArray } from '../../descriptors/data.js';
import type { HeadlessContext, HeadlessContextOptions } from '../webgl-context.js';
import { Channel } from './channel.js';
import { isReference, type Description } from './protocol.js';

/** The methods that give a result, or that wait. */
const ANSWERS = /^(get|is|check|create|read|finish)/;

const collected = new FinalizationRegistry<() => void>((drop) => drop());

/** The caller may change an array before a call that waits is sent, and a view would bring its whole buffer. */
function toWire(value: unknown): unknown {
  if (isReference(value)) return { remote: value.remote };
  if (isTypedArray(value)) return Uint8Array.prototype.slice.call(value);
  return Array.isArray(value) ? [...value] : value;
}

function methodOf(channel: Channel, target: number, name: string): (...args: never[]) => unknown {
  const answers = ANSWERS.test(name);
  return (...given: unknown[]) => {
    const args = given.map(toWire);
    if (!answers)
      return channel.post([target, name, args], args.find(isTypedArray)?.byteLength ?? 0);
    const result = channel.call([target, name, args]);
    if (name === 'readPixels') return (given.at(-1) as TypedArray).set(result as TypedArray);
    return isReference(result) ? standIn(channel, result as Description) : result;
  };
}

function dropper(channel: Channel, id: number): () => void {
  return () => channel.drop(id);
}

function standIn(channel: Channel, { remote, fields, methods }: Description): object {
  const entries = methods.map((name) => [name, methodOf(channel, remote, name)]);
  const object = { ...fields, ...Object.fromEntries(entries), remote };
  collected.register(object, dropper(channel, remote));
  return object;
}

let latest: Promise<Channel> | undefined;

/** The thread's channel, or a new one if its server has ended or never started. */
async function liveChannel(before: typeof latest): Promise<Channel> {
  const channel = await before?.catch(() => undefined);
  return channel?.isAlive() ? channel : Channel.open();
}

/** As `createHeadlessContext`, but in the child process of this thread. */
export async function createRemoteContext(
  settings: HeadlessContextOptions,
): Promise<HeadlessContext> {
  const channel = await (latest = liveChannel(latest));
  const description = channel.ask({ kind: 'open', settings }) as Description;
  const destroy = (): void => {
    if (channel.isAlive()) channel.ask({ kind: 'close', context: description.remote });
  };
  return { gl: standIn(channel, description) as WebGLRenderingContext, destroy };
}
