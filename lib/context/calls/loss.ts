/** `WEBGL_lose_context`. Engines use it to free a context, and tests to try their recovery. */
import { call, type Calls } from '../binding/idl.js';
import { GL } from '../constants.js';
import { invalidOperation } from '../errors.js';
import { State, type Host } from '../state.js';

/** The contexts whose loss a listener has asked to undo. */
const restorable = new WeakSet<State>();

/** Gives whether a listener has prevented the default. */
function announce({ canvas }: Pick<Host, 'canvas'>, type: string): boolean {
  // An element takes only the events of its own window, which in a test may not be the global one.
  const window = (canvas as Partial<HTMLCanvasElement>).ownerDocument?.defaultView ?? globalThis;
  const event = Object.assign(new window.Event(type, { cancelable: true }), { statusMessage: '' });
  return !canvas.dispatchEvent(event);
}

function loseContext(gl: State): void {
  if (gl.isLost) invalidOperation('the context is lost already');
  gl.queue.endPass();
  gl.drawingBuffer.free();
  gl.isLost = true;
  gl.errors.clear();
  gl.errors.add(GL.CONTEXT_LOST_WEBGL);
  setTimeout(() => {
    if (announce(gl.host, 'webglcontextlost')) restorable.add(gl);
  });
}

function restoreContext(gl: State): void {
  if (!restorable.delete(gl))
    invalidOperation(
      'lose the context first, and prevent the default of its webglcontextlost event',
    );
  setTimeout(() => {
    const host = gl.host as Host;
    host.gl = new State(host);
    host.gl.extensions.set('WEBGL_lose_context', gl.extensions.get('WEBGL_lose_context') as object);
    announce(host, 'webglcontextrestored');
  });
}

export const loss: Calls = {
  loseContext: call([], loseContext),
  restoreContext: call([], restoreContext),
};
