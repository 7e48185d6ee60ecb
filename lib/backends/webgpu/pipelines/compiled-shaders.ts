/** A shader compiled for one way of giving it its values. Pipelines of any state share it. */
import { canDo } from '../../../plan/capabilities.js';
import type { Bound } from '../../../plan/plan.js';
import { FORMATS } from '../../../descriptors/formats.js';
import type { Texture } from '../../../descriptors/texture.js';
import { DrawlistError, within } from '../../../errors.js';
import { shaderError } from '../../../shaders/diagnostics.js';
import type { ProgramStage } from '../../../shaders/program.js';
import type { ResourceOptions, SamplerLeaf } from '../../../shaders/wgsl/index.js';
import { VISIBILITY } from '../../../shaders/wgsl/module.js';
import { named } from '../../../wording.js';
import type { Code, Filters } from './code.js';
import { checkLimit } from '../errors.js';
import type { Gpu } from '../gpu.js';
import { blocksOf, type Block, type Sources } from '../uniforms.js';

export interface GroupLayout {
  readonly serial: number;
  readonly handle: GPUBindGroupLayout;
}

export interface CompiledShader {
  readonly serial: number;
  readonly key: string;
  readonly code: Code;
  readonly stages: Partial<Record<ProgramStage, GPUProgrammableStage>>;
  /** The bindings with dynamic offsets, in order. */
  readonly blocks: readonly Block[];
  readonly group: GroupLayout;
  readonly layout: GPUPipelineLayout;
  /** Set when the device turns out to refuse it. */
  error?: DrawlistError;
}

export interface ShaderRequest {
  /** Tells it from the other compilations of its shader, resources aside. */
  readonly key: string;
  readonly sources: Sources;
  generate(options: ResourceOptions, filters: Filters): Code;
}

function textureFilters({ capabilities }: Gpu, { resources }: Pick<Bound, 'resources'>): Filters {
  return (resource) => {
    const { format } = resources[resource] as Texture;
    return !FORMATS[format].depth && canDo(capabilities, format, 'filter');
  };
}

/** All about the resources that changes the code or its layout. */
export function resourcesKey(gpu: Gpu, bound: Pick<Bound, 'code' | 'resources'>): string {
  const { code, resources } = bound;
  const filters = textureFilters(gpu, bound);
  let key = '';
  for (const { resource } of code.table.samplers) {
    key += filters(resource) ? ',' : `${(resources[resource] as Texture).format},`;
  }
  for (const { resource } of code.table.blocks) key += resources[resource] ? 'b' : 'v';
  return key;
}

function resourceOptions({ code: { table }, resources }: Bound): ResourceOptions {
  const leaves = (test: (texture: Texture) => boolean): SamplerLeaf[] =>
    table.samplers
      .filter(({ resource }) => test(resources[resource] as Texture))
      .map(({ slot, resource }) => ({ uniform: slot.name, index: resource - slot.resource }));
  return {
    nativeBlocks: table.blocks
      .filter(({ resource }) => resources[resource])
      .map(({ info }) => info.name),
    depthTextures: leaves(({ format }) => FORMATS[format].depth),
    floatShadows: leaves(({ format }) => format.startsWith('depth32float')),
  };
}

const STAGE_LIMITS = [
  ['maxUniformBuffersPerShaderStage', 'uniform buffers', ({ buffer }) => buffer && !buffer.type],
  [
    'maxStorageBuffersPerShaderStage',
    'storage buffers, with pulled attributes,',
    ({ buffer }) => buffer?.type,
  ],
  ['maxStorageTexturesPerShaderStage', 'storage textures', ({ storageTexture }) => storageTexture],
] as const satisfies readonly [
  keyof GPUSupportedLimits,
  string,
  (entry: GPUBindGroupLayoutEntry) => unknown,
][];

function checkBindings(
  { device }: Gpu,
  dynamic: number,
  entries: readonly GPUBindGroupLayoutEntry[],
): void {
  checkLimit(
    device,
    'maxDynamicUniformBuffersPerPipelineLayout',
    dynamic,
    'the number of var<uniform>s given as values',
  );
  for (const { buffer } of entries) {
    checkLimit(
      device,
      'maxUniformBufferBindingSize',
      buffer?.minBindingSize ?? 0,
      'the size of the uniforms in bytes',
    );
  }
  for (const [stage, flag] of Object.entries(VISIBILITY)) {
    const seen = entries.filter(({ visibility }) => visibility & flag);
    for (const [limit, things, counts] of STAGE_LIMITS) {
      checkLimit(
        device,
        limit,
        seen.filter(counts).length,
        `the number of ${things} in the ${stage} stage`,
      );
    }
  }
}

function groupLayout(gpu: Gpu, entries: GPUBindGroupLayoutEntry[]): GroupLayout {
  return gpu.caches.layouts.obtain(JSON.stringify(entries), () => ({
    serial: gpu.nextSerial(),
    handle: gpu.device.createBindGroupLayout({ entries }),
  }));
}

/** The texts by stage, or as `wgsl` when the stages share one. */
function textsOf({ stages, origin }: Code): Record<string, string> {
  return Object.fromEntries(
    Object.entries(stages).map(([stage, { text }]) => [origin ? 'wgsl' : stage, text]),
  );
}

/** A lost device may give no messages. */
async function messagesOf(modules: Iterable<GPUShaderModule>): Promise<GPUCompilationMessage[]> {
  const infos = [...modules].map((module) => module.getCompilationInfo().catch(() => undefined));
  return (await Promise.all(infos)).flatMap((info) => info?.messages ?? []);
}

/** In hand-written WGSL, the device's error is an error at the user's own line. */
function compileError(
  { host }: Gpu,
  code: Code,
  message: string,
  first?: GPUCompilationMessage,
): DrawlistError {
  const at = first?.lineNum ? code.origin?.(first.offset) : undefined;
  if (first && at) return shaderError('shader-driver', first.message, at);
  // Firefox says only that the module is invalid, and gives the reason among the module's messages.
  const detail = first && !message.includes(first.message) ? `\n${first.message.trim()}` : '';
  const reason = `the WebGPU device refuses the shader: ${message.trim()}${detail}`;
  return new DrawlistError('shader-driver', reason + host.listing(textsOf(code)));
}

function compile(
  gpu: Gpu,
  { shader }: Bound,
  key: string,
  code: Code,
  sources: Sources,
): CompiledShader {
  const { device, errors, host } = gpu;
  const { label } = shader;
  const blocks = blocksOf(gpu, code, sources);
  const dynamic = blocks.map(({ binding, visibility, byteLength }) => ({
    binding,
    visibility,
    buffer: { hasDynamicOffset: true, minBindingSize: byteLength },
  }));
  const entries = [...dynamic, ...code.entries.map(({ layout }) => layout)];
  checkBindings(gpu, dynamic.length, entries);

  const modules = new Map<string, GPUShaderModule>();
  const create = (): CompiledShader => {
    const stages = Object.entries(code.stages).map(([stage, { text, entryPoint }]) => {
      const module =
        modules.get(text) ?? device.createShaderModule({ label: label ?? '', code: text });
      modules.set(text, module);
      return [stage, { module, entryPoint }];
    });
    const group = groupLayout(gpu, entries);
    const layout = device.createPipelineLayout({ bindGroupLayouts: [group.handle] });
    return {
      serial: gpu.nextSerial(),
      key,
      code,
      stages: Object.fromEntries(stages),
      blocks,
      group,
      layout,
    };
  };
  const compiled: CompiledShader = errors.watch(create, async (message) => {
    const first = (await messages).find(({ type }) => type === 'error');
    return (compiled.error = within(
      named('shader', label),
      compileError(gpu, code, message, first),
    ));
  });
  const messages = messagesOf(modules.values());
  errors.after(async () => {
    const lines = (await messages).map(
      ({ type, lineNum, message }) => `${type}, line ${lineNum}: ${message}`,
    );
    host.compiled(label, textsOf(code), lines);
  });
  return compiled;
}

/**
 * Values take up to three of a stage's uniform bindings. So that blocks can still have as many as
 * the device says, those that are then left without one are read as storage buffers.
 */
function blocksToSpill({ device }: Gpu, { code: { table } }: Bound, code: Code): string[] {
  const most = device.limits.maxUniformBuffersPerShaderStage;
  const values = [...code.uniforms, ...(code.draw ? [code.draw] : [])];
  const blocks = code.entries.filter(({ layout }) => layout.buffer && !layout.buffer.type);
  const spilled = Object.values(VISIBILITY).flatMap((flag) => {
    const seen = blocks.filter(({ layout }) => layout.visibility & flag);
    const taken = values.filter(({ visibility }) => visibility & flag).length;
    return seen.length > most ? [] : seen.slice(most - taken).map(({ resource }) => resource);
  });
  return table.blocks
    .filter(({ resource }) => spilled.includes(resource))
    .map(({ info }) => info.name);
}

function generate(gpu: Gpu, bound: Bound, request: ShaderRequest, filters: Filters): Code {
  const options = resourceOptions(bound);
  const code = request.generate(options, filters);
  const storageBlocks = blocksToSpill(gpu, bound, code);
  return storageBlocks.length > 0 ? request.generate({ ...options, storageBlocks }, filters) : code;
}

export function compiledShaderFor(gpu: Gpu, bound: Bound, request: ShaderRequest): CompiledShader {
  const filters = textureFilters(gpu, bound);
  const key = `${bound.code.id} ${request.key} ${resourcesKey(gpu, bound)}`;
  return gpu.caches.shaders.obtain(key, () =>
    compile(gpu, bound, key, generate(gpu, bound, request, filters), request.sources),
  );
}
