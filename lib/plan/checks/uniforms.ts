/** Turns what a shader has been given into a checked, complete set of values. */
import type { Buffer } from '../../descriptors/buffer.js';
import type { Texture } from '../../descriptors/texture.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import type { Packed } from '../../descriptors/uniforms/packed.js';
import { DrawlistError } from '../../errors.js';
import { leavesOf, pathName, wordCount } from '../../shaders/types.js';
import type { BlockSlot, Slot, StorageSlot, UniformSlot } from '../../shaders/uniform-table.js';
import { show } from '../../wording.js';
import { needAbility, needFeature, needWithin, type Capabilities } from '../capabilities.js';
import { glslFor } from '../glsl.js';
import type { Resource } from '../plan.js';
import type { Given, Incomplete } from '../given.js';
import type { Problems } from '../problems.js';
import { checkSamplers, checkSampling } from './resources.js';

const checkedCode = new WeakMap<Capabilities, WeakSet<ShaderCode>>();

export function checkCode(code: ShaderCode, capabilities: Capabilities): void {
  const checked = checkedCode.get(capabilities) ?? new WeakSet();
  if (checked.has(code)) return;
  const { glsl, signature, table } = code;
  if (!glsl) needFeature(capabilities, 'wgsl');
  // WebGL 1 adds attributes of its own, which count vertices and instances.
  const emitted =
    glsl && capabilities.version === 'webgl1' ? glslFor(glsl, capabilities).attributes : [];
  const locations = signature.attributes.map(({ used, location, type }) =>
    used ? location + type.columns : 0,
  );
  needWithin(
    capabilities,
    'maxVertexAttributes',
    Math.max(0, ...locations, ...emitted.map(({ location }) => location + 1)),
    'the number of attribute locations',
  );
  for (const [stage, limit] of [
    ['vertex', 'maxVertexTextures'],
    ['fragment', 'maxFragmentTextures'],
  ] as const) {
    const samplers = table.samplers.filter(({ slot }) => slot.info.stages.includes(stage));
    needWithin(
      capabilities,
      limit,
      samplers.length,
      `the number of textures in the ${stage} stage`,
    );
  }
  checkedCode.set(capabilities, checked.add(code));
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

function checkBufferSize(
  { name, kind }: BlockSlot | StorageSlot,
  { byteLength }: Buffer,
  needed = 0,
): void {
  if (byteLength >= needed) return;
  throw new DrawlistError(
    'out-of-range',
    `${kind} ${show(name)} takes ${needed} bytes, but its buffer has ${byteLength}; enlarge it`,
  );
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
  resources: readonly (Resource | undefined)[],
  others: readonly Resource[],
): void {
  for (const slot of table.storage) {
    const written = slot.info.writes ? resources[slot.resource] : undefined;
    if (
      !written ||
      [...resources, ...others].filter((one) => one?.storage === written.storage).length < 2
    )
      continue;
    throw new DrawlistError(
      'feedback-loop',
      `storage ${show(slot.name)} is written, and is also used in another role here; give one of them a clone()`,
    );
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

function checkGiven(
  code: ShaderCode,
  { origins, resources }: Given,
  own: Packed,
  problems: Problems,
): void {
  problems.found.push(...own.rejected.map(({ error }) => error));
  const { blocks, blockOf } = code.table;
  for (const slot of new Set([
    ...slotsInUse(code, resources),
    ...blocks.filter(({ used }) => used),
  ])) {
    const origin = origins[slot.index];
    if (origin instanceof DrawlistError && !problems.found.includes(origin))
      problems.found.push(origin);
    if (Array.isArray(origin)) problems.found.push(missingPart(slot as UniformSlot, origin));
    const block = blockOf.get(slot);
    const isExplained =
      slot.kind === 'block' || (block && typeof origins[block.index] === 'object');
    if (origin === 'missing' && !isExplained) problems.found.push(missing(slot));
  }
}

/** Most draws lack nothing and have no blocks, and this tells so without allocating. */
function isPlainlyComplete({ table }: ShaderCode, { origins }: Given, own: Packed): boolean {
  if (own.rejected.length > 0 || table.blocks.length > 0) return false;
  for (const slot of table.slots) {
    const origin = origins[slot.index];
    if (slot.used && (origin === 'missing' || typeof origin === 'object')) return false;
  }
  return true;
}

/** `own` are the nearest values, of which even those that the shader ignores must be right. */
export function checkComplete(
  code: ShaderCode,
  given: Given,
  own: Packed,
  problems: Problems,
): void {
  if (!isPlainlyComplete(code, given, own)) checkGiven(code, given, own, problems);
}

/** The resources that the shader uses, checked, or `'pending'` while a texture loads. */
export function checkResources(
  { table }: ShaderCode,
  given: Given['resources'],
  capabilities: Capabilities,
  problems: Problems,
): (Resource | undefined)[] | 'pending' {
  const resources: (Resource | undefined)[] = given.map(() => undefined);
  let isPending = false;
  const take = (index: number, check: (resource: Resource) => void): void => {
    const resource = given[index];
    if (resource?.kind === 'dynamic-texture' && resource.isLoading) isPending = true;
    else if (resource)
      problems.attempt(() =>
        check(
          (resources[index] = resource.kind === 'dynamic-texture' ? resource.texture : resource),
        ),
      );
  };
  for (const slot of table.samplers)
    take(slot.resource, (texture) => checkSampling(slot, texture as Texture, capabilities));
  for (const slot of table.blocks) {
    if (slot.used)
      take(slot.resource, (buffer) =>
        checkBufferSize(slot, buffer as Buffer, slot.info.byteLength),
      );
  }
  for (const slot of table.storage) {
    if (slot.used) take(slot.resource, (resource) => checkStorage(slot, resource, capabilities));
  }
  if (table.samplers.length > 1) problems.attempt(() => checkSamplers(resources, capabilities));
  return isPending ? 'pending' : resources;
}
