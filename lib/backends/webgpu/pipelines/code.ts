/** WGSL with its bindings, in one form for generated and for hand-written shaders. */
import type { Bound } from '../../../plan/plan.js';
import { FORMATS } from '../../../descriptors/formats.js';
import type { Texture } from '../../../descriptors/texture.js';
import { DrawlistError } from '../../../errors.js';
import type { WgslProgram } from '../../../shaders/wgsl-reader/index.js';
import type { SamplerVariable, TextureVariable } from '../../../shaders/wgsl-reader/program.js';
import { rewriteWgsl, type Rewritten } from '../../../shaders/wgsl-reader/rewrite.js';
import type { ProgramStage } from '../../../shaders/program.js';
import type { Dimension, SamplerType } from '../../../shaders/types.js';
import type { Slot } from '../../../shaders/uniform-table.js';
import type {
  Bindings,
  DrawBuffer,
  StorageBinding,
  UniformBuffer,
  WgslOptions,
} from '../../../shaders/wgsl/index.js';
import { show } from '../../../wording.js';

/** The binding of a texture, a sampler or a buffer of the user's. */
export interface Entry {
  readonly layout: GPUBindGroupLayoutEntry;
  /** What it binds: an index into `Bound.resources`, or else a storage slot of the vertex layout. */
  readonly resource?: number;
  readonly slot?: number;
  /** For a sampler: other textures that it serves, which must be sampled alike. */
  readonly alsoFor?: readonly number[];
  /** For an integer texture: where the draw buffer holds its sampler. */
  readonly samplerState?: number;
  readonly needsSingleLevel?: boolean;
}

export interface Code {
  /** Stages may share a text. */
  readonly stages: Partial<
    Record<ProgramStage, { readonly text: string; readonly entryPoint: string }>
  >;
  /** The values, which lie in an arena. */
  readonly uniforms: readonly UniformBuffer[];
  readonly draw: DrawBuffer | undefined;
  readonly entries: readonly Entry[];
  readonly outputLocations: readonly number[];
  readonly origin?: Rewritten['origin'];
}

/** Whether the texture at an index of `Bound.resources` may have a filtering sampler. */
export type Filters = (resource: number) => boolean;

const SAMPLE_TYPES = { int: 'sint', uint: 'uint' } as const;
const ACCESS: Readonly<Record<string, GPUStorageTextureAccess>> = {
  read: 'read-only',
  write: 'write-only',
  read_write: 'read-write',
};

const resourceOf = ({ code }: Bound, name: string): number =>
  (code.table.byName.get(name) as Slot).resource;
const blockResource = ({ code }: Bound, name: string | undefined): number =>
  (code.table.blocks.find(({ info }) => info.name === name) as Slot).resource;
const storageType = (writes: boolean): GPUBufferBindingLayout => ({
  type: writes ? 'storage' : 'read-only-storage',
});
const viewOf = (dimension: string): GPUTextureViewDimension =>
  dimension.replace('1d', '2d') as Dimension;

function sampleType(
  { scalar }: SamplerType,
  depth: boolean,
  filters: boolean,
): GPUTextureSampleType {
  if (scalar !== 'float') return SAMPLE_TYPES[scalar];
  if (depth) return 'depth';
  return filters ? 'float' : 'unfilterable-float';
}

function samplerLayout(compares: boolean, filters: boolean): GPUSamplerBindingLayout {
  if (compares) return { type: 'comparison' };
  return { type: filters ? 'filtering' : 'non-filtering' };
}

function slotEntry({ binding, visibility, slot, writes }: StorageBinding): Entry {
  return { layout: { binding, visibility, buffer: storageType(writes) }, slot };
}

/** The bindings of what the emitter made. */
export function emittedBindings(
  bound: Bound,
  bindings: Bindings,
  filters: Filters,
): Pick<Code, 'uniforms' | 'draw' | 'entries'> {
  const textures = bindings.textures.flatMap((one): Entry[] => {
    const {
      binding,
      visibility,
      viewDimension,
      type,
      samplerBinding,
      samplerState,
      needsSingleLevel,
    } = one;
    const resource = resourceOf(bound, one.uniform) + one.index;
    const texture = { viewDimension, sampleType: sampleType(type, type.shadow, filters(resource)) };
    const entry = {
      layout: { binding, visibility, texture },
      resource,
      samplerState,
      needsSingleLevel,
    };
    if (samplerBinding === undefined) return [entry];
    const sampler = samplerLayout(type.shadow, filters(resource));
    return [entry, { layout: { binding: samplerBinding, visibility, sampler }, resource }];
  });
  const blocks = bindings.blocks.map(({ binding, visibility, byteLength, name, isStorage }) => ({
    layout: {
      binding,
      visibility,
      buffer: { ...(isStorage && storageType(false)), minBindingSize: byteLength },
    },
    resource: blockResource(bound, name),
  }));
  return {
    uniforms: [bindings.shared, bindings.own].filter((one) => one !== undefined),
    draw: bindings.draw,
    entries: [...textures, ...blocks, ...bindings.storage.map(slotEntry)],
  };
}

function checkDepth(bound: Bound, { uniform, depth }: TextureVariable): void {
  const { format } = bound.resources[resourceOf(bound, uniform.name)] as Texture;
  if (!depth || FORMATS[format].depth) return;
  const reason = `uniform ${show(uniform.name)} is a depth texture in the WGSL, got ${format}; give one of a depth format`;
  throw new DrawlistError('uniform-type', reason);
}

/** A sampler follows the texture that it is named after, or else those that it is used with. */
function samplerEntry(
  bound: Bound,
  one: SamplerVariable,
  filters: Filters,
): Omit<Entry, 'layout'> & { sampler: GPUSamplerBindingLayout } {
  const { variables } = (bound.code.wgsl as WgslProgram).details;
  const textures = variables.flatMap((other) =>
    other.kind === 'texture' && other.stages.length > 0 ? other.uniform.name : [],
  );
  const namesake = textures.find((name) => one.variable.text === `${name}Sampler`);
  const served = one.textures
    .filter((name) => textures.includes(name))
    .map((name) => resourceOf(bound, name));
  const [resource, ...alsoFor] = namesake === undefined ? served : [resourceOf(bound, namesake)];
  if (resource === undefined) {
    const reason = `sampler ${show(one.variable.text)} is used with no texture; name it after one, as in "woodSampler" for "wood"`;
    throw new DrawlistError('shader-link', reason);
  }
  return { resource, alsoFor, sampler: samplerLayout(one.compares, served.every(filters)) };
}

function variableEntry(bound: Bound, one: Rewritten['variables'][number], filters: Filters): Entry {
  const at = { binding: one.binding, visibility: one.visibility };
  if (one.kind === 'sampler') {
    const { sampler, ...source } = samplerEntry(bound, one, filters);
    return { layout: { ...at, sampler }, ...source };
  }
  if (one.kind === 'uniform') {
    return {
      layout: { ...at, buffer: { minBindingSize: one.byteLength } },
      resource: blockResource(bound, one.block?.name),
    };
  }
  const resource = resourceOf(bound, one.variable.text);
  if (one.kind === 'texture') {
    checkDepth(bound, one);
    const type = one.uniform.type as SamplerType;
    const texture = {
      viewDimension: viewOf(type.dimension),
      sampleType: sampleType(type, one.depth, filters(resource)),
    };
    return { layout: { ...at, texture }, resource };
  }
  const { texture, writes } = one.info;
  if (!texture) return { layout: { ...at, buffer: storageType(writes) }, resource };
  const format = texture.format as GPUTextureFormat;
  const storageTexture = {
    format,
    access: ACCESS[one.access],
    viewDimension: viewOf(texture.dimension),
  };
  return { layout: { ...at, storageTexture }, resource };
}

export function handWrittenCode(bound: Bound, options: WgslOptions, filters: Filters): Code {
  const program = bound.code.wgsl as WgslProgram;
  const {
    code: text,
    entryPoints,
    uniforms,
    draw,
    storage,
    variables,
    origin,
  } = rewriteWgsl(program, options);
  const stages = Object.entries(entryPoints).flatMap(([stage, entryPoint]) =>
    entryPoint ? [[stage, { text, entryPoint }]] : [],
  );
  return {
    stages: Object.fromEntries(stages),
    uniforms,
    draw,
    entries: [
      ...storage.map(slotEntry),
      ...variables.map((one) => variableEntry(bound, one, filters)),
    ],
    outputLocations: program.details.outputs.map(({ location }) => location),
    origin,
  };
}
