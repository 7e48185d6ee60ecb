/** Makes JavaScript methods of calls: it counts and converts arguments, and catches GL errors. */
import { GlError, toDrawlistError } from '../errors.js';
import type { State } from '../state.js';
import type { Call } from './idl.js';

const FAILED_RESULTS: Readonly<Record<string, number>> = {
  checkFramebufferStatus: 0,
  clientWaitSync: 0x911d,
  getAttribLocation: -1,
  getFragDataLocation: -1,
  getUniformBlockIndex: 0xffffffff,
  getVertexAttribOffset: 0,
};

/** What a call gives after an error, or while the context is lost. */
function failedResultOf(name: string): unknown {
  if (name in FAILED_RESULTS) return FAILED_RESULTS[name];
  if (/^(get|create|fence)/.test(name) && name !== 'getBufferSubData') return null;
  return name.startsWith('is') ? false : undefined;
}

const WORKS_WHILE_LOST = ['getError', 'isContextLost', 'loseContext', 'restoreContext'];
/** These change nothing that a draw checks, or else say so themselves. */
const KEEPS_LAST_DRAW = /^(uniform(Matrix)?\d|draw(Arrays|Elements))/;
const FRAMEBUFFER_UNSUPPORTED = 0x8cdd;

export function methodOf(
  name: string,
  { params, run }: Call,
  stateOf: (receiver: unknown) => State,
): (...args: unknown[]) => unknown {
  const least = params.filter((param) => !param.isOptional).length;
  const failed = failedResultOf(name);
  const whileLost = name === 'checkFramebufferStatus' ? FRAMEBUFFER_UNSUPPORTED : failed;
  const keepsLastDraw = KEEPS_LAST_DRAW.test(name);
  const needsContext = !WORKS_WHILE_LOST.includes(name);

  function method(this: unknown, ...args: unknown[]): unknown {
    const gl = stateOf(this);
    if (args.length < least)
      throw new TypeError(`${name} takes ${least} arguments, got ${args.length}`);
    if (gl.isLost && needsContext) return whileLost;
    if (!keepsLastDraw) gl.lastDraw = undefined;
    try {
      for (let index = 0; index < params.length; index++)
        args[index] = params[index](args[index], gl);
      return run(gl, ...(args as never[]));
    } catch (error) {
      if (!(error instanceof GlError)) throw error;
      if (gl.host.strict) throw toDrawlistError(error, name);
      gl.errors.add(error.code);
      return failed;
    }
  }
  return Object.defineProperties(method, { name: { value: name }, length: { value: least } });
}
