/** Checks that two stages fit together, and lists what the shader takes and gives. */
import { nearest, show } from '../../wording.js';
import { shaderError, shaderWarning } from '../diagnostics.js';
import type { BlockInfo, OutputInfo, Program, UniformInfo, VaryingInfo } from '../program.js';
import { std140 } from '../std140.js';
import type { Position, Stage, StageTree, Storage, Variable } from '../tree.js';
import type { NumericType, ShaderType } from '../types.js';
import { MAX_OUTPUTS } from './builtin-variables.js';
import { times } from './fold.js';
import type { BlockDeclaration } from './parser.js';

/** What a program has beside its trees. */
export interface LinkExtras {
  readonly blocks: readonly BlockDeclaration[];
  readonly fallbacks: ReadonlyMap<string, unknown>;
  readonly warnings: readonly string[];
}

function failLink(reason: string, at: Position): never {
  throw shaderError('shader-link', reason, at);
}

/** The globals of a stage that have one kind of storage. */
export function variablesOf(tree: StageTree | undefined, storage: Storage): Variable[] {
  return (tree?.globals ?? []).map(({ variable }) => variable).filter((v) => v.storage === storage);
}

/** Each stage declares its own structs, so they match by name and fields. */
function matches(a: ShaderType, b: ShaderType): boolean {
  if (a.kind !== b.kind || a.name !== b.name) return false;
  if (a.kind === 'array' && b.kind === 'array') return matches(a.element, b.element);
  if (a.kind !== 'struct' || b.kind !== 'struct') return true;
  return (
    a.fields.length === b.fields.length &&
    a.fields.every(
      ({ name, type }, i) => name === b.fields[i].name && matches(type, b.fields[i].type),
    )
  );
}

function checkTypes(what: string, first: ShaderType, { name, type, at }: Variable): void {
  if (matches(first, type)) return;
  const here = first.name === type.name ? 'has other fields' : type.name;
  const reason = `the ${what} ${show(name)} is ${first.name} in the vertex stage but ${here} here`;
  failLink(`${reason}; make them the same`, at);
}

function linkUniforms(
  trees: readonly StageTree[],
  fallbacks: LinkExtras['fallbacks'],
): Map<string, UniformInfo> {
  const uniforms = new Map<string, UniformInfo & { stages: Stage[] }>();
  for (const tree of trees) {
    for (const variable of variablesOf(tree, 'uniform')) {
      const { name, type } = variable;
      const fallback = fallbacks.has(name) && { fallback: fallbacks.get(name) };
      const info = uniforms.get(name) ?? { name, type, stages: [], ...fallback };
      checkTypes('uniform', info.type, variable);
      if (tree.used.has(variable)) info.stages.push(tree.stage);
      uniforms.set(name, info);
    }
  }
  return uniforms;
}

function layoutOf({ members }: BlockDeclaration): string {
  return [...members]
    .map(([name, { variable, rowMajor }]) => [name, variable.name, rowMajor])
    .join();
}

function linkBlocks(
  trees: readonly StageTree[],
  declarations: readonly BlockDeclaration[],
  uniforms: ReadonlyMap<string, UniformInfo>,
): BlockInfo[] {
  const blocks = new Map<string, BlockDeclaration>();
  const owners = new Map<Variable, string>();
  for (const block of declarations) {
    const first = blocks.get(block.name) ?? block;
    if (layoutOf(first) !== layoutOf(block)) {
      const fix = 'give both the same members and layout, and an instance name to both or neither';
      failLink(`the block ${show(block.name)} differs from the vertex stage's; ${fix}`, block.at);
    }
    blocks.set(block.name, first);
    for (const { variable } of block.members.values()) owners.set(variable, block.name);
  }
  const homes = new Map<string, string | undefined>();
  for (const variable of trees.flatMap((tree) => variablesOf(tree, 'uniform'))) {
    const { name, at } = variable;
    if (homes.has(name) && homes.get(name) !== owners.get(variable)) {
      failLink(`the uniform ${show(name)} is not in the same block in both stages; rename one`, at);
    }
    homes.set(name, owners.get(variable));
  }
  return [...blocks.values()].map((block) => {
    const members = [...block.members].map(([name, { variable, rowMajor }]) => {
      return { name, uniform: uniforms.get(variable.name)!, rowMajor };
    });
    const layout = std140(members.map(({ uniform, rowMajor }) => ({ ...uniform, rowMajor })));
    return {
      name: block.name,
      ...(block.instance !== undefined && { instance: block.instance }),
      members: members.map((member, index) => ({ ...member, positions: layout.positions[index] })),
      byteLength: layout.words * 4,
    };
  });
}

function linkVaryings(
  vertex: StageTree,
  fragment: StageTree | undefined,
  warnings: string[],
): VaryingInfo[] {
  const outputs = new Map(variablesOf(vertex, 'output').map((output) => [output.name, output]));
  const read = new Set<string>();
  for (const input of variablesOf(fragment, 'input')) {
    if (!fragment?.used.has(input)) continue;
    const { name, at } = input;
    const output = outputs.get(name);
    if (!output) {
      const near = nearest(name, outputs.keys());
      const fix = near ? `did you mean ${show(near)}?` : 'declare it there and write to it';
      failLink(`the vertex stage has no varying ${show(name)}; ${fix}`, at);
    }
    checkTypes('varying', output.type, input);
    if (!output.flat !== !input.flat) {
      failLink(`the varying ${show(name)} is flat in only one stage; make them the same`, at);
    }
    if (!vertex.used.has(output)) {
      warnings.push(shaderWarning(`${show(name)} is never written, so it reads as 0`, output.at));
    }
    read.add(name);
  }
  return [...outputs.values()].map(({ name, type, flat = false }) => {
    return { name, type, flat, used: read.has(name) };
  });
}

function outputsOf({ name, type, location = 0, broadcast }: Variable): OutputInfo[] {
  if (type.kind !== 'array') {
    return times(broadcast ? MAX_OUTPUTS : 1, (index) => {
      return { name, type: type as NumericType, location: location + index };
    });
  }
  return times(type.length, (index) => {
    return {
      name: `${name}[${index}]`,
      type: type.element as NumericType,
      location: location + index,
    };
  });
}

export function link(
  vertex: StageTree,
  fragment: StageTree | undefined,
  extras: LinkExtras,
): Program {
  const trees = fragment ? [vertex, fragment] : [vertex];
  const usedOf = (tree: StageTree | undefined, storage: Storage): Variable[] =>
    variablesOf(tree, storage).filter((variable) => tree?.used.has(variable));
  const builtins = new Set(trees.flatMap((tree) => usedOf(tree, 'builtin').map((v) => v.name)));
  if (fragment && !builtins.has('gl_Position')) {
    failLink('the vertex stage never writes gl_Position; set it', vertex.functions.at(-1)!.at);
  }
  const warnings = [...extras.warnings];
  const uniforms = linkUniforms(trees, extras.fallbacks);
  return Object.freeze({
    vertex,
    ...(fragment && { fragment }),
    attributes: variablesOf(vertex, 'input').map((variable) => ({
      name: variable.name,
      type: variable.type as NumericType,
      location: variable.location!,
      used: vertex.used.has(variable),
    })),
    uniforms: [...uniforms.values()],
    blocks: linkBlocks(trees, extras.blocks, uniforms),
    storage: [],
    varyings: linkVaryings(vertex, fragment, warnings),
    outputs: usedOf(fragment, 'output').flatMap(outputsOf),
    builtins,
    warnings,
  });
}
