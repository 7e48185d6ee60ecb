/** An entry point that feeds the user's vertex function and turns GL's clip space into WebGPU's. */
import type { Program } from '../program.js';
import type { StageTree, Variable } from '../tree.js';
import { readInputs } from '../wgsl/attributes.js';
import { Effects } from '../wgsl/effects.js';
import type { Bindings, WgslOptions } from '../wgsl/interface.js';
import { Module } from '../wgsl/module.js';
import { Resources } from '../wgsl/resources.js';
import type { Declaration, Typed } from './declarations.js';
import type { Edits } from './edits.js';
import { portsOf } from './ports.js';
import type { WgslProgram } from './program.js';
import type { Term } from './tokens.js';

export const VERTEX_ENTRY = 'drawlist_vertex';

export interface VertexWrapper extends Pick<Bindings, 'draw' | 'storage'> {
  /** Declarations to add after the user's. */
  readonly code: string;
  readonly nativeLocations: readonly number[];
}

const BUILTINS = new Map([
  ['vertex_index', 'vertexIndex'],
  ['instance_index', 'instanceIndex'],
]);

/** The emitter fetches attributes for a tree, so it is given one that has only the inputs. */
function fetchInputs({ details }: WgslProgram, { attributes = [] }: WgslOptions) {
  const source = { stage: 'wgsl', text: '' } as const;
  const variables = details.inputs.map(({ item, attribute: { type, location } }): Variable => {
    return { name: 'input', type, location, storage: 'input', at: { source, offset: item.offset } };
  });
  const used = new Set(variables);
  const globals = variables.map((variable) => ({ variable }));
  const tree: StageTree = { stage: 'vertex', structs: [], functions: [], globals, used };
  const module = new Module('vertex');
  const resources = new Resources({ uniforms: [], blocks: [] } as unknown as Program, {});
  const stage = { module, resources, effects: new Effects(tree), used, tree, run: [] };
  const inputs = readInputs(stage, attributes);
  const names = new Map(variables.map((one) => [one.at.offset, module.variable(one)]));
  // The emitter's directive is dropped, and its names are kept apart from the user's.
  const own = (code: string): string => code.replace(/\b(draw|[a-z]+_\d+)\b/g, 'drawlist_$1');
  return {
    ...inputs,
    ...resources.report(),
    lines: inputs.lines.map(own),
    declarations: own(resources.code(module).replace(/^diagnostic.*/, '')),
    nameOf: ({ offset }: Typed): string => own(names.get(offset) ?? ''),
  };
}

export function wrapVertex(
  program: WgslProgram,
  options: WgslOptions,
  edits: Edits,
): VertexWrapper {
  const { resolver } = program.details;
  const entry = resolver.module.declarations.get(program.entryPoints.vertex ?? '') as Declaration;
  const result = entry.result as Typed;
  // A function that is called may not be an entry point, nor have an entry point's attributes.
  for (const { attributes } of [entry, result, ...entry.members]) {
    for (const [name, span] of attributes) if (name !== 'diagnostic') edits.replace(span);
  }
  const inputs = fetchInputs(program, options);
  const args = entry.members.map((parameter) => {
    const values = portsOf(resolver, [parameter]).map(({ item, builtin }) =>
      builtin ? (BUILTINS.get(builtin) ?? builtin) : inputs.nameOf(item),
    );
    const struct = resolver.struct(parameter.type as Term);
    return struct ? `${struct.text}(${values.join(', ')})` : values[0];
  });
  const struct = resolver.struct(result.type as Term);
  const port = portsOf(resolver, [result]).find(({ builtin }) => builtin === 'position');
  const position = struct ? `passed.${port?.item.text}` : 'passed';
  const invariant = result.attributes.has('invariant') ? '@invariant ' : '';
  const parameters = [...BUILTINS].map(([builtin, name]) => `@builtin(${builtin}) ${name}: u32`);
  const code = `${inputs.declarations}
@vertex fn ${VERTEX_ENTRY}(${[...parameters, ...inputs.parameters].join(', ')})
  -> ${struct?.text ?? `${invariant}@builtin(position) vec4<f32>`} {
  ${inputs.lines.join('\n  ')}
  var passed = ${entry.text}(${args.join(', ')});
  let clip = ${position};
  ${position} = vec4(clip.x, -clip.y, (clip.z + clip.w) * 0.5, clip.w);
  return passed;
}`;
  const { draw, storage, nativeLocations } = inputs;
  return { code, draw, storage, nativeLocations };
}
