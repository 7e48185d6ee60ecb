/** What users are told of a shader: plain data, with types by their GLSL names. */
import type { Signature } from './program.js';

/** What a shader takes and gives. `used` is false for what it declares and never reads. */
export interface Reflection {
  readonly attributes: readonly {
    readonly name: string;
    readonly type: string;
    readonly location: number;
    readonly used: boolean;
  }[];
  readonly uniforms: readonly {
    readonly name: string;
    readonly type: string;
    readonly used: boolean;
  }[];
  /** Uniform blocks, with the byte offset of each member in a buffer that feeds the block. */
  readonly blocks: readonly {
    readonly name: string;
    readonly byteLength: number;
    readonly members: readonly {
      readonly name: string;
      readonly type: string;
      readonly offset: number;
    }[];
  }[];
  /** Storage buffers and storage textures of hand-written WGSL. */
  readonly storage: readonly { readonly name: string; readonly writes: boolean }[];
  readonly varyings: readonly { readonly name: string; readonly type: string }[];
  readonly outputs: readonly {
    readonly name: string;
    readonly type: string;
    readonly location: number;
  }[];
}

function frozenMap<From, To>(items: readonly From[], view: (item: From) => To): readonly To[] {
  return Object.freeze(items.map((item) => Object.freeze(view(item))));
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
    uniforms: frozenMap(uniforms, ({ name, type, stages }) => ({
      name,
      type: type.name,
      used: stages.length > 0,
    })),
    blocks: frozenMap(blocks, (block) => ({
      name: block.name,
      byteLength: block.byteLength,
      members: frozenMap(block.members, ({ name, uniform, positions }) => ({
        name,
        type: uniform.type.name,
        offset: positions[0] * 4,
      })),
    })),
    storage: frozenMap(storage, ({ name, writes }) => ({ name, writes })),
    varyings: frozenMap(varyings, ({ name, type }) => ({ name, type: type.name })),
    outputs: frozenMap(outputs, ({ name, type, location }) => ({
      name,
      type: type.name,
      location,
    })),
  });
}
