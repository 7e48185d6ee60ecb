/**
 * The scopes within a pass. A setup for each object's own `withUniforms` would be slow, so the values
 * of a small scope go into its draws' rows, and those draws share the setups of the scope around it.
 */
import type { RenderState } from '../../descriptors/parameters/states.js';
import type { Scoped } from '../../commands/command.js';
import type { WithUniforms } from '../../commands/scopes.js';
import { stateWithin, uniformsWithin, type Scope } from '../scope.js';
import { SetupCache } from './setups.js';

/** The values are copied for each draw, so a scope around more draws gets setups of its own. */
const MAX_SMALL_DRAWS = 8;

export interface SmallScope {
  readonly command: WithUniforms;
  readonly outer: SmallScope | undefined;
  /** Its own setups, once a draw has turned out to need them. */
  setups: SetupCache | undefined;
}

export interface DrawScope {
  readonly render: RenderState;
  /** Of the innermost scope of uniforms that is not small. */
  readonly setups: SetupCache;
  /** The innermost of the small scopes within that. */
  readonly small: SmallScope | undefined;
}

export function drawScopeOf({ render, uniforms }: Scope): DrawScope {
  return { render, setups: new SetupCache(uniforms), small: undefined };
}

export function innerScope(outer: DrawScope, command: Scoped): DrawScope {
  const { render, setups, small } = outer;
  if (command.kind !== 'withUniforms')
    return { render: stateWithin(render, command), setups, small };
  // No large scope can lie within a small one.
  if (command.draws > MAX_SMALL_DRAWS)
    return drawScopeOf({ render, uniforms: uniformsWithin(setups.uniforms, command) });
  return { render, setups, small: { command, outer: small, setups: undefined } };
}

function setupsWithin(outermost: SetupCache, small: SmallScope | undefined): SetupCache {
  if (!small) return outermost;
  small.setups ??= new SetupCache(
    uniformsWithin(setupsWithin(outermost, small.outer).uniforms, small.command),
  );
  return small.setups;
}

/** The setups that hold the uniforms of all the scopes, the small ones too. */
export function allSetupsOf({ setups, small }: DrawScope): SetupCache {
  return setupsWithin(setups, small);
}
