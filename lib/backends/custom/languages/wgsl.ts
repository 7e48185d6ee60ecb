/** Shaders as WGSL, translated from their GLSL. */
import type { BufferBinding } from '../../../descriptors/binding.js';
import { FORMATS } from '../../../descriptors/formats.js';
import type { Texture } from '../../../descriptors/texture.js';
import { componentBytes } from '../../../descriptors/vertex-formats.js';
import { DrawlistError } from '../../../errors.js';
import { canDo, type Capabilities } from '../../../plan/capabilities.js';
import type { TargetShape } from '../../../plan/checks/target.js';
import type { Run } from '../../../plan/plan.js';
import type { Program } from '../../../shaders/program.js';
import type { SamplerSlot, UniformSlot, UniformTable } from '../../../shaders/uniform-table.js';
import {
  emitWgsl,
  type DrawBuffer,
  type NativeAttribute,
  type SamplerLeaf,
  type TextureBinding,
  type WgslOptions,
  type WgslProgram,
} from '../../../shaders/wgsl/index.js';
import { show } from '../../../wording.js';
import {
  blockOfValues,
  MODERN_FEATURES,
  type PackedBlock,
  type ShaderLanguage,
  type Translation,
  type Translator,
} from './language.js';
import { valuePartsOf } from './value-parts.js';

/** A binding of group 0. `name` is the key in a draw, and `visibility` has `GPUShaderStage` flags. */
interface Binding {
  readonly name: string;
  readonly binding: number;
  readonly visibility: number;
}

/**
 * A shader as two WGSL modules, whose entry points are `main`. The vertex stage turns the picture
 * over, so that row 0 of a texture is the bottom one: give the pipeline the opposite `frontFace`.
 */
export interface WgslShader {
  readonly label: string | undefined;
  /** The vertex stage's source. Its entry point is `main`. */
  readonly vertex: string;
  /** The fragment stage's source. Its entry point is `main`. */
  readonly fragment: string;
  readonly attributes: readonly { readonly name: string; readonly location: number }[];
  /** Each with its byte offset in the block `(uniforms)`, which a draw brings packed already. */
  readonly uniforms: readonly {
    readonly name: string;
    readonly type: string;
    readonly offset: number;
  }[];
  /** Each with what a bind group layout needs. */
  readonly textures: readonly (Binding & {
    readonly viewDimension: TextureBinding['viewDimension'];
    readonly sampleType: TextureBinding['sampleType'];
    /** Absent if the shader only fetches texels. */
    readonly sampler?: {
      readonly binding: number;
      readonly type: 'filtering' | 'non-filtering' | 'comparison';
    };
  })[];
  /** Uniform buffers. */
  readonly blocks: readonly (Binding & { readonly byteLength: number })[];
  /** The colour attachments that it writes. The others need a write mask of 0. */
  readonly outputs: readonly number[];
}

/** No GLSL block can have these names. */
const VALUES_BLOCK = '(uniforms)';
const DRAW_BLOCK = '(draw)';
const ADDRESS_MODES = ['clamp-to-edge', 'repeat', 'mirror-repeat'];
const LACKS = ['point-size', 'attribute-layout', 'shadow-levels'] as const;

function refuse(feature: (typeof LACKS)[number], reason: string): DrawlistError {
  return new DrawlistError('unsupported', reason, { feature });
}

/** The kind of number in a binding that WebGPU's vertex buffers can read. Any other is refused. */
function nativeAttribute(binding: BufferBinding): NativeAttribute {
  const { input, component, size, offset, stride, divisor } = binding;
  const bytes = componentBytes(component) * size;
  const hasFormat = componentBytes(component) === 4 || size % 2 === 0;
  const isAligned = stride % 4 === 0 && offset % 4 === 0 && bytes * input.type.columns <= stride;
  if (!hasFormat || !isAligned || (input.type.columns > 1 && bytes % 4 !== 0) || divisor > 1) {
    const fix =
      'use 32-bit components or 2 or 4 smaller ones, offsets and strides that are multiples of 4, and a divisor of 0 or 1';
    throw refuse(
      'attribute-layout',
      `this backend cannot read attribute ${show(input.name)}; ${fix}`,
    );
  }
  if (!component.includes('int')) return { scalar: 'float' };
  return { scalar: component.startsWith('u') ? 'uint' : 'int' };
}

function optionsFor({ setup, resources, input }: Run, target: TargetShape): WgslOptions {
  const { samplers, blocks } = setup.code.table;
  const leaves = (test: (texture: Texture) => boolean): SamplerLeaf[] =>
    samplers
      .filter(({ resource }) => test(resources[resource] as Texture))
      .map(({ slot, resource }) => ({ uniform: slot.name, index: resource - slot.resource }));
  const attributes: NativeAttribute[] = [];
  for (const binding of input.bindings) {
    const { location, type } = binding.input;
    for (let column = 0; binding.buffer && column < type.columns; column++)
      attributes[location + column] = nativeAttribute(binding);
  }
  return {
    attributes,
    targets: target.color.map((format) => FORMATS[format].scalar),
    depth: target.depthStencil !== undefined && FORMATS[target.depthStencil].depth,
    nativeBlocks: blocks.filter(({ resource }) => resources[resource]).map(({ name }) => name),
    depthTextures: leaves(({ format }) => FORMATS[format].depth),
    floatShadows: leaves(({ format }) => format.startsWith('depth32float')),
  };
}

function samplerSlotOf({ samplers }: UniformTable, { uniform, index }: SamplerLeaf): SamplerSlot {
  return samplers.filter(({ slot }) => slot.name === uniform)[index];
}

/** What the shader needs to know of a draw: its depth range, and how it samples integer textures. */
function drawBlock(draw: DrawBuffer, { textures }: WgslProgram, table: UniformTable): PackedBlock {
  return {
    name: DRAW_BLOCK,
    byteLength: draw.byteLength,
    fill(block, _values, { setup, resources }) {
      const floats = new Float32Array(block.buffer);
      if (draw.depthRange !== undefined) floats.set(setup.state.depthRange, draw.depthRange);
      for (const binding of textures) {
        if (binding.samplerState === undefined) continue;
        const { sampler, mipmaps } = resources[samplerSlotOf(table, binding).resource] as Texture;
        const modes = [sampler.addressModeU, sampler.addressModeV, sampler.addressModeW];
        const levels = mipmaps ? [sampler.lodMinClamp, sampler.lodMaxClamp] : [0, 0];
        const numbers = modes.map((mode) => ADDRESS_MODES.indexOf(mode));
        floats.set([...numbers, ...levels], binding.samplerState);
      }
    },
  };
}

function textureOf(
  one: TextureBinding,
  { setup, resources }: Run,
  capabilities: Capabilities,
): WgslShader['textures'][number] {
  const { binding, visibility, viewDimension, samplerBinding } = one;
  const { name, resource } = samplerSlotOf(setup.code.table, one);
  const { format, mipmaps } = resources[resource] as Texture;
  if (one.needsSingleLevel && mipmaps) {
    const reason = `WGSL cannot choose the level of the shadow sampler ${show(name)}; give it a texture without mipmaps`;
    throw refuse('shadow-levels', reason);
  }
  const filters = !FORMATS[format].depth && canDo(capabilities, format, 'filter');
  const sampleType = one.sampleType === 'float' && !filters ? 'unfilterable-float' : one.sampleType;
  const texture = { name, binding, visibility, viewDimension, sampleType };
  if (samplerBinding === undefined) return texture;
  const filtering = filters ? 'filtering' : 'non-filtering';
  const type = one.type.shadow ? 'comparison' : filtering;
  return { ...texture, sampler: { binding: samplerBinding, type } };
}

function translate(run: Run, options: WgslOptions, capabilities: Capabilities): Translation {
  const { table, signature, glsl } = run.setup.code;
  const emitted = emitWgsl(glsl as Program, options);
  const { shared, draw } = emitted;
  const bufferBlocks = table.blocks.filter(({ resource }) => run.resources[resource]);
  const members = [...(shared?.positions ?? [])].map(
    ([name, positions]) => [table.byName.get(name) as UniformSlot, positions] as const,
  );
  const blocks = [
    ...(shared ? [{ ...shared, name: VALUES_BLOCK }] : []),
    ...(draw ? [{ ...draw, name: DRAW_BLOCK }] : []),
    ...emitted.blocks,
  ];
  const shader: WgslShader = {
    label: run.model.shader.label,
    vertex: emitted.vertex,
    fragment: emitted.fragment,
    attributes: signature.attributes
      .filter(({ used }) => used)
      .map(({ name, location }) => ({ name, location })),
    uniforms: valuePartsOf(table, bufferBlocks).flatMap(({ name, type, slot, offset }) => {
      const position = shared?.positions.get(slot.name)?.[offset - slot.offset];
      return position === undefined ? [] : { name, type: type.name, offset: position * 4 };
    }),
    textures: emitted.textures.map((one) => textureOf(one, run, capabilities)),
    blocks: blocks.map(({ name, binding, visibility, byteLength }) => ({
      name,
      binding,
      visibility,
      byteLength,
    })),
    outputs: emitted.outputLocations,
  };
  return {
    shader,
    bufferBlocks,
    packedBlocks: [
      ...(shared ? [blockOfValues(VALUES_BLOCK, shared.byteLength, members)] : []),
      ...(draw ? [drawBlock(draw, emitted, table)] : []),
    ],
    counters: [],
    textureSizes: [],
    isFlatFromFirst: emitted.hasFlatVaryings,
  };
}

const translator: Translator = {
  kind: 'shader-language',
  version: 'webgpu',
  features: MODERN_FEATURES,
  lacks: LACKS,
  variantFor(run, target, { capabilities }) {
    const { table, signature } = run.setup.code;
    const isSized = ['gl_PointSize', 'gl_PointCoord'].some((name) => signature.builtins.has(name));
    if (isSized && run.topology === 'point-list')
      throw refuse('point-size', 'WGSL cannot give points a size; draw instanced squares instead');
    const options = optionsFor(run, target);
    const textures = table.samplers.map(({ resource }) => {
      const { format, mipmaps } = run.resources[resource] as Texture;
      return [canDo(capabilities, format, 'filter'), FORMATS[format].depth && Boolean(mipmaps)];
    });
    return {
      key: JSON.stringify([options, textures]),
      translate: () => translate(run, options, capabilities),
    };
  },
};

/** WGSL, as WebGPU takes it. */
export const wgsl: ShaderLanguage<WgslShader> = translator;
