/** What keeps draws from being merged, other than the values of their uniforms. */
import type { Resource, Run, Setup } from '../plan/plan.js';
import { sameRectangle, type Rectangle } from '../descriptors/parameters/fields.js';
import { samplerKey } from '../descriptors/sampler.js';

function isEmpty(box: Rectangle | null): boolean {
  return box !== null && box[2] * box[3] === 0;
}

/** Whether the draws cannot change a pixel. */
export function drawsNothing(run: Run): boolean {
  const { cull, cullFace, rasterizerDiscard } = run.setup.state;
  if (rasterizerDiscard || isEmpty(run.viewport) || isEmpty(run.scissor)) return true;
  if (cull && cullFace === 'front-and-back' && run.topology.startsWith('triangle')) return true;
  return !run.indirect && run.count * run.instances === 0;
}

function sameResource(a: Resource | undefined, b: Resource | undefined): boolean {
  if (a === b) return true;
  if (a?.storage !== b?.storage) return false;
  if (a?.kind !== 'texture' || b?.kind !== 'texture') return true;
  return samplerKey(a.sampler) === samplerKey(b.sampler);
}

function sameResources(a: Run['resources'], b: Run['resources']): boolean {
  if (a === b) return true;
  for (let index = 0; index < a.length; index++)
    if (!sameResource(a[index], b[index])) return false;
  return true;
}

function sameInherited({ inherited: a }: Setup, { inherited: b }: Setup): boolean {
  return a === b || (a.length === b.length && a.every((slot, index) => slot === b[index]));
}

export function sameRange(a: Run, b: Run): boolean {
  return a.first === b.first && a.count === b.count;
}

/** In what two runs differ, in the words of `explain`. Uniform values and ranges do not count. */
export function difference(a: Run, b: Run): string | undefined {
  if (a.setup.code !== b.setup.code) return 'shader';
  const sameRectangles =
    sameRectangle(a.viewport, b.viewport) && sameRectangle(a.scissor, b.scissor);
  if (a.setup.state !== b.setup.state || !sameRectangles) return 'parameters';
  if (a.input !== b.input && a.input.key !== b.input.key) return 'attributes or indices';
  if (a.topology !== b.topology) return 'topology or range';
  if (a.instances !== b.instances || a.indirect || b.indirect) return 'instances';
  if (!sameResources(a.resources, b.resources)) return 'textures or buffers';
  return sameInherited(a.setup, b.setup)
    ? undefined
    : 'choice of uniforms from the scopes around its list';
}
