/** The checks of what `createCanvas` and `interceptCanvases` are given. */
import { DrawlistError } from '../index.js';
import type { AnyBackend } from './state.js';

/** What `createCanvas` takes. */
export interface ContextOptions {
  /** Throws each GL error at its call, as a `DrawlistError` with the reason. Default `false`. */
  readonly strict?: boolean;
}

export function checkBackend(given: unknown, place: string): AnyBackend {
  const { submit, resize } = (given ?? {}) as Partial<AnyBackend>;
  if (typeof submit === 'function' && typeof resize === 'function') return given as AnyBackend;
  const fix =
    typeof (given as Partial<Promise<unknown>> | undefined)?.then === 'function'
      ? 'got a promise; await it beforehand'
      : 'such as that of createRecordingBackend()';
  throw new DrawlistError('invalid-value', `a backend is needed, ${fix}`, { place });
}

export function checkOptions(given: ContextOptions, keys: readonly string[], place: string): void {
  if (typeof given !== 'object' || given === null)
    throw new DrawlistError('invalid-value', 'the options must be an object', { place });
  const unknown = Object.keys(given).find((key) => !keys.includes(key));
  if (unknown !== undefined)
    throw new DrawlistError('unknown-key', `unknown key "${unknown}"; use ${keys.join(' or ')}`, {
      place,
    });
  if (given.strict !== undefined && typeof given.strict !== 'boolean')
    throw new DrawlistError('invalid-value', 'strict must be true or false', { place });
}

/** `getContext` takes anything for its attributes. */
export function attributesFrom(given: unknown): WebGLContextAttributes {
  return typeof given === 'object' && given !== null ? given : {};
}
