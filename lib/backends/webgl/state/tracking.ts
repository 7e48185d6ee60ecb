/** Lets the state cache follow the GL calls of other code. */
import { parse } from '../../../schema.js';
import { contextSchema, type AnyContext } from '../context/versions.js';
import { SETTERS } from './setters.js';
import { fromGl, stateOf, type StateCache } from './cache.js';

const FRONT_AND_BACK = 0x0408;

type Call = readonly [method: string, args: readonly unknown[]];

/** Calls that are short for one in the table of setters. */
const SHORT_FORMS: Readonly<Record<string, (...args: unknown[]) => Call>> = {
  enable: (capability) => ['enable', [capability, true]],
  disable: (capability) => ['enable', [capability, false]],
  blendEquation: (mode) => ['blendEquationSeparate', [mode, mode]],
  blendFunc: (...factors) => ['blendFuncSeparate', [...factors, ...factors]],
  stencilFunc: (...args) => ['stencilFuncSeparate', [FRONT_AND_BACK, ...args]],
  stencilOp: (...args) => ['stencilOpSeparate', [FRONT_AND_BACK, ...args]],
  stencilMask: (...args) => ['stencilMaskSeparate', [FRONT_AND_BACK, ...args]],
};

function follow(cache: StateCache, [method, args]: Call): void {
  for (const { lead, fields } of SETTERS.filter((setter) => setter.method === method)) {
    if (lead !== undefined && args[0] !== lead && args[0] !== FRONT_AND_BACK) continue;
    const values = lead === undefined ? args : args.slice(1);
    const isSpread = fields.length < values.length;
    fields.forEach((name, index) =>
      cache.note(name, fromGl(name, isSpread ? values : values[index])),
    );
  }
}

/**
 * Wraps the context's state-setting methods, so that the cache stays right when other code calls
 * them, and a backend that shares the context need not ask it. Gives a function that ends this.
 */
export function trackParameters(gl: AnyContext): () => void {
  const cache = stateOf(parse(contextSchema, gl, 'trackParameters'));
  if (cache.isTracked) return () => {};
  const methods = gl as unknown as Record<string, (...args: unknown[]) => unknown>;
  const names = new Set([...SETTERS.map(({ method }) => method), ...Object.keys(SHORT_FORMS)]);
  const originals = [...names].map((name) => [name, methods[name]] as const);
  for (const [name, original] of originals) {
    methods[name] = (...args) => {
      follow(cache, SHORT_FORMS[name]?.(...args) ?? [name, args]);
      return original.apply(gl, args);
    };
  }
  cache.forget();
  cache.isTracked = true;
  return () => {
    for (const [name, original] of originals.splice(0))
      [methods[name], cache.isTracked] = [original, false];
  };
}
