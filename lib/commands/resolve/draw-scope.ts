/** The setups that a pass has prepared so far, kept by scope and model for the draws that follow. */
import type { Model } from '../../descriptors/model.js';
import type { RenderParameters } from '../../descriptors/parameters/settings.js';
import type { Packed } from '../../descriptors/uniforms/pack.js';
import type { Scoped } from '../command.js';
import { sameOverrides, type Overrides } from '../draw.js';
import type { Setup } from '../plan.js';
import { enter, type Scope } from './scope.js';
import type { Drawn } from './setup.js';

/** A setup, with the textures and options that its draw gave itself. */
export interface Variant {
  readonly setup: Setup;
  readonly resources: Packed['resources'];
  readonly overrides: Overrides | undefined;
  /** The one that was prepared before it for the same model. */
  older: Variant | undefined;
}

const MAX_VARIANTS = 16;

/** A scope, with the setups that have been prepared in it during this pass. */
export interface DrawScope {
  readonly scope: Scope;
  /** The newest for each model. A scope around one draw needs none. */
  readonly variants: Map<Model, Variant> | undefined;
  /** The scopes of parameters directly within it. Equal parameters are one object. */
  inner: Map<RenderParameters, DrawScope> | undefined;
}

export function drawScope(scope: Scope, draws: number): DrawScope {
  return { scope, variants: draws > 1 ? new Map() : undefined, inner: undefined };
}

export function innerScope(outer: DrawScope, command: Scoped): DrawScope {
  if (command.kind !== 'withParameters' || !outer.variants)
    return drawScope(enter(outer.scope, command), command.draws);
  outer.inner ??= new Map();
  let inner = outer.inner.get(command.parameters);
  inner ??= drawScope(enter(outer.scope, command), Infinity);
  outer.inner.set(command.parameters, inner);
  return inner;
}

export function fits({ setup, resources, overrides }: Variant, drawn: Drawn): boolean {
  const { packed } = drawn;
  if (setup.own !== packed.layout || !sameOverrides(overrides, drawn.overrides)) return false;
  return (
    resources === packed.resources ||
    resources.every((resource, index) => resource === packed.resources[index])
  );
}

export function findVariant(newest: Variant | undefined, drawn: Drawn): Variant | undefined {
  let variant = newest;
  for (let tries = 1; variant && !fits(variant, drawn); tries++) {
    if (tries === MAX_VARIANTS) variant.older = undefined;
    variant = variant.older;
  }
  return variant;
}
