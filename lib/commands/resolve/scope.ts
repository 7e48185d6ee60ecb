/** What the scopes around a command come to. */
import type { State } from '../../descriptors/parameters/fields.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import { pack } from '../../descriptors/uniforms/pack.js';
import type { Scoped } from '../command.js';
import { copyGiven, defaultsOf, layOver, type Given } from './given.js';
import { confine, overlay, ROOT_STATE } from './states.js';

export interface Scope {
  readonly state: State;
  /** Do not change the result: inner scopes share it. */
  uniforms(code: ShaderCode): Given;
}

export const ROOT_SCOPE: Scope = { state: ROOT_STATE, uniforms: defaultsOf };

/** Most scopes meet one shader, and then need no map. */
function perShader(compute: Scope['uniforms']): Scope['uniforms'] {
  let firstCode: ShaderCode | undefined;
  let first: Given | undefined;
  let others: Map<ShaderCode, Given> | undefined;
  return (code) => {
    firstCode ??= code;
    if (code === firstCode) return (first ??= compute(code));
    let given = others?.get(code);
    if (!given) (others ??= new Map()).set(code, (given = compute(code)));
    return given;
  };
}

export function enter(outer: Scope, command: Scoped): Scope {
  if (command.kind === 'withParameters')
    return { uniforms: outer.uniforms, state: overlay(outer.state, command.parameters) };
  if (command.kind === 'withBox')
    return { uniforms: outer.uniforms, state: confine(outer.state, command.box) };
  const uniforms = perShader((code) => {
    const packed = pack(code.table, command.uniforms, true);
    if (packed.layout.slots.length + packed.rejected.length + packed.parts.length === 0)
      return outer.uniforms(code);
    const given = copyGiven(outer.uniforms(code));
    layOver(given, code.table, packed);
    return given;
  });
  return { state: outer.state, uniforms };
}

/** The scope at the top of a retained list. It notes in `asked` what each shader got from outside. */
export function inherit(outer: Scope, asked: Map<ShaderCode, Given>): Scope {
  const uniforms = perShader((code) => {
    const given = outer.uniforms(code);
    asked.set(code, given);
    const origins = given.origins.map((origin) => (origin === 'given' ? 'inherited' : origin));
    return { ...given, origins };
  });
  return { state: outer.state, uniforms };
}
