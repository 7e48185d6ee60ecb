/** `flush`, `finish` and fences. */
import { call, deletion, long, object, uint, type Calls } from '../binding/idl.js';
import { GlObject } from '../binding/objects.js';
import { GL } from '../constants.js';
import { checkEnum, invalidEnum, invalidOperation, invalidValue } from '../errors.js';
import type { State } from '../state.js';

class SyncObject extends GlObject {
  static readonly interfaceName = 'WebGLSync';
  override wasBound = true;
  isSignaled = false;
}

/** It is signalled in a later task, once the GPU has caught up and earlier reads have arrived. */
function fence(gl: State): SyncObject {
  const { queue, host } = gl;
  const made = new SyncObject(gl);
  queue.afterSubmit(async () => {
    const finished = host.backend.finish().catch((error: unknown) => queue.throwLater(error));
    await Promise.all([finished, ...queue.reads]);
    setTimeout(() => (made.isSignaled = true));
  });
  return made;
}

const sync = object(SyncObject);

export const webgl1: Calls = {
  flush: call([], ({ queue }) => queue.submit()),
  finish: call([], ({ queue }) => queue.submit()),
};

export const webgl2: Calls = {
  ...deletion('Sync', SyncObject),
  fenceSync: call([uint, uint], (gl, condition, flags) => {
    checkEnum('the condition', condition, [GL.SYNC_GPU_COMMANDS_COMPLETE]);
    if (flags !== 0) invalidValue('the flags must be 0');
    return fence(gl).handle;
  }),
  clientWaitSync: call([sync, uint, long], (gl, { isSignaled }, flags, timeout) => {
    if (flags & ~GL.SYNC_FLUSH_COMMANDS_BIT)
      invalidValue('the only flag is SYNC_FLUSH_COMMANDS_BIT');
    if (timeout !== 0)
      invalidOperation('the timeout may be MAX_CLIENT_WAIT_TIMEOUT_WEBGL, which is 0');
    if (flags) gl.queue.submit();
    return isSignaled ? GL.ALREADY_SIGNALED : GL.TIMEOUT_EXPIRED;
  }),
  waitSync: call([sync, uint, long], (_, _sync, flags, timeout) => {
    if (flags !== 0 || timeout !== GL.TIMEOUT_IGNORED) invalidValue('give 0 and TIMEOUT_IGNORED');
  }),
  getSyncParameter: call([sync, uint], (_, { isSignaled }, pname) => {
    const parameters: Record<number, number | undefined> = {
      [GL.OBJECT_TYPE]: GL.SYNC_FENCE,
      [GL.SYNC_STATUS]: isSignaled ? GL.SIGNALED : GL.UNSIGNALED,
      [GL.SYNC_CONDITION]: GL.SYNC_GPU_COMMANDS_COMPLETE,
      [GL.SYNC_FLAGS]: 0,
    };
    return parameters[pname] ?? invalidEnum('pname', pname);
  }),
};
