/** Shaders as GLSL ES 1.00 or 3.00. */
import { glslFor, staysBlock } from '../../../plan/glsl.js';
import type { Run } from '../../../plan/plan.js';
import type { GlslProgram } from '../../../shaders/glsl/index.js';
import type { Program } from '../../../shaders/program.js';
import { leavesOf, pathName } from '../../../shaders/types.js';
import type { BlockSlot, SamplerSlot, UniformTable } from '../../../shaders/uniform-table.js';
import {
  blockOfValues,
  MODERN_FEATURES,
  type Counter,
  type DeviceFacts,
  type PackedBlock,
  type ShaderLanguage,
  type Translation,
  type Translator,
} from './language.js';
import { valuePartsOf } from './value-parts.js';

/** `name` is the key in a draw, and `emittedName` the name in the shader's text. */
interface Named {
  readonly name: string;
  readonly emittedName: string;
}

/** A shader as GLSL ES, with all that it uses. */
export interface GlslShader {
  readonly label: string | undefined;
  /** The vertex stage's source. */
  readonly vertex: string;
  /** The fragment stage's source. */
  readonly fragment: string;
  /** Bind each to its location before linking. */
  readonly attributes: readonly (Named & { readonly location: number })[];
  /** `type` is GLSL's name, such as `'vec3'`. For an array it is that of the elements. */
  readonly uniforms: readonly (Named & { readonly type: string })[];
  /** The samplers. `type` is GLSL's name, such as `'sampler2D'`. */
  readonly textures: readonly (Named & { readonly type: string })[];
  /** Uniform blocks. GLSL ES 1.00 has none. */
  readonly blocks: readonly Named[];
  /** The colour attachments that it writes. The others must keep their contents. */
  readonly outputs: readonly number[];
}

function texturesOf({ samplers }: UniformTable, glsl: GlslProgram): GlslShader['textures'] {
  return samplers.map(({ name, type, slot, resource }) => {
    const leaves = leavesOf(slot.info.type).filter((leaf) => leaf.type.kind === 'sampler');
    const { path } = leaves[resource - slot.resource];
    return { name, emittedName: glsl.uniformName(slot.name, path), type: type.name };
  });
}

function countersOf({ vertexIdLocation, instanceIdLocation }: GlslProgram): Counter[] {
  const locations = { gl_VertexID: vertexIdLocation, gl_InstanceID: instanceIdLocation };
  return Object.entries(locations).flatMap(([name, location]) =>
    location === undefined ? [] : { name, location },
  );
}

function packedBlockOf({ name, info, members }: BlockSlot): PackedBlock {
  const placed = members.map((slot, index) => [slot, info.members[index].positions] as const);
  return blockOfValues(name, info.byteLength, placed);
}

function translate(run: Run, blocks: BlockSlot[], device: DeviceFacts): Translation {
  const { table, signature, glsl: program } = run.setup.code;
  const blockNames = blocks.map(({ name }) => name);
  // Under WebGL, SwiftShader takes deep branches as they are, and needs minutes for flattened ones.
  const keepsNesting = device.renderer?.includes('SwiftShader');
  const glsl = glslFor(program as Program, device.capabilities, blockNames, keepsNesting);
  const counters = countersOf(glsl);
  const inputs = [...counters, ...signature.attributes];
  const textureSizes = glsl.textureSizes.map(({ uniform, path, glName }) => {
    const texture = pathName(uniform, path);
    const { resource } = table.samplers.find(({ name }) => name === texture) as SamplerSlot;
    return { name: `textureSize(${texture})`, emittedName: glName, resource };
  });
  const values = valuePartsOf(table, blocks).map(({ name, slot, path, type }) => ({
    name,
    emittedName: glsl.uniformName(slot.name, path),
    type: type.name,
  }));
  const shader: GlslShader = {
    label: run.model.shader.label,
    vertex: glsl.vertex,
    fragment: glsl.fragment,
    attributes: glsl.attributes.map(({ glName, location }) => {
      const { name } = inputs.find((input) => input.location === location) as Counter;
      return { name, emittedName: glName, location };
    }),
    uniforms: [
      ...values,
      ...textureSizes.map(({ name, emittedName }) => ({ name, emittedName, type: 'vec2' })),
    ],
    textures: texturesOf(table, glsl),
    blocks: blockNames.map((name) => ({ name, emittedName: glsl.blockName(name) })),
    outputs: signature.outputs.map(({ location }) => location),
  };
  const hasBuffer = ({ resource }: BlockSlot): boolean => run.resources[resource] !== undefined;
  return {
    shader,
    bufferBlocks: blocks.filter(hasBuffer),
    packedBlocks: blocks.filter((block) => !hasBuffer(block)).map(packedBlockOf),
    counters,
    textureSizes,
    isFlatFromFirst: false,
  };
}

function glslLanguage(version: 'webgl1' | 'webgl2'): Translator {
  const hasBlocks = version === 'webgl2';
  return {
    kind: 'shader-language',
    version,
    features: hasBlocks ? MODERN_FEATURES : [],
    lacks: [],
    variantFor(run, _target, device) {
      const { setup, resources } = run;
      const blocks = setup.code.table.blocks.filter(
        (block) => hasBlocks && staysBlock(block, resources),
      );
      return {
        key: blocks.map(({ index, resource }) => `${index} ${!resources[resource]}`).join(),
        translate: () => translate(run, blocks, device),
      };
    },
  };
}

/** GLSL ES 1.00, as WebGL 1 takes it. It uses the extensions whose features the device declares. */
export const glsl100: ShaderLanguage<GlslShader> = /* @__PURE__ */ glslLanguage('webgl1');

/** GLSL ES 3.00, as WebGL 2 takes it. */
export const glsl300: ShaderLanguage<GlslShader> = /* @__PURE__ */ glslLanguage('webgl2');
