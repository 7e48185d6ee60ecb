/** What users are told of a shader: plain data, with types by their GLSL names. */
import type { Signature } from './program.js';
import { wordCount, type ShaderType, type StructType } from './types.js';

/** A value by its name. A struct, or an array of structs, also lists the struct's members. */
export interface Member {
  readonly name: string;
  readonly type: string;
  readonly members?: readonly Member[];
}

/** In an array of structs, the offsets of the members are those of the first element. */
export interface BlockMember extends Member {
  readonly offset: number;
  readonly members?: readonly BlockMember[];
}

/** What a shader takes and gives. `used` is false for what it declares and never reads. */
export interface Reflection {
  readonly attributes: readonly {
    readonly name: string;
    readonly type: string;
    readonly location: number;
    readonly used: boolean;
  }[];
  readonly uniforms: readonly (Member & { readonly used: boolean })[];
  /** Uniform blocks, with the byte offset of each member in a buffer that feeds the block. */
  readonly blocks: readonly {
    readonly name: string;
    readonly byteLength: number;
    readonly members: readonly BlockMember[];
  }[];
  /** Storage buffers and storage textures of hand-written WGSL. */
  readonly storage: readonly { readonly name: string; readonly writes: boolean }[];
  readonly varyings: readonly Member[];
  readonly outputs: readonly {
    readonly name: string;
    readonly type: string;
    readonly location: number;
  }[];
}

export function frozenMap<From, To>(
  items: readonly From[],
  view: (item: From) => To,
): readonly To[] {
  return Object.freeze(items.map((item) => Object.freeze(view(item))));
}

function structOf(type: ShaderType): StructType | undefined {
  if (type.kind === 'array') return structOf(type.element);
  return type.kind === 'struct' ? type : undefined;
}

export function memberOf({ name, type }: { name: string; type: ShaderType }): Member {
  const struct = structOf(type);
  return { name, type: type.name, ...(struct && { members: frozenMap(struct.fields, memberOf) }) };
}

/** `positions` has the word in the block of each of the value's words, from `first` on. */
function blockMemberOf(
  name: string,
  type: ShaderType,
  positions: readonly number[],
  first: number,
): BlockMember {
  const member = { name, type: type.name, offset: positions[first] * 4 };
  const struct = structOf(type);
  if (!struct) return member;
  let next = first;
  const members = frozenMap(struct.fields, (field) => {
    const start = next;
    next += wordCount(field.type);
    return blockMemberOf(field.name, field.type, positions, start);
  });
  return { ...member, members };
}

export function reflect({
  attributes,
  uniforms,
  blocks,
  storage,
  varyings,
  outputs,
}: Signature): Reflection {
  return Object.freeze({
    attributes: frozenMap(attributes, ({ name, type, location, used }) => ({
      name,
      type: type.name,
      location,
      used,
    })),
    uniforms: frozenMap(uniforms, (uniform) => ({
      ...memberOf(uniform),
      used: uniform.stages.length > 0,
    })),
    blocks: frozenMap(blocks, (block) => ({
      name: block.name,
      byteLength: block.byteLength,
      members: frozenMap(block.members, ({ name, uniform, positions }) =>
        blockMemberOf(name, uniform.type, positions, 0),
      ),
    })),
    storage: frozenMap(storage, ({ name, writes }) => ({ name, writes })),
    varyings: frozenMap(varyings, memberOf),
    outputs: frozenMap(outputs, ({ name, type, location }) => ({
      name,
      type: type.name,
      location,
    })),
  });
}
