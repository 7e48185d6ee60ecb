/** Occlusion queries and timers, on WebGL 2. */
import type { PassStep } from '../../../plan/plan.js';
import { DrawlistError } from '../../../errors.js';
import type { Measurement } from '../../core/device.js';
import type { GlContext } from '../context/gl-context.js';

const TIME_ELAPSED = 0x88bf;
const GPU_DISJOINT = 0x8fbb;

/** How often each context's clock was disturbed. Reading the flag resets it, so all timers share the count. */
const disturbances = new WeakMap<object, number>();

function disturbancesOf({ gl }: GlContext): number {
  const count = (disturbances.get(gl) ?? 0) + (gl.getParameter(GPU_DISJOINT) ? 1 : 0);
  disturbances.set(gl, count);
  return count;
}

/** WebGL runs one query of a kind at a time, and on a shared context other code may have begun one. */
export function checkNoOpenQuery({ gl }: GlContext, { timer, spans }: PassStep): void {
  const targets = [
    ...(timer ? [TIME_ELAPSED] : []),
    ...(spans.length > 0 ? [gl.ANY_SAMPLES_PASSED, gl.ANY_SAMPLES_PASSED_CONSERVATIVE] : []),
  ];
  if (!targets.some((target) => gl.getQuery(target, gl.CURRENT_QUERY))) return;
  const reason =
    'other code has a query of the same kind open on this context; end it before the submit';
  throw new DrawlistError('unsupported', reason, { feature: 'open-query' });
}

/** The queries of one pass. Making it starts the timer. */
export class PassQueries {
  readonly #context: GlContext;
  readonly #spans: WebGLQuery[] = [];
  readonly #timer: WebGLQuery | undefined;
  readonly #disturbances: number = 0;
  #span: number | undefined;

  constructor(context: GlContext, { timer }: PassStep) {
    this.#context = context;
    if (!timer) return;
    this.#disturbances = disturbancesOf(context);
    this.#timer = this.#begin(TIME_ELAPSED);
  }

  /** The draws from here on belong to this span, or to none. */
  enter(span: number | undefined): void {
    if (span === this.#span) return;
    const { gl } = this.#context;
    if (this.#span !== undefined) gl.endQuery(gl.ANY_SAMPLES_PASSED);
    if (span !== undefined) this.#spans.push(this.#begin(gl.ANY_SAMPLES_PASSED));
    this.#span = span;
  }

  /** Ends the queries now, and gives their results once the GPU has them. */
  async end(): Promise<Measurement> {
    const context = this.#context;
    const { gl } = context;
    const timer = this.#timer;
    this.enter(undefined);
    if (timer) gl.endQuery(TIME_ELAPSED);
    gl.flush();
    const all = timer ? [...this.#spans, timer] : this.#spans;
    const isLost = (): boolean => context.isStale || gl.isContextLost();
    for (const query of all) {
      while (!isLost() && !gl.getQueryParameter(query, gl.QUERY_RESULT_AVAILABLE))
        await new Promise((resolve) => setTimeout(resolve));
    }
    if (isLost())
      throw new DrawlistError(
        'context-lost',
        'the context was lost; submit again, and then read again',
      );
    const resultOf = (query: WebGLQuery): number =>
      Number(gl.getQueryParameter(query, gl.QUERY_RESULT));
    const isTimed = timer && disturbancesOf(context) === this.#disturbances;
    const milliseconds = isTimed ? resultOf(timer) / 1e6 : undefined;
    const samples = this.#spans.map(resultOf);
    for (const query of all) gl.deleteQuery(query);
    return { samples, milliseconds };
  }

  #begin(target: number): WebGLQuery {
    const { gl } = this.#context;
    const query = gl.createQuery();
    gl.beginQuery(target, query);
    return query;
  }
}
