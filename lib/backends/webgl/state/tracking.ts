/** Lets the state cache follow the GL calls of other code. */
import { allEqual, entryOf } from '../../../descriptors/parameters/attachments.js';
import { FIELDS, type FieldName } from '../../../descriptors/parameters/fields.js';
import { parse } from '../../../schema.js';
import { contextSchema, type AnyContext } from '../context/versions.js';
import { indexedCalls, indexedName, maxAttachments } from './indexed.js';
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

type Methods = Record<string, (...args: unknown[]) => unknown>;
type Note = (name: FieldName, value: unknown) => void;

function follow(called: string, given: readonly unknown[], note: Note): void {
  const [method, args] = SHORT_FORMS[called]?.(...given) ?? [called, given];
  for (const { lead, fields } of SETTERS.filter((setter) => setter.method === method)) {
    if (lead !== undefined && args[0] !== lead && args[0] !== FRONT_AND_BACK) continue;
    const values = lead === undefined ? args : args.slice(1);
    const isSpread = fields.length < values.length;
    fields.forEach((name, index) => note(name, fromGl(name, isSpread ? values : values[index])));
  }
}

/** Has `listen` called before a method, and gives a function that ends this. */
function wrap(methods: Methods, name: string, listen: (args: unknown[]) => void): () => void {
  const original = methods[name];
  methods[name] = (...args) => {
    listen(args);
    return original.apply(methods, args);
  };
  return () => (methods[name] = original);
}

/** Follows the calls that set one attachment. */
function wrapIndexed(gl: AnyContext, cache: StateCache, names: readonly string[]): (() => void)[] {
  const calls = indexedCalls(gl);
  if (!calls) return [];
  const length = maxAttachments(gl);
  const noteAt =
    (index: unknown): Note =>
    (name, value) => {
      if (!FIELDS[name].isPerAttachment) return;
      const before = cache.get(name);
      const entries = Array.from({ length }, (_, at) =>
        at === index ? value : entryOf(name, before, at),
      );
      cache.note(name, allEqual(entries) ? entries[0] : entries);
    };
  return names
    .filter((name) => indexedName(name) in calls)
    .map((name) =>
      wrap(calls, indexedName(name), (args) => {
        const at = name === 'enable' || name === 'disable' ? 1 : 0;
        follow(name, args.toSpliced(at, 1), noteAt(args[at]));
      }),
    );
}

/**
 * Wraps the context's state-setting methods, so that the cache stays right when other code calls
 * them, and a backend that shares the context need not ask it. Gives a function that ends this.
 */
export function trackParameters(gl: AnyContext): () => void {
  const cache = stateOf(parse(contextSchema, gl, 'trackParameters'));
  if (cache.isTracked) return () => {};
  const names = [...new Set([...SETTERS.map(({ method }) => method), ...Object.keys(SHORT_FORMS)])];
  const note: Note = (name, value) => cache.note(name, value);
  const unwraps = [
    ...names.map((name) =>
      wrap(gl as unknown as Methods, name, (args) => follow(name, args, note)),
    ),
    ...wrapIndexed(gl, cache, names),
  ];
  cache.forget();
  cache.isTracked = true;
  return () => {
    for (const unwrap of unwraps.splice(0)) {
      unwrap();
      cache.isTracked = false;
    }
  };
}
