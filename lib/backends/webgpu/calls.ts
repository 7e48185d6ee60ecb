/** What a draw, a transform and a dispatch share: a pipeline, and the values and resources to bind. */
import type { Bound } from '../../plan/plan.js';
import type { Buffer } from '../../descriptors/buffer.js';
import { samplerKey } from '../../descriptors/sampler.js';
import { levelCount } from '../../descriptors/texture-shape.js';
import type { Texture } from '../../descriptors/texture.js';
import { DrawlistError } from '../../errors.js';
import { show } from '../../wording.js';
import type { Resident } from '../core/device.js';
import type { Page } from './storage/arena.js';
import type { Entry } from './pipelines/code.js';
import { checkLimit, refuse } from './errors.js';
import type { Gpu, TextureHandle } from './gpu.js';
import type { Pipeline } from './pipelines/pipelines.js';
import { samplerOf, shaderView } from './storage/textures.js';
import type { CompiledShader } from './pipelines/compiled-shaders.js';

const ADDRESS_MODES = ['clamp-to-edge', 'repeat', 'mirror-repeat'];
const NO_WORDS = new Int32Array(0);

/** A part of a buffer, in bytes, or all of it. */
export interface SlotBuffer extends Resident<GPUBuffer> {
  readonly range?: { readonly offset: number; readonly size: number };
}

/** The buffer behind a storage slot of the emitter. */
export type SlotBuffers = (slot: number) => SlotBuffer;

function textureName({ code }: Bound, resource: number | undefined): string {
  return show(code.table.samplers.find((one) => one.resource === resource)?.name);
}

function checkEntry({ device }: Gpu, bound: Bound, entry: Entry): void {
  const { layout, resource = -1, alsoFor = [], needsSingleLevel } = entry;
  const given = bound.resources[resource];
  if (given?.kind === 'buffer' && layout.buffer?.type) {
    checkLimit(
      device,
      'maxStorageBufferBindingSize',
      given.byteLength,
      'the size of a storage buffer',
    );
  }
  if (given?.kind !== 'texture') return;
  if (needsSingleLevel && levelCount(given) > 1) {
    const reason =
      `WebGPU cannot choose the mip level of shadow sampler ${textureName(bound, resource)}; ` +
      `give its texture no mipmaps, or use WebGL 2`;
    throw refuse('shadow-lod', reason);
  }
  const samplerAt = (index: number): string =>
    samplerKey((bound.resources[index] as Texture).sampler);
  const other = alsoFor.find((index) => samplerAt(index) !== samplerAt(resource));
  if (other === undefined) return;
  const reason =
    `textures ${textureName(bound, resource)} and ${textureName(bound, other)} are sampled differently, ` +
    `but share one sampler in the WGSL; declare one for each`;
  throw new DrawlistError('uniform-type', reason);
}

function bindingOf(
  gpu: Gpu,
  resources: Bound['resources'],
  { layout, resource = -1 }: Entry,
  resident: Resident<unknown>,
): GPUBindingResource {
  const given = resources[resource];
  if (layout.sampler) return samplerOf(gpu, (given as Texture).sampler, layout.sampler.type);
  if (layout.buffer) {
    // `arrayLength` must not see the padding of a user's buffer.
    const size = layout.buffer.minBindingSize ?? (given && (given as Buffer).byteLength & ~3);
    const { handle, range } = resident as SlotBuffer;
    return { buffer: handle, size, ...range };
  }
  const { viewDimension } = layout.texture ?? layout.storageTexture ?? {};
  return shaderView(resident.handle as TextureHandle, viewDimension, layout.storageTexture && 1);
}

function slotKey({ serial, range }: SlotBuffer): string {
  return `s${serial} ${range?.offset} ${range?.size}`;
}

export class Call {
  readonly compiled: CompiledShader;
  /** The contents of the emitter's `draw` buffer. */
  readonly drawWords: Int32Array;
  /** What one draw may take in an arena, and how much of that holds inherited words. */
  room = 0;
  inheritedRoom = 0;

  /** These two are the `UniformWriter`'s. */
  readonly offsets: number[];
  epoch = 0;

  /** One for each of the compiled shader's entries: those of the group that was looked up last. */
  residents: readonly Resident<unknown>[] = [];
  #pages: readonly Page[] = [];
  #resources: Bound['resources'];
  #slotBuffers: SlotBuffers | undefined;
  #group: GPUBindGroup | undefined;
  /** For the present pages and slot buffers. */
  readonly #groups = new Map<Bound['resources'], GPUBindGroup>();

  /** `attributeOffsets` are by location. */
  constructor(
    protected readonly gpu: Gpu,
    readonly bound: Bound,
    readonly pipeline: Pipeline,
    attributeOffsets: readonly number[] = [],
  ) {
    this.compiled = pipeline.compiled;
    this.#resources = bound.resources;
    const { blocks, code } = this.compiled;
    this.offsets = blocks.map(() => 0);
    for (const { room, fromScopes } of blocks) {
      this.room += room;
      if (fromScopes.length > 0) this.inheritedRoom += room;
    }
    this.drawWords = code.draw ? new Int32Array(code.draw.byteLength / 4) : NO_WORDS;
    for (const [location, at] of code.draw?.attributeOffsets ?? [])
      this.drawWords[at] = attributeOffsets[location];
    for (const entry of code.entries) {
      checkEntry(gpu, bound, entry);
      if (entry.samplerState !== undefined) this.#describeSampler(entry);
    }
  }

  /** Writes floats into the draw buffer, if the shader has a place for them. */
  setFloats(at: number | undefined, values: readonly number[]): void {
    if (at !== undefined) new Float32Array(this.drawWords.buffer).set(values, at);
  }

  #describeSampler({ resource = -1, samplerState }: Entry): void {
    const { sampler, mipmaps } = this.bound.resources[resource] as Texture;
    const modes = [sampler.addressModeU, sampler.addressModeV, sampler.addressModeW];
    const levels = mipmaps ? [sampler.lodMinClamp, sampler.lodMaxClamp] : [0, 0];
    this.setFloats(samplerState, [...modes.map((mode) => ADDRESS_MODES.indexOf(mode)), ...levels]);
  }

  /** Makes the next `group` look up the buffers and textures as they are then. */
  bindResources(slotBuffers?: SlotBuffers): void {
    this.#slotBuffers = slotBuffers;
    this.#forgetGroups();
  }

  /** Takes the page of each of the compiled shader's blocks. */
  bindPages(pages: readonly Page[]): void {
    this.#pages = pages;
    this.#forgetGroups();
  }

  /** Swaps its textures and buffers for others that the same compiled shader takes. */
  protected useResources(resources: Bound['resources']): void {
    if (resources === this.#resources) return;
    this.#resources = resources;
    this.#group = this.#groups.get(resources);
  }

  /** Of the resources and pages that were bound last. */
  get group(): GPUBindGroup {
    return (this.#group ??= this.#lookUpGroup());
  }

  #forgetGroups(): void {
    this.#group = undefined;
    if (this.#groups.size > 0) this.#groups.clear();
  }

  #lookUpGroup(): GPUBindGroup {
    const { host, caches } = this.gpu;
    this.residents = this.compiled.code.entries.map(({ resource = -1, slot = -1 }) => {
      const given = this.#resources[resource];
      if (!given) return (this.#slotBuffers as SlotBuffers)(slot);
      return given.kind === 'buffer' ? host.buffer(given) : host.texture(given);
    });
    const group = caches.groups.obtain(this.#groupKey(), () => this.#createGroup(), [
      ...this.#pages,
      ...this.residents,
    ]);
    this.#groups.set(this.#resources, group);
    return group;
  }

  #groupKey(): string {
    let key = `${this.compiled.group.serial}`;
    for (const { serial } of this.#pages) key += ` ${serial}`;
    this.compiled.code.entries.forEach(({ resource = -1, layout }, index) => {
      const [given, resident] = [this.#resources[resource], this.residents[index]];
      if (layout.sampler) key += ` ${samplerKey((given as Texture).sampler)}`;
      else key += ` ${given ? resident.serial : slotKey(resident as SlotBuffer)}`;
    });
    return key;
  }

  #createGroup(): GPUBindGroup {
    const { gpu, compiled } = this;
    const values = compiled.blocks.map(({ binding, byteLength: size }, index) => ({
      binding,
      resource: { buffer: this.#pages[index].buffer, size },
    }));
    const resources = compiled.code.entries.map((entry, index) => ({
      binding: entry.layout.binding,
      resource: bindingOf(gpu, this.#resources, entry, this.residents[index]),
    }));
    const entries = [...values, ...resources];
    return gpu.device.createBindGroup({ layout: compiled.group.handle, entries });
  }
}
