/** What queries do on a WebGL 2 context that is shared, disturbed or lost. It runs in a page. */
import * as assert from 'uvu/assert';
import { draw, pass, query, withQuery } from 'drawlist';
import { createWebGLBackend } from 'drawlist/webgl';
import { assertRefused, RED, solid } from '../conformance/helpers.js';

const GPU_DISJOINT = 0x8fbb;
const seen = query({ type: 'occlusion' });
const timer = query({ type: 'timer' });
const frame = pass({ timer }, withQuery(seen, draw(solid, { uniforms: { color: RED } })));

function start() {
  const gl = document.createElement('canvas').getContext('webgl2', { stencil: true })!;
  return { gl, backend: createWebGLBackend({ gl, shared: true }) };
}

export async function shared() {
  const { gl, backend } = start();
  gl.beginQuery(gl.ANY_SAMPLES_PASSED_CONSERVATIVE, gl.createQuery());
  await assertRefused(() => backend.submit(frame), 'unsupported', /end it before the submit/);
  backend.submit(pass({ timer }));
  gl.endQuery(gl.ANY_SAMPLES_PASSED_CONSERVATIVE);
  backend.submit(frame);
  assert.is(gl.getQuery(gl.ANY_SAMPLES_PASSED, gl.CURRENT_QUERY), null);
  assert.is(await backend.readQuery(seen), true);
  assert.is(gl.getError(), gl.NO_ERROR);
  backend.destroy();
}

/** No driver can be made to raise the flag, so it is raised here, for one reading as the extension has it. */
export async function disturbed() {
  const { gl, backend } = start();
  const getParameter = gl.getParameter.bind(gl);
  const flags: boolean[] = [];
  gl.getParameter = (name) => (name === GPU_DISJOINT && flags.pop()) || getParameter(name);
  const timed = () => {
    backend.submit(frame);
    return backend.readQuery(timer);
  };
  const inFlight = [timed(), timed()];
  flags.push(true);
  assert.equal(await Promise.all(inFlight), [undefined, undefined]);
  assert.is(await backend.readQuery(seen), true);
  flags.push(true);
  assert.type(await timed(), 'number', 'a disturbance before the pass does no harm');
  backend.destroy();
}

export async function summed() {
  const { gl, backend } = start();
  const nanoseconds: number[] = [];
  const getQueryParameter = gl.getQueryParameter.bind(gl);
  gl.getQueryParameter = (one, name) => {
    const result = getQueryParameter(one, name);
    if (name === gl.QUERY_RESULT) nanoseconds.push(result);
    return result;
  };
  backend.submit([pass({ timer }), pass({}), pass({ timer })]);
  const milliseconds = await backend.readQuery(timer);
  assert.is(nanoseconds.length, 2);
  assert.is(milliseconds, nanoseconds[0] / 1e6 + nanoseconds[1] / 1e6);
  backend.destroy();
}

export async function freed() {
  const { gl, backend } = start();
  const made: WebGLQuery[] = [];
  const createQuery = gl.createQuery.bind(gl);
  gl.createQuery = () => made[made.push(createQuery()) - 1];
  backend.submit(frame);
  await backend.readQuery(seen);
  assert.equal(
    made.map((one) => gl.isQuery(one)),
    [false, false],
  );
  backend.destroy();
}

export async function lost() {
  const { gl, backend } = start();
  backend.submit(frame);
  const underWay = backend.readQuery(seen);
  gl.getExtension('WEBGL_lose_context')!.loseContext();
  await assertRefused(() => underWay, 'context-lost');
  assert.is(await backend.readQuery(seen), undefined);
  backend.submit(frame);
  assert.is(await backend.readQuery(seen), true);
  assert.type(await backend.readQuery(timer), 'number');
  backend.destroy();
}
