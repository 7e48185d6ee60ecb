/**
 * Makes hand-written WGSL fit the WebGPU backend. Bindings are numbered as the emitter's are, so the
 * user's `@group` and `@binding` mean nothing, and the vertex function gets GL's conventions.
 */
import { DrawlistError } from '../../errors.js';
import { show } from '../../wording.js';
import type { BlockInfo } from '../program.js';
import type { Position } from '../tree.js';
import type { Binding, Bindings, UniformBuffer, WgslOptions } from '../wgsl/interface.js';
import { VISIBILITY } from '../wgsl/module.js';
import { FIRST_RESOURCE } from '../wgsl/resources.js';
import { Edits } from './edits.js';
import { widenFlatTextures } from './flat-textures.js';
import { roundUp } from './layout.js';
import type { UniformVariable, Variable, WgslProgram } from './program.js';
import { VERTEX_ENTRY, wrapVertex } from './vertex-wrapper.js';

export interface Rewritten extends Pick<Bindings, 'draw' | 'storage'> {
  readonly code: string;
  readonly entryPoints: WgslProgram['entryPoints'];
  /** The `var<uniform>`s that are given as values. */
  readonly uniforms: readonly UniformBuffer[];
  /** Every other variable in use. */
  readonly variables: readonly (Variable & Binding)[];
  readonly nativeLocations: readonly number[];
  /** Where an offset in `code` lies in the user's text, unless it is in what was added. */
  origin(offset: number): Position | undefined;
}

/** Whether a variable is read from the user's buffer, which beside GLSL is laid out for the GLSL. */
function readsBuffer(variable: UniformVariable, fed: readonly BlockInfo[]): boolean {
  const block = fed.find(({ members }) =>
    members.some((theirs) => variable.members.some((ours) => ours.uniform === theirs.uniform)),
  );
  if (!block) return false;
  const agrees = variable.members.every((ours) => {
    const theirs = block.members.find(({ uniform }) => uniform === ours.uniform);
    return theirs?.positions.join() === ours.positions.join();
  });
  if (agrees && block === variable.block && variable.byteLength <= block.byteLength) return true;
  const reason =
    `block ${show(block.name)} is given a buffer, but the WGSL's ${show(variable.variable.text)} ` +
    `is not laid out as std140; match the offsets with @align and @size, or give values`;
  throw new DrawlistError('shader-link', reason);
}

export function rewriteWgsl(program: WgslProgram, options: WgslOptions = {}): Rewritten {
  const { cursor } = program.details.resolver.module;
  const edits = new Edits(cursor);
  const wrapper = program.entryPoints.vertex ? wrapVertex(program, options, edits) : undefined;
  widenFlatTextures(program, edits);

  const { draw, storage = [], nativeLocations = [] } = wrapper ?? {};
  const fed = program.blocks.filter(({ name }) => options.nativeBlocks?.includes(name));
  const uniforms: UniformBuffer[] = [];
  const variables: (Variable & Binding)[] = [];
  for (const one of program.details.variables) {
    const { start, attributes } = one.variable;
    const visibility = one.stages.reduce((flags, stage) => flags | VISIBILITY[stage], 0);
    const byValue = visibility > 0 && one.kind === 'uniform' && !readsBuffer(one, fed);
    const binding = FIRST_RESOURCE + storage.length + uniforms.length + variables.length;
    for (const span of attributes.values()) edits.replace(span);
    edits.replace({ from: start, to: start }, `@group(0) @binding(${binding}) `);
    if (byValue) {
      const positions = new Map(
        one.members.map((member) => [member.uniform.name, member.positions]),
      );
      uniforms.push({ binding, visibility, positions, byteLength: roundUp(one.byteLength, 16) });
    } else if (visibility > 0) {
      variables.push({ ...one, binding, visibility });
    }
  }

  const code = `${edits.apply()}\n${wrapper?.code ?? ''}`;
  const origin = (at: number): Position | undefined => {
    const offset = edits.origin(at);
    const { text } = cursor;
    return offset < text.length ? { source: { stage: 'wgsl', text }, offset } : undefined;
  };
  const entryPoints = { ...program.entryPoints, vertex: wrapper && VERTEX_ENTRY };
  return { code, entryPoints, uniforms, variables, draw, storage, nativeLocations, origin };
}
