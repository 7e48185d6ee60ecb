/** Stands between the core and an author's code: checks its shape, and words its exceptions. */
import * as z from 'zod/mini';
import { DrawlistError, type ErrorCode } from '../../errors.js';
import { custom, options, parse } from '../../schema.js';
import type { AnyDevice } from './interface.js';

export const functionSchema = /* @__PURE__ */ custom<() => unknown>(
  'a function',
  (value) => typeof value === 'function',
);

// prettier-ignore
const REQUIRED = [
  'createBuffer', 'writeBuffer', 'createTexture', 'writeTexture', 'createProgram', 'runPass', 'readPixels',
] as const;
// prettier-ignore
const OPTIONAL = [
  'copyTexture', 'generateMipmaps', 'size', 'resize', 'present', 'finish',
  'destroyBuffer', 'destroyTexture', 'destroyProgram', 'destroy',
] as const;

type Method = (typeof REQUIRED)[number] | (typeof OPTIONAL)[number];

/** An object literal may have no other key, so that a misspelt method is found. A class may have fields. */
export function checkDevice(device: AnyDevice, place: string): void {
  const shape = {
    capabilities: z.optional(z.unknown()),
    renderer: z.optional(z.string()),
    ...Object.fromEntries(REQUIRED.map((name) => [name, functionSchema])),
    ...Object.fromEntries(OPTIONAL.map((name) => [name, z.optional(functionSchema)])),
  };
  const isLiteral = device?.constructor === Object;
  parse(isLiteral ? options(shape) : z.object(shape), device, `${place} > the result of start`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An author's own `DrawlistError` stays as it is. */
export function toDrawlistError(error: unknown, code: ErrorCode, what: string): DrawlistError {
  if (error instanceof DrawlistError) return error;
  return new DrawlistError(code, `${what}: ${messageOf(error)}`, { cause: error });
}

/**
 * The same device, whose methods throw only `DrawlistError`s. Freeing comes in the middle of the
 * core's bookkeeping, which must go on, so its errors go to `report`.
 */
export function guarded(
  device: AnyDevice,
  type: string,
  report: (error: DrawlistError) => void,
): AnyDevice {
  const guard = (name: Method): ((...args: unknown[]) => unknown) => {
    const fail = (thrown: unknown): void => {
      const code = name === 'createProgram' ? 'shader-driver' : 'device';
      const error = toDrawlistError(thrown, code, `${name} of the backend "${type}" failed`);
      if (!/^destroy./.test(name)) throw error;
      report(error);
    };
    const mayWait = name === 'readPixels' || name === 'finish';
    return (...args) => {
      try {
        const result = Reflect.apply(device[name] as () => unknown, device, args);
        return mayWait ? Promise.resolve(result).catch(fail) : result;
      } catch (error) {
        return fail(error);
      }
    };
  };
  const present = [...REQUIRED, ...OPTIONAL].filter((name) => device[name]);
  return Object.fromEntries(present.map((name) => [name, guard(name)])) as unknown as AnyDevice;
}
