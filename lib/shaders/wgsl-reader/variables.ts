/** The variables that a shader is given: uniforms, textures, samplers and storage. */
import { show } from '../../wording.js';
import type { ProgramStage } from '../program.js';
import { samplerType, type Dimension, type NumericType, type SamplerType } from '../types.js';
import type { Declaration } from './declarations.js';
import { positionsOf, type Resolver } from './layout.js';
import type { UniformVariable, Variable } from './program.js';
import type { Term } from './tokens.js';
import type { Usage } from './usage.js';

const MAX_UNIFORM_BYTES = 1 << 20;
const TEXTURE = /^texture_(depth_|storage_)?([123]d|2d_array|cube|cube_array)$/;

export function readVariables(
  resolver: Resolver,
  usages: readonly (readonly [ProgramStage, Usage])[],
): Variable[] {
  const { cursor, declarations } = resolver.module;
  const bound = [...declarations.values()].filter(
    ({ keyword, type, space }) => keyword === 'var' && type && !/private|workgroup/.test(space[0]),
  );
  const pairs = usages.flatMap(([, usage]) => usage.pairs);
  const stagesOf = (...uses: string[]): ProgramStage[] =>
    usages.filter(([, { names }]) => uses.some((use) => names.has(use))).map(([stage]) => stage);
  const typeOf = (name: string): Term => resolver.plain(declarations.get(name)?.type as Term);
  const compares = (name: string): boolean => typeOf(name).text === 'sampler_comparison';

  // A block's name and its members' names can be given only where they mean one thing.
  const counts = new Map<string, number>();
  let uniformBytes = 0;
  for (const variable of bound) {
    const type = variable.type as Term;
    const isUniform = variable.space[0] === 'uniform';
    uniformBytes += isUniform ? resolver.layout(type).size : 0;
    if (uniformBytes > MAX_UNIFORM_BYTES) {
      const reason = `uniforms exceed ${MAX_UNIFORM_BYTES} bytes; use var<storage>`;
      throw cursor.error('limit', reason, variable);
    }
    const struct = isUniform && resolver.struct(type);
    for (const { text } of struct ? [variable, struct, ...struct.members] : [variable]) {
      counts.set(text, (counts.get(text) ?? 0) + 1);
    }
  }
  const unique = (name: string, otherwise: string): string =>
    counts.get(name) === 1 ? name : otherwise;

  function readUniform(variable: Declaration, stages: ProgramStage[]): UniformVariable {
    const { text: name } = variable;
    const layout = resolver.layout(variable.type as Term);
    const { type, size: byteLength } = layout;
    if (layout.half) {
      const reason = `uniform ${show(name)} holds f16, but values are 32 bits; use f32, or var<storage>`;
      throw cursor.error('unsupported', reason, { ...variable, text: 'f16' });
    }
    const common = { kind: 'uniform', variable, stages, byteLength } as const;
    if (type.kind !== 'struct') {
      const uniform = { name, type, stages };
      return { ...common, members: [{ name, uniform, positions: positionsOf(layout, 0) }] };
    }
    const members = type.fields.map((field, at) => {
      const path = `${name}.${field.name}`;
      const used = stagesOf(path, `${name}.*`);
      const uniform = { name: unique(field.name, path), type: field.type, stages: used };
      const positions = positionsOf(layout.parts[at].layout, layout.parts[at].offset);
      return { name: field.name, uniform, rowMajor: false, positions };
    });
    const block = { name: unique(type.name, name), instance: name, members, byteLength };
    return { ...common, members, block };
  }

  return bound.map((variable): Variable => {
    const { text: name, space } = variable;
    const stages = stagesOf(name);
    const type = typeOf(name);
    const storage = (access: string, more: object): Variable => {
      const info = { name, stages, writes: access !== 'read', ...more };
      return { kind: 'storage', variable, stages, info, access };
    };
    if (space[0] === 'uniform') return readUniform(variable, stages);
    if (space[0] === 'storage') {
      return storage(space[1] ?? 'read', { minByteLength: resolver.layout(type).size });
    }
    if (/^sampler(_comparison)?$/.test(type.text)) {
      const textures = [...new Set(pairs.filter((pair) => pair[1] === name).map(([one]) => one))];
      return { kind: 'sampler', variable, stages, compares: compares(name), textures };
    }
    const [, kind, shape] = TEXTURE.exec(type.text) ?? [];
    const [first, access] = type.args;
    const depth = kind === 'depth_';
    if (!shape || type.args.length !== (depth ? 0 : kind ? 2 : 1)) {
      const reason =
        `nothing can be given for ${show(name)}, a ${show(type.text)}; use var<uniform>, ` +
        `var<storage>, a sampler, or a texture that is not multisampled or external`;
      throw cursor.error('shader-type', reason, variable);
    }
    const dimension = shape.replace('_', '-') as Dimension;
    if (access) return storage(access.text, { texture: { format: first.text, dimension } });
    const scalar = depth ? 'float' : (resolver.layout(first).type as NumericType).scalar;
    const shadow = pairs.some(([texture, sampler]) => texture === name && compares(sampler));
    const sampler = samplerType(dimension, (scalar ?? 'float') as SamplerType['scalar'], shadow);
    return { kind: 'texture', variable, stages, depth, uniform: { name, type: sampler, stages } };
  });
}
