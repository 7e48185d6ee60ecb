/** A backend that takes WGSL, on Dawn. It makes a bind group for each draw, which is slow and short. */
import { DrawlistError } from 'drawlist';
import {
  defineBackend,
  wgsl,
  type DeviceDraw,
  type DeviceView,
  type WgslShader,
} from 'drawlist/backend';
import { BUFFER, MAP_READ, TEXTURE } from '../../../lib/backends/webgpu/flags.js';
import { requestNodeDevice } from '../../../lib/node/webgpu-device.js';

interface Program {
  shader: WgslShader;
  group: GPUBindGroupLayout;
  layout: GPUPipelineLayout;
  vertex: GPUShaderModule;
  fragment: GPUShaderModule;
}
type Draw = DeviceDraw<GPUBuffer, GPUTexture, Program>;

const TEXEL_BYTES: Record<string, number> = { rgba8unorm: 4, r32float: 4, rgba32float: 16 };
const USAGE = TEXTURE.copySource | TEXTURE.copyTarget | TEXTURE.sampled | TEXTURE.attachment;

const imageOf = ({ texture, layer, level }: DeviceView<GPUTexture>) =>
  texture.createView({
    dimension: '2d',
    baseArrayLayer: layer,
    arrayLayerCount: 1,
    baseMipLevel: level,
    mipLevelCount: 1,
  });

function blendOf({ state }: Draw, part: 'Rgb' | 'Alpha') {
  const factor = (name: string) => name.replace('constant-alpha', 'constant');
  return {
    operation: state[`blendEquation${part}`],
    srcFactor: factor(state[`blendSrc${part}`]),
    dstFactor: factor(state[`blendDst${part}`]),
  };
}

function depthStencilOf({ state, topology }: Draw, format: string) {
  const isTriangles = topology.startsWith('triangle');
  const face = (side: '' | 'Back') => ({
    compare: state[`stencil${side}Compare`],
    failOp: state[`stencil${side}Fail`],
    depthFailOp: state[`stencil${side}DepthFail`],
    passOp: state[`stencil${side}Pass`],
  });
  const units = state.polygonOffsetUnits;
  return {
    format,
    depthCompare: state.depthTest ? state.depthFunc : 'always',
    depthWriteEnabled: state.depthTest && state.depthMask,
    ...(isTriangles && {
      depthBias: Math.sign(units) * Math.ceil(Math.abs(units)),
      depthBiasSlopeScale: state.polygonOffsetFactor,
    }),
    ...(state.stencilTest && {
      stencilFront: face(''),
      stencilBack: face(isTriangles ? 'Back' : ''),
      stencilReadMask: state.stencilValueMask & 0xff,
      stencilWriteMask: state.stencilWriteMask & 0xff,
    }),
  };
}

function pipelineOf(draw: Draw, colors: string[], depthFormat: string | undefined) {
  const { program, state, topology } = draw;
  const mask = state.colorMask.reduce((bits, on, channel) => bits | (Number(on) << channel), 0);
  const blend = { color: blendOf(draw, 'Rgb'), alpha: blendOf(draw, 'Alpha') };
  return {
    layout: program.layout,
    vertex: {
      module: program.vertex,
      buffers: draw.attributes.map(({ location, format, stride, divisor }) => ({
        arrayStride: stride,
        stepMode: divisor ? 'instance' : 'vertex',
        attributes: [{ shaderLocation: location, offset: 0, format }],
      })),
    },
    fragment: {
      module: program.fragment,
      targets: colors.map((format, location) =>
        program.shader.outputs.includes(location)
          ? { format, writeMask: mask, blend: state.blend ? blend : undefined }
          : { format, writeMask: 0 },
      ),
    },
    primitive: {
      topology,
      stripIndexFormat: topology.endsWith('strip') ? draw.indices?.format : undefined,
      cullMode: state.cull ? state.cullFace : 'none',
      frontFace: state.frontFace === 'ccw' ? 'cw' : 'ccw',
    },
    depthStencil: depthFormat && depthStencilOf(draw, depthFormat),
  };
}

export default defineBackend({
  type: 'plain-webgpu',
  language: wgsl,
  async start() {
    const { device, destroy } = await requestNodeDevice();
    const { queue } = device;
    device.pushErrorScope('validation');

    function bindGroupOf({ program: { shader, group }, blocks, textures }: Draw) {
      const entries = shader.blocks.map(({ name, binding }) => {
        const { buffer, offset, byteLength } = blocks[name];
        return { binding, resource: { buffer, offset, size: byteLength } };
      });
      for (const { name, binding, viewDimension, sampler } of shader.textures) {
        const { texture, sampler: settings } = textures[name];
        const aspect = texture.format.includes('depth') ? 'depth-only' : 'all';
        entries.push({
          binding,
          resource: texture.createView({ dimension: viewDimension, aspect }),
        });
        if (sampler)
          entries.push({ binding: sampler.binding, resource: device.createSampler(settings) });
      }
      return device.createBindGroup({ layout: group, entries });
    }

    function encodeDraw(pass: GPURenderPassEncoder, draw: Draw) {
      const { state, indices, first, count, instances } = draw;
      const usesAlpha = [state.blendSrcRgb, state.blendDstRgb].join().includes('constant-alpha');
      pass.setBindGroup(0, bindGroupOf(draw));
      pass.setViewport(...draw.viewport, ...state.depthRange);
      pass.setScissorRect(...draw.scissor);
      pass.setBlendConstant(usesAlpha ? Array(4).fill(state.blendColor[3]) : [...state.blendColor]);
      pass.setStencilReference(state.stencilRef);
      draw.attributes.forEach(({ buffer, offset }, slot) =>
        pass.setVertexBuffer(slot, buffer, offset),
      );
      if (!indices) return pass.draw(count, instances, first);
      pass.setIndexBuffer(indices.buffer, indices.format, indices.offset);
      pass.drawIndexed(count, instances, first);
    }

    const pipelines = new WeakMap<object, Map<string, GPURenderPipeline>>();
    function pipelineFor(draw: Draw, colors: string[], depthFormat: string | undefined) {
      const descriptor = pipelineOf(draw, colors, depthFormat);
      const known = pipelines.get(draw.program) ?? new Map();
      const key = JSON.stringify(descriptor);
      if (!known.has(key)) known.set(key, device.createRenderPipeline(descriptor));
      pipelines.set(draw.program, known);
      return known.get(key);
    }

    return {
      capabilities: {
        features: [
          'instancing',
          'uint32-indices',
          'npot-textures',
          'depth-textures',
          'comparison-samplers',
          'wide-attributes',
        ],
        limits: { maxVertexAttributes: 8, maxUniformBlocks: 10, maxUniformBlockSize: 65536 },
        formats: {
          r32float: ['sample', 'render'],
          rgba32float: ['sample', 'render'],
          depth32float: ['sample', 'render'],
        },
      },
      createBuffer(data, usage) {
        const buffer = device.createBuffer({
          size: data.length,
          usage: BUFFER[usage] | BUFFER.copyTarget,
        });
        queue.writeBuffer(buffer, 0, data.slice());
        return buffer;
      },
      writeBuffer: (buffer, data, byteOffset) =>
        queue.writeBuffer(buffer, byteOffset, data.slice()),
      createTexture: ({ format, width, height, depth, levels }) =>
        device.createTexture({
          format: format as GPUTextureFormat,
          size: [width, height, depth],
          mipLevelCount: levels,
          usage: USAGE,
        }),
      writeTexture(texture, data, { x, y, width, height, depth, layer, level }) {
        const layout = { bytesPerRow: width * TEXEL_BYTES[texture.format], rowsPerImage: height };
        const target = { texture, origin: [x, y, layer], mipLevel: level };
        queue.writeTexture(target, data.slice(), layout, [width, height, depth]);
      },
      createProgram(shader) {
        const entries: GPUBindGroupLayoutEntry[] = shader.blocks.map(({ binding, visibility }) => ({
          binding,
          visibility,
          buffer: {},
        }));
        for (const { binding, visibility, viewDimension, sampleType, sampler } of shader.textures) {
          entries.push({ binding, visibility, texture: { viewDimension, sampleType } });
          if (sampler)
            entries.push({ binding: sampler.binding, visibility, sampler: { type: sampler.type } });
        }
        const group = device.createBindGroupLayout({ entries });
        return {
          shader,
          group,
          layout: device.createPipelineLayout({ bindGroupLayouts: [group] }),
          vertex: device.createShaderModule({ code: shader.vertex }),
          fragment: device.createShaderModule({ code: shader.fragment }),
        };
      },
      runPass({ color, depthStencil, draws }) {
        const load = (clear: unknown) => (clear === undefined ? 'load' : 'clear');
        const depthFormat = depthStencil?.texture.format;
        const encoder = device.createCommandEncoder();
        const pass = encoder.beginRenderPass({
          colorAttachments: color.map((view) => ({
            view: imageOf(view),
            clearValue: [...(view.clearColor ?? [0, 0, 0, 0])],
            loadOp: load(view.clearColor),
            storeOp: 'store',
          })),
          depthStencilAttachment: depthStencil && {
            view: imageOf(depthStencil),
            depthClearValue: depthStencil.clearDepth,
            depthLoadOp: load(depthStencil.clearDepth),
            depthStoreOp: 'store',
            ...(depthFormat?.includes('stencil') && {
              stencilClearValue: depthStencil.clearStencil,
              stencilLoadOp: load(depthStencil.clearStencil),
              stencilStoreOp: 'store',
            }),
          },
        });
        const colors = color.map(({ texture }) => texture.format);
        for (const draw of draws) {
          pass.setPipeline(pipelineFor(draw, colors, depthFormat));
          encodeDraw(pass, draw);
        }
        pass.end();
        queue.submit([encoder.finish()]);
      },
      async readPixels({ texture, layer, level }, { x, y, width, height }) {
        const rowBytes = width * TEXEL_BYTES[texture.format];
        const bytesPerRow = Math.ceil(rowBytes / 256) * 256;
        const Class = texture.format.endsWith('float') ? Float32Array : Uint8Array;
        const usage = BUFFER.mapRead | BUFFER.copyTarget;
        const buffer = device.createBuffer({ size: bytesPerRow * height, usage });
        const encoder = device.createCommandEncoder();
        const source = { texture, origin: [x, y, layer], mipLevel: level };
        encoder.copyTextureToBuffer(source, { buffer, bytesPerRow }, [width, height]);
        queue.submit([encoder.finish()]);
        await buffer.mapAsync(MAP_READ);
        const padded = new Uint8Array(buffer.getMappedRange());
        const tight = new Uint8Array(rowBytes * height);
        for (let row = 0; row < height; row++)
          tight.set(padded.subarray(row * bytesPerRow).subarray(0, rowBytes), row * rowBytes);
        buffer.destroy();
        return new Class(tight.buffer);
      },
      async finish() {
        const popped = device.popErrorScope();
        device.pushErrorScope('validation');
        const error = await popped;
        if (!error) return;
        const isShader = error.message.includes('CreateShaderModule');
        throw new DrawlistError(isShader ? 'shader-driver' : 'device', error.message);
      },
      destroyBuffer: (buffer) => buffer.destroy(),
      destroyTexture: (texture) => texture.destroy(),
      destroy,
    };
  },
});
