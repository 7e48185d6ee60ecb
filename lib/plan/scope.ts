/** What the scopes around a command come to. */
import type { Scoped } from '../commands/command.js';
import type { WithUniforms } from '../commands/scopes.js';
import { UniformScope } from '../commands/uniform-scope.js';
import { confine, overlay, ROOT_STATE } from '../descriptors/parameters/states.js';
import type { RenderState } from '../descriptors/parameters/states.js';
import type { ShaderCode } from '../descriptors/shader.js';
import { isWhole } from '../descriptors/uniforms/packed.js';
import type { SetupCache } from './draws/setups.js';
import { copyGiven, defaultsOf, layOver, type Given } from './given.js';

/** The uniforms of the scopes around a command: the innermost `withUniforms`, and those around that. */
export class ScopeUniforms {
  /** The setups that hold these uniforms. They last for one pass, and so each pass starts a link of its own. */
  setups: SetupCache | undefined;
  #given: Map<ShaderCode, Given> | undefined;

  constructor(
    readonly outer?: ScopeUniforms,
    readonly command?: WithUniforms,
  ) {}

  /** Do not change the result: inner scopes share it. */
  givenTo(code: ShaderCode): Given {
    if (!this.outer) return defaultsOf(code);
    let given = this.#given?.get(code);
    if (given) return given;
    given = this.layOver(this.outer.givenTo(code), code);
    (this.#given ??= new Map()).set(code, given);
    return given;
  }

  protected layOver(outer: Given, { table }: ShaderCode): Given {
    const packed = this.command && UniformScope.packedOf(this.command, table);
    if (!packed || (packed.layout.slots.length === 0 && isWhole(packed))) return outer;
    const given = copyGiven(outer);
    layOver(given, table, packed);
    return given;
  }
}

/** The link at the top of a kept list. Values from further out are filled in at each submit. */
export class InheritedUniforms extends ScopeUniforms {
  /** What each shader got from outside. */
  readonly asked = new Map<ShaderCode, Given>();

  protected override layOver(outer: Given, code: ShaderCode): Given {
    this.asked.set(code, outer);
    const origins = outer.origins.map((origin) => (origin === 'given' ? 'inherited' : origin));
    return { ...outer, origins };
  }
}

export interface Scope {
  readonly render: RenderState;
  readonly uniforms: ScopeUniforms;
}

export const ROOT_SCOPE: Scope = { render: ROOT_STATE, uniforms: new ScopeUniforms() };

export function enter({ render, uniforms }: Scope, command: Scoped): Scope {
  if (command.kind === 'withUniforms')
    return { render, uniforms: new ScopeUniforms(uniforms, command) };
  if (command.kind === 'withBox') return { render: confine(render, command.box), uniforms };
  return { render: overlay(render, command.parameters), uniforms };
}
