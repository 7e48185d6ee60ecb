/** Makes the bind group of an emitted program from its report alone, as a backend must. */
import type { Program } from '../../../lib/shaders/program.js';
import { leavesOf, pathName } from '../../../lib/shaders/types.js';
import type {
  Bindings,
  SamplerLeaf,
  TextureBinding,
  UniformBuffer,
} from '../../../lib/shaders/wgsl/index.js';
import {
  ARRAYS,
  bytesOf,
  levelSize,
  withDefaults,
  type Scene,
  type SceneTexture,
} from './scene.js';

/** WebGPU's flags, which Node has no globals for. */
export const BUFFER = {
  mapRead: 1,
  copyFrom: 4,
  copyTo: 8,
  index: 16,
  vertex: 32,
  uniform: 64,
  storage: 128,
};
export const TEXTURE = { copyFrom: 1, copyTo: 2, sampled: 4, target: 16 };
const WRAPS = ['clamp-to-edge', 'repeat', 'mirror-repeat'];

export function upload(device: GPUDevice, data: ArrayBufferView, usage: number) {
  const size = Math.ceil(data.byteLength / 4) * 4;
  const buffer = device.createBuffer({ size, usage, mappedAtCreation: true });
  new Uint8Array(buffer.getMappedRange()).set(bytesOf(data));
  buffer.unmap();
  return buffer;
}

function partsOf(program: Program, uniform: string, kind: 'numeric' | 'sampler') {
  const { type } = program.uniforms.find(({ name }) => name === uniform)!;
  return leavesOf(type)
    .filter((leaf) => leaf.type.kind === kind)
    .map((leaf) => ({ name: pathName(uniform, leaf.path), type: leaf.type }));
}

/** The samplers that a scene gives textures of which `test` holds. */
export function leavesWhere(
  program: Program,
  scene: Scene,
  test: (texture: SceneTexture) => boolean,
) {
  return program.uniforms.flatMap(({ name: uniform }): SamplerLeaf[] =>
    partsOf(program, uniform, 'sampler').flatMap(({ name }, index) => {
      const texture = scene.textures?.[name];
      return texture && test(texture) ? { uniform, index } : [];
    }),
  );
}

function packUniforms(program: Program, scene: Scene, { byteLength, positions }: UniformBuffer) {
  // Padding is filled with a pattern, so that reading it shows.
  const words = new Uint32Array(byteLength / 4).fill(0x7f7f7f7f);
  const floats = new Float32Array(words.buffer);
  for (const [uniform, places] of positions) {
    let next = 0;
    for (const { name, type } of partsOf(program, uniform, 'numeric')) {
      for (const number of scene.uniforms![name]) {
        (type.scalar === 'float' ? floats : words)[places[next++]] = number;
      }
    }
  }
  return words;
}

/** WebGPU cannot copy into `depth32float`, so such a texture is cleared to its first number. */
function createTexture(device: GPUDevice, given: SceneTexture) {
  const { format, size, levels, dimension } = given;
  const texture = device.createTexture({
    format,
    size,
    mipLevelCount: levels.length,
    dimension: dimension === '3d' ? '3d' : '2d',
    usage: TEXTURE.sampled | (format === 'depth32float' ? TEXTURE.target : TEXTURE.copyTo),
  });
  if (format === 'depth32float') {
    const encoder = device.createCommandEncoder();
    const depthStencilAttachment = {
      view: texture.createView(),
      depthClearValue: levels[0][0],
      depthLoadOp: 'clear',
      depthStoreOp: 'store',
    } as const;
    encoder.beginRenderPass({ colorAttachments: [], depthStencilAttachment }).end();
    device.queue.submit([encoder.finish()]);
    return texture;
  }
  levels.forEach((numbers, mipLevel) => {
    const [width, height, depth] = levelSize(given, mipLevel);
    const data = new ARRAYS[format](numbers);
    const layout = { bytesPerRow: data.byteLength / height / depth, rowsPerImage: height };
    device.queue.writeTexture({ texture, mipLevel }, data, layout, [width, height, depth]);
  });
  return texture;
}

type Entry = GPUBindGroupLayoutEntry & { resource: GPUBindingResource };

function textureEntries(device: GPUDevice, bound: TextureBinding, given: SceneTexture): Entry[] {
  const { binding, visibility, viewDimension, sampleType, samplerBinding } = bound;
  const { filter = 'nearest', wrap = 'clamp-to-edge', compare } = given;
  const view = createTexture(device, given).createView({ dimension: viewDimension });
  const entries: Entry[] = [
    { binding, visibility, texture: { viewDimension, sampleType }, resource: view },
  ];
  if (samplerBinding === undefined) return entries;
  const resource = device.createSampler({
    magFilter: filter,
    minFilter: filter,
    mipmapFilter: filter,
    addressModeU: wrap,
    addressModeV: wrap,
    addressModeW: wrap,
    compare: compare ? 'less-equal' : undefined,
  });
  const type = compare ? 'comparison' : filter === 'linear' ? 'filtering' : 'non-filtering';
  return [...entries, { binding: samplerBinding, visibility, sampler: { type }, resource }];
}

function drawWords({ draw }: Bindings, scene: Scene, outputOffsets: Record<string, number>) {
  const { depthRange, width, height, count, attributes } = withDefaults(scene);
  const words = new Uint32Array((draw?.byteLength ?? 0) / 4);
  const floats = new Float32Array(words.buffer);
  if (!draw) return floats;
  if (draw.depthRange !== undefined) floats.set(depthRange, draw.depthRange);
  if (draw.viewportSize !== undefined) floats.set([width, height], draw.viewportSize);
  if (draw.count !== undefined) words[draw.count] = count;
  for (const [location, at] of draw.attributeOffsets) {
    words[at] = attributes.find((attribute) => attribute.location === location)!.offset ?? 0;
  }
  for (const [name, at] of draw.outputOffsets) words[at] = outputOffsets[name];
  return floats;
}

/** `slots` are the storage buffers. */
export function bind(
  device: GPUDevice,
  program: Program,
  emitted: Bindings,
  scene: Scene,
  slots: GPUBuffer[],
  outputOffsets: Record<string, number> = {},
) {
  const uniform = (
    bound: { binding: number; visibility: number; byteLength: number },
    data: ArrayBufferView,
  ): Entry => ({
    binding: bound.binding,
    visibility: bound.visibility,
    buffer: { minBindingSize: bound.byteLength },
    resource: { buffer: upload(device, data, BUFFER.uniform) },
  });
  const draw = drawWords(emitted, scene, outputOffsets);
  const resources = emitted.textures.flatMap((bound) => {
    const given = scene.textures![partsOf(program, bound.uniform, 'sampler')[bound.index].name];
    const wrap = WRAPS.indexOf(given.wrap ?? 'clamp-to-edge');
    if (bound.samplerState !== undefined) draw.set([wrap, wrap, wrap, 0, 32], bound.samplerState);
    return textureEntries(device, bound, given);
  });
  for (const block of emitted.blocks) resources.push(uniform(block, scene.blocks![block.name]));
  for (const { binding, visibility, slot, writes } of emitted.storage) {
    const type = writes ? 'storage' : 'read-only-storage';
    resources.push({ binding, visibility, buffer: { type }, resource: { buffer: slots[slot] } });
  }
  const perDraw = [emitted.shared, emitted.own].flatMap((bound) =>
    bound ? uniform(bound, packUniforms(program, scene, bound)) : [],
  );
  if (emitted.draw) perDraw.push(uniform(emitted.draw, draw));
  const entries = [...perDraw, ...resources];
  const layout = device.createBindGroupLayout({ entries });
  return {
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    group: device.createBindGroup({ layout, entries }),
  };
}
