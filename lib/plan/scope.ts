/** What the scopes around a command come to. */
import {
  confine,
  overlay,
  ROOT_STATE,
  type RenderState,
} from '../descriptors/parameters/states.js';
import type { ShaderCode } from '../descriptors/shader.js';
import { isWhole } from '../descriptors/uniforms/packed.js';
import type { Scoped } from '../commands/command.js';
import type { WithBox, WithParameters, WithUniforms } from '../commands/scopes.js';
import { UniformScope } from '../commands/uniform-scope.js';
import { copyGiven, defaultsOf, layOver, type Given } from './given.js';

/** What scopes give a shader. Do not change the result: inner scopes share it. */
export type ScopeUniforms = (code: ShaderCode) => Given;

export interface Scope {
  readonly render: RenderState;
  readonly uniforms: ScopeUniforms;
}

export const ROOT_SCOPE: Scope = { render: ROOT_STATE, uniforms: defaultsOf };

/** Most scopes meet one shader, and then need no map. */
function perShader(compute: ScopeUniforms): ScopeUniforms {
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

export function stateWithin(outer: RenderState, command: WithParameters | WithBox): RenderState {
  return command.kind === 'withBox'
    ? confine(outer, command.box)
    : overlay(outer, command.parameters);
}

export function uniformsWithin(outer: ScopeUniforms, command: WithUniforms): ScopeUniforms {
  return perShader((code) => {
    const packed = UniformScope.packedOf(command, code.table);
    if (packed.layout.slots.length === 0 && isWhole(packed)) return outer(code);
    const given = copyGiven(outer(code));
    layOver(given, code.table, packed);
    return given;
  });
}

export function enter({ render, uniforms }: Scope, command: Scoped): Scope {
  if (command.kind === 'withUniforms')
    return { render, uniforms: uniformsWithin(uniforms, command) };
  return { render: stateWithin(render, command), uniforms };
}

/** The scope at the top of a kept list. It notes in `asked` what each shader got from outside. */
export function inherit(outer: Scope, asked: Map<ShaderCode, Given>): Scope {
  const uniforms = perShader((code) => {
    const given = outer.uniforms(code);
    asked.set(code, given);
    const origins = given.origins.map((origin) => (origin === 'given' ? 'inherited' : origin));
    return { ...given, origins };
  });
  return { render: outer.render, uniforms };
}
