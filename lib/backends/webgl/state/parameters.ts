/** Render state on a raw context, for code that calls WebGL itself. */
import type { ParametersIn } from '../../../descriptors/inference/index.js';
import { allEqual, entryOf, listedFields } from '../../../descriptors/parameters/attachments.js';
import {
  FIELD_NAMES,
  INITIAL_STATE,
  type FieldName,
  type Rectangle,
} from '../../../descriptors/parameters/fields.js';
import { keyList, readState, type ParameterKeys } from '../../../descriptors/parameters/pure.js';
import { flatten, type RenderParameters } from '../../../descriptors/parameters/settings.js';
import { DrawlistError } from '../../../errors.js';
import { custom, parse } from '../../../schema.js';
import { contextSchema, type AnyContext } from '../context/versions.js';
import { stateOf, type StateCache, type Values } from './cache.js';
import { INDEXED, indexedCalls, maxAttachments } from './indexed.js';

function cacheOf(gl: AnyContext, place: string): StateCache {
  return stateOf(parse(contextSchema, gl, place));
}

/** A list is left only if its entries differ, and is no longer than the context has attachments. */
function withFittedLists(gl: AnyContext, values: Values): Values {
  const fitted: Record<string, unknown> = { ...values };
  for (const name of listedFields(values)) {
    const entries = values[name] as readonly unknown[];
    if (allEqual(entries)) fitted[name] = entries[0];
    else if (indexedCalls(gl)) fitted[name] = entries.slice(0, maxAttachments(gl));
    else {
      const reason = `${name} differs between attachments, which needs WebGL 2 with ${INDEXED}; give one value for all`;
      throw new DrawlistError('unsupported', reason, { feature: 'independent-blend' });
    }
  }
  return fitted;
}

function send(gl: AnyContext, cache: StateCache, values: Values): void {
  const lacking = [...cache.absent].find(
    (name) =>
      name !== 'derivativeHint' && (values[name] ?? INITIAL_STATE[name]) !== INITIAL_STATE[name],
  );
  if (lacking)
    throw new DrawlistError(
      'unsupported',
      `WebGL 1 has no parameter "${lacking}"; WebGL 2 has it`,
      { feature: lacking },
    );
  const whole: Rectangle = [0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight];
  const sent = withFittedLists(gl, values);
  if (sent.viewport === null) sent.viewport = whole;
  if (sent.scissor === null) sent.scissor = whole;
  if (sent.lineWidth !== undefined) {
    const most: number = sent.lineWidth > 1 ? gl.getParameter(gl.ALIASED_LINE_WIDTH_RANGE)[1] : 1;
    sent.lineWidth = Math.max(1, Math.min(sent.lineWidth, most));
  }
  cache.apply(sent);
}

/**
 * The values under `keys`, or all of them: words under names, and GL enums under GL enums.
 * As in GL, blending and `colorMask` are those of the first attachment.
 */
export function getParameters(gl: AnyContext, keys: ParameterKeys = FIELD_NAMES): RenderParameters {
  const cache = cacheOf(gl, 'getParameters');
  return readState((name: FieldName) => entryOf(name, cache.get(name), 0), keyList(keys));
}

/** One value, by its name or its GL enum. The context is asked once, and after that the cache. */
export function getParameter<Key extends keyof RenderParameters>(
  gl: AnyContext,
  key: Key,
): RenderParameters[Key] {
  return getParameters(gl, [key])[key];
}

/** Sets render state, and calls GL only for what changes. */
export function setParameters<Use extends string = 'call'>(
  gl: AnyContext,
  values: ParametersIn<Use>,
): void {
  send(gl, cacheOf(gl, 'setParameters'), flatten(values));
}

/** Sets all render state to the specification's defaults, whatever other code has done. Bindings stay. */
export function resetParameters(gl: AnyContext): void {
  const cache = cacheOf(gl, 'resetParameters');
  if (!cache.isTracked) cache.forget();
  send(gl, cache, INITIAL_STATE);
}

/** Runs `work` under `values`, gives its result, and restores the state, also after an exception. */
export function withParameters<Result, Use extends string = 'call'>(
  gl: AnyContext,
  values: ParametersIn<Use>,
  work: () => Result,
): Result {
  const cache = cacheOf(gl, 'withParameters');
  const fields = flatten(values);
  parse(
    custom('a function', (value) => typeof value === 'function'),
    work,
    'withParameters',
  );
  return cache.restoring(() => {
    send(gl, cache, fields);
    return work();
  });
}
