/** Turns what a shader has been given into a checked, complete set of values. */
import type { Buffer } from '../../descriptors/buffer.js';
import type { Texture } from '../../descriptors/texture.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import type { GivenResource } from '../../descriptors/uniforms/check.js';
import type { Packed } from '../../descriptors/uniforms/packed.js';
import { DrawlistError } from '../../errors.js';
import { leavesOf, pathName, wordCount } from '../../shaders/types.js';
import type { BlockSlot, Slot, StorageSlot, UniformSlot } from '../../shaders/uniform-table.js';
import { Trie } from '../../trie.js';
import { show } from '../../wording.js';
import { needAbility, needFeature, needWithin, type Capabilities } from '../capabilities.js';
import { glslFor } from '../glsl.js';
import type { Context } from '../context.js';
import type { Bound, Resource } from '../plan.js';
import type { Given, Incomplete } from '../given.js';
import { checkSamplers, checkSampling } from './resources.js';

const TEXTURE_LIMITS = [
  ['vertex', 'maxVertexTextures'],
  ['fragment', 'maxFragmentTextures'],
] as const;

const checkedCode = new Trie<true>();

export function checkCode(code: ShaderCode, capabilities: Capabilities): void {
  const checked = checkedCode.root.child(capabilities).child(code);
  if (checked.value) return;
  const { glsl, signature, table } = code;
  if (!glsl) needFeature(capabilities, 'wgsl');
  // WebGL 1 adds attributes of its own, which count vertices and instances.
  const emitted =
    glsl && capabilities.version === 'webgl1' ? glslFor(glsl, capabilities).attributes : [];
  const used = signature.attributes.filter((input) => input.used);
  const ends = used.map(({ location, type }) => location + type.columns);
  const locations = Math.max(0, ...ends, ...emitted.map(({ location }) => location + 1));
  needWithin(capabilities, 'maxVertexAttributes', locations, 'the number of attribute locations');
  for (const [stage, limit] of TEXTURE_LIMITS) {
    const { length } = table.samplers.filter(({ slot }) => slot.info.stages.includes(stage));
    needWithin(capabilities, limit, length, `the number of textures in the ${stage} stage`);
  }
  checked.value = true;
}

function missing(slot: Slot): DrawlistError {
  const type = slot.kind === 'uniform' ? slot.info.type.name : 'storage';
  const reason = `uniform ${show(slot.name)} (${type}) has no value; give it in uniforms, or in withUniforms around this`;
  return new DrawlistError('uniform-missing', reason);
}

function missingPart(slot: UniformSlot, isGiven: Incomplete): DrawlistError {
  let [word, texture] = [0, slot.size];
  const lacking = leavesOf(slot.info.type).find(({ type }) => {
    const last = type.kind === 'sampler' ? texture++ : (word += wordCount(type)) - 1;
    return !isGiven[last];
  });
  const name = pathName(slot.name, lacking?.path ?? []);
  const reason = `uniform ${show(name)} has no value; give every part of ${show(slot.name)}, or all of it in a scope or the model`;
  return new DrawlistError('uniform-missing', reason);
}

function checkBufferSize(slot: BlockSlot | StorageSlot, { byteLength }: Buffer, needed = 0): void {
  if (byteLength >= needed) return;
  const reason = `${slot.kind} ${show(slot.name)} takes ${needed} bytes, but its buffer has ${byteLength}; enlarge it`;
  throw new DrawlistError('out-of-range', reason);
}

function checkStorage(slot: StorageSlot, resource: Resource, capabilities: Capabilities): void {
  if (resource.kind === 'buffer') return checkBufferSize(slot, resource, slot.info.minByteLength);
  const { format, dimension } = slot.info.texture ?? resource;
  if (resource.format !== format || resource.dimension !== dimension) {
    const reason =
      `storage ${show(slot.name)} takes a ${dimension} texture of ${format}, ` +
      `got a ${resource.dimension} one of ${resource.format}`;
    throw new DrawlistError('uniform-type', reason);
  }
  needAbility(capabilities, resource.format, 'storage');
}

/** WebGPU forbids a resource that one command both writes and reads in another role. */
export function checkWrittenAlone(
  { table }: ShaderCode,
  resources: Bound['resources'],
  others: Bound['resources'],
): void {
  for (const { name, info, resource } of table.storage) {
    const storage = info.writes && resources[resource]?.storage;
    const uses = [...resources, ...others].filter((one) => one && one.storage === storage);
    if (uses.length < 2) continue;
    const reason = `storage ${show(name)} is written, and is also used in another role here; give one of them a clone()`;
    throw new DrawlistError('feedback-loop', reason);
  }
}

/** The slots that the shader reads: the members of a block that has a buffer are not among them. */
export function slotsInUse({ table }: ShaderCode, resources: readonly unknown[]): Slot[] {
  const isFed = (block: BlockSlot | undefined): boolean =>
    block !== undefined && resources[block.resource] !== undefined;
  return table.slots.filter(
    (slot) => slot.used && (slot.kind === 'block' ? isFed(slot) : !isFed(table.blockOf.get(slot))),
  );
}

/** `own` are the nearest values, of which even those that the shader ignores must be right. */
export function checkComplete(code: ShaderCode, given: Given, own: Packed, context: Context): void {
  const { origins, resources } = given;
  const { blocks, blockOf } = code.table;
  const { found } = context;
  for (const { error } of own.rejected) found.push(error);
  const unfed = blocks.filter(({ used, resource }) => used && !resources[resource]);
  for (const slot of [...slotsInUse(code, resources), ...unfed]) {
    const origin = origins[slot.index];
    if (origin instanceof DrawlistError && !found.includes(origin)) found.push(origin);
    if (Array.isArray(origin)) found.push(missingPart(slot as UniformSlot, origin));
    if (origin !== 'missing' || slot.kind === 'block') continue;
    // What was wrong with a block's value also explains its members.
    const block = blockOf.get(slot);
    if (!block || typeof origins[block.index] !== 'object') found.push(missing(slot));
  }
}

/** The resources that the shader uses, checked, or `'pending'` while a texture loads. */
export function checkResources(
  { table }: ShaderCode,
  given: Given['resources'],
  context: Context,
): Bound['resources'] | 'pending' {
  const { capabilities } = context;
  const resources: (Resource | undefined)[] = given.map(() => undefined);
  let isPending = false;
  const take = (index: number, check: (resource: Resource) => void): void => {
    const one = given[index];
    if (one?.kind === 'dynamic-texture' && one.isLoading) isPending = true;
    else if (one) context.attempt(() => check((resources[index] = loaded(one))));
  };
  for (const slot of table.samplers)
    take(slot.resource, (texture) => checkSampling(slot, texture as Texture, capabilities));
  for (const slot of table.blocks.filter(({ used }) => used))
    take(slot.resource, (buffer) => checkBufferSize(slot, buffer as Buffer, slot.info.byteLength));
  for (const slot of table.storage.filter(({ used }) => used))
    take(slot.resource, (resource) => checkStorage(slot, resource, capabilities));
  if (table.samplers.length > 1) context.attempt(() => checkSamplers(resources, capabilities));
  return isPending ? 'pending' : resources;
}

function loaded(given: GivenResource): Resource {
  return given.kind === 'dynamic-texture' ? given.texture : given;
}
