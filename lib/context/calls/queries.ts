/** Queries. An answer arrives in a later task, as WebGL has it. */
import { query, withQuery } from '../../index.js';
import { call, lifeCycle, object, uint, type Calls } from '../binding/idl.js';
import { GlObject, handleOf } from '../binding/objects.js';
import { GL, nameOf } from '../constants.js';
import type { Scope } from '../drawing/queue.js';
import { checkEnum, invalidEnum, invalidOperation } from '../errors.js';
import type { State } from '../state.js';

/** One stretch from `beginQuery` to `endQuery`. */
interface Measurement {
  result: number;
  isAvailable: boolean;
  /** Why the backend has no answer. */
  error?: unknown;
  readonly reads: Promise<void>[];
}

export class QueryObject extends GlObject {
  static readonly interfaceName = 'WebGLQuery';
  target = 0;
  measurement: Measurement = { result: 0, isAvailable: false, reads: [] };
  #scope: Scope;

  /** For a draw that it counts. A backend answers for one submit, so each submit has a query of its own. */
  scope(): Scope {
    if (this.#scope) return this.#scope;
    const { measurement } = this;
    const { queue, host } = this.gl;
    const own = query({ type: 'occlusion' });
    queue.afterSubmit(() => {
      if (this.measurement === measurement) this.#scope = undefined;
      const read = host.backend.readQuery(own).then(
        (isVisible) => void (measurement.result ||= Number(isVisible ?? 0)),
        (error: unknown) => void (measurement.error = error),
      );
      measurement.reads.push(read);
    });
    return (this.#scope = withQuery(own));
  }

  begin(target: number): void {
    this.target = target;
    this.wasBound = true;
    this.measurement = { result: 0, isAvailable: false, reads: [] };
    this.#scope = undefined;
  }

  end(): void {
    const { measurement } = this;
    this.gl.queue.afterSubmit(async () => {
      await Promise.all(measurement.reads);
      setTimeout(() => (measurement.isAvailable = true));
    });
  }
}

function slotOf(target: number): 'occlusionQuery' | 'primitivesQuery' {
  if (target === GL.TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN) return 'primitivesQuery';
  checkEnum('target', target, [GL.ANY_SAMPLES_PASSED, GL.ANY_SAMPLES_PASSED_CONSERVATIVE]);
  return 'occlusionQuery';
}

function activeQuery(gl: State, target: number): QueryObject | null {
  const active = gl[slotOf(target)];
  return active?.target === target ? active : null;
}

function endQuery(gl: State, target: number): void {
  (activeQuery(gl, target) ?? invalidOperation(`no ${nameOf(target)} query is active`)).end();
  gl[slotOf(target)] = null;
}

const isActive = (gl: State, one: QueryObject): boolean =>
  gl.occlusionQuery === one || gl.primitivesQuery === one;

export const webgl2: Calls = {
  ...lifeCycle('Query', QueryObject, (gl, deleted) => {
    if (isActive(gl, deleted)) endQuery(gl, deleted.target);
  }),
  beginQuery: call([uint, object(QueryObject)], (gl, target, started) => {
    const slot = slotOf(target);
    if (gl[slot]) invalidOperation('a query of this kind is active; end it first');
    if (started.wasBound && started.target !== target)
      invalidOperation(`the query is for ${nameOf(started.target)}`);
    started.begin(target);
    gl[slot] = started;
  }),
  endQuery: call([uint], endQuery),
  getQuery: call([uint, uint], (gl, target, pname) => {
    checkEnum('pname', pname, [GL.CURRENT_QUERY]);
    return handleOf(activeQuery(gl, target));
  }),
  getQueryParameter: call([object(QueryObject), uint], (gl, asked, pname) => {
    if (!asked.wasBound || isActive(gl, asked))
      invalidOperation('the query has not begun and ended');
    const { result, isAvailable, error } = asked.measurement;
    if (pname === GL.QUERY_RESULT_AVAILABLE) return isAvailable;
    if (pname !== GL.QUERY_RESULT) invalidEnum('pname', pname);
    if (isAvailable && error) throw error;
    return isAvailable ? result : 0;
  }),
};
