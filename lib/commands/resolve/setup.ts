/** The checks that a draw needs once, whatever the values of its own uniforms. */
import { Model } from '../../descriptors/model.js';
import type { Packed } from '../../descriptors/uniforms/pack.js';
import type { Slot } from '../../shaders/uniform-table.js';
import type { Contents } from '../contents.js';
import type { Overrides } from '../draw.js';
import type { Framebuffer } from '../../descriptors/framebuffer.js';
import type { Resource, Setup } from '../plan.js';
import { boundResources, checkCode, checkWrittenAlone } from './bound.js';
import type { Problems } from './problems.js';
import type { Context } from './context.js';
import { copyGiven, layOver } from './given.js';
import type { Scope } from './scope.js';
import { checkState, forDrawing, overlay } from './states.js';
import { checkOutputs, feedbackLoop, isAttached, type TargetShape } from './target.js';
import { checkIndices, geometryOf } from './vertices.js';

/** The pass that draws are in. */
export interface Destination {
  readonly context: Context;
  readonly place: string;
  readonly target: Framebuffer | null;
  readonly shape: TargetShape;
}

export interface Drawn {
  readonly model: Model;
  readonly packed: Packed;
  readonly overrides: Overrides | undefined;
}

export interface Prepared {
  readonly setup: Setup;
  /** Every buffer and texture that it uses. */
  readonly resources: readonly Resource[];
  /** The version of the index buffer that was checked. */
  readonly indexContents: Contents | undefined;
  readonly hasOuterValues: boolean;
}

const NO_SLOTS: readonly Slot[] = [];

function checkFeedback(
  { code, resources }: Pick<Setup, 'code' | 'resources'>,
  target: Framebuffer | null,
): void {
  const { samplers, storage } = code.table;
  for (const { name, resource: index } of storage.length > 0
    ? [...samplers, ...storage]
    : samplers) {
    const resource = resources[index];
    if (resource && isAttached(resource, target)) throw feedbackLoop(name, resource);
  }
}

/** Undefined if there are problems, and `'pending'` while a texture loads. */
export function prepare(
  { model, packed, overrides }: Drawn,
  scope: Scope,
  destination: Destination,
  problems: Problems,
): Prepared | 'pending' | undefined {
  const { context, target, shape } = destination;
  const { capabilities } = context;
  const code = Model.codeOf(model);
  const state = forDrawing(overlay(overlay(scope.state, model.parameters), overrides?.parameters));
  problems.attempt(() => {
    checkCode(code, capabilities);
    checkOutputs(code, shape);
  });
  problems.attempt(() => checkState(state, shape, capabilities));

  const given = copyGiven(scope.uniforms(code));
  layOver(given, code.table, Model.packedOf(model));
  layOver(given, code.table, packed, 'own');
  const resources = boundResources(code, given, packed, capabilities, problems);

  const geometry = geometryOf(model, overrides, capabilities, problems);
  const indexContents = geometry?.input.indices && context.contents(geometry.input.indices.buffer);
  const hasLargestIndex =
    (geometry && indexContents && problems.attempt(() => checkIndices(geometry, indexContents))) ??
    false;
  if (resources === 'pending') return problems.found.length > 0 ? undefined : 'pending';

  const buffers = geometry?.buffers ?? [];
  const used =
    resources.length > 0
      ? resources.filter((resource) => resource !== undefined).concat(buffers)
      : buffers;
  problems.attempt(() => {
    checkFeedback({ code, resources }, target);
    context.environment.checkShader?.({ code, resources });
    checkWrittenAlone(code, resources, buffers);
    for (const resource of used) context.resources.add(resource);
  });
  if (!geometry || problems.found.length > 0) return undefined;

  const { input, topology, first, count, instances, indirect } = geometry;
  const inherited = given.origins.includes('inherited')
    ? code.table.slots.filter(
        (slot) => slot.used && slot.size > 0 && given.origins[slot.index] === 'inherited',
      )
    : NO_SLOTS;
  const { label, shader } = model;
  const { words } = given;
  const own = packed.layout;
  const setup = {
    label,
    shader,
    code,
    words,
    resources,
    input,
    state,
    topology,
    first,
    count,
    instances,
    indirect,
    hasLargestIndex,
    own,
    inherited,
  };
  return { setup, resources: used, indexContents, hasOuterValues: given.origins.includes('mixed') };
}
