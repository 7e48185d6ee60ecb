/** Dispatches of hand-written WGSL, and buffer transforms as kernels emitted from their GLSL. */
import type { DispatchStep, TransformStep } from '../../plan/plan.js';
import type { Buffer } from '../../descriptors/buffer.js';
import type { Program } from '../../shaders/program.js';
import { emitKernel, kernelWorkgroups } from '../../shaders/wgsl/index.js';
import { Call, type SlotBuffers } from './calls.js';
import { emittedBindings, handWrittenCode } from './pipelines/code.js';
import { checkPulled, constantsBuffer } from './draws/prepared-draw.js';
import { checkLimit } from './errors.js';
import type { Derived, Gpu } from './gpu.js';
import { pipelineFor, usePipeline, type Pipeline } from './pipelines/pipelines.js';
import { UniformWriter } from './uniforms.js';
import { compiledShaderFor, type ShaderRequest } from './pipelines/compiled-shaders.js';
import { CONSTANTS_SLOT, FIRST_OUTPUT_SLOT, layOutVertices } from './pipelines/vertex-layout.js';

export type ComputeStep = DispatchStep | TransformStep;

/** Runs a step that has been prepared. */
export type PreparedCompute = () => void;

const NO_ROWS = new Int32Array(0);

function computePipeline(
  gpu: Gpu,
  step: ComputeStep,
  request: Omit<ShaderRequest, 'sources'>,
): Pipeline {
  const compiled = compiledShaderFor(gpu, step, {
    ...request,
    sources: { table: step.code.table },
  });
  const pipeline = pipelineFor(gpu, compiled, 'compute', step.place, () => ({
    label: step.label ?? '',
    layout: compiled.layout,
    compute: compiled.stages.compute as GPUProgrammableStage,
  }));
  usePipeline(gpu, pipeline);
  return pipeline;
}

function run(
  gpu: Gpu,
  call: Call,
  dispatch: (pass: GPUComputePassEncoder) => void,
  slotBuffers?: SlotBuffers,
): void {
  const pass = gpu.encoder.beginComputePass();
  call.bindResources(slotBuffers);
  new UniformWriter(gpu, new Map()).write(call, NO_ROWS, 0, 0);
  pass.setPipeline(call.pipeline.handle as GPUComputePipeline);
  pass.setBindGroup(0, call.group, call.offsets);
  dispatch(pass);
  pass.end();
}

function checkWorkgroupSize({ device }: Gpu, [x, y, z]: readonly number[] = []): void {
  checkLimit(device, 'maxComputeWorkgroupSizeX', x, 'the width of @workgroup_size');
  checkLimit(device, 'maxComputeWorkgroupSizeY', y, 'the height of @workgroup_size');
  checkLimit(device, 'maxComputeWorkgroupSizeZ', z, 'the depth of @workgroup_size');
  checkLimit(
    device,
    'maxComputeInvocationsPerWorkgroup',
    x * y * z,
    'the product of @workgroup_size',
  );
}

export function prepareDispatch(gpu: Gpu, step: DispatchStep): PreparedCompute {
  const { workgroups = [0, 0, 0], indirect } = step;
  checkWorkgroupSize(gpu, step.code.wgsl?.workgroupSize);
  const pipeline = computePipeline(gpu, step, {
    key: 'dispatch',
    generate: (options, filters) => handWrittenCode(step, options, filters),
  });
  const call = new Call(gpu, step, pipeline);
  return () => {
    if (indirect) {
      const { handle } = gpu.host.buffer(indirect.buffer);
      run(gpu, call, (pass) => pass.dispatchWorkgroupsIndirect(handle, indirect.offset));
    } else {
      run(gpu, call, (pass) => pass.dispatchWorkgroups(...workgroups));
    }
  };
}

export function prepareTransform(gpu: Gpu, step: TransformStep): PreparedCompute {
  const { code, input, count } = step;
  const layout = gpu.caches.vertexLayouts.obtain(`${code.id} kernel ${input.key}`, () =>
    layOutVertices(input, 0),
  );
  checkPulled(gpu, input, layout);
  const outputs = step.outputs.map(({ name, buffer, byteOffset }, index) => {
    checkLimit(
      gpu.device,
      'maxStorageBufferBindingSize',
      buffer.byteLength,
      'the size of an output buffer',
    );
    return { name, slot: FIRST_OUTPUT_SLOT + index, aligned: byteOffset % 16 === 0 };
  });
  const pipeline = computePipeline(gpu, step, {
    key: `kernel ${layout.codeKey} ${outputs.map(({ name, aligned }) => `${name} ${aligned}`)}`,
    generate: (options, filters) => {
      const attributes = layout.attributes as Parameters<typeof emitKernel>[1]['attributes'];
      const kernel = emitKernel(code.glsl as Program, { ...options, attributes, outputs });
      const stages = { compute: { text: kernel.code, entryPoint: 'main' } };
      return { stages, outputLocations: [], ...emittedBindings(step, kernel, filters) };
    },
  });
  const call = new Call(gpu, step, pipeline, layout.offsets);
  const { draw } = call.compiled.code;
  call.setFloats(draw?.depthRange, [0, 1]);
  call.drawWords[draw?.count as number] = count;
  for (const { name, byteOffset } of step.outputs)
    call.drawWords[draw?.outputOffsets.get(name) as number] = byteOffset / 4;

  const slotBuffers: SlotBuffers = (slot) => {
    if (slot === CONSTANTS_SLOT) return constantsBuffer(gpu, layout) as Derived;
    const { buffer } = step.outputs[slot - FIRST_OUTPUT_SLOT] ?? input.bindings[slot];
    return gpu.host.buffer(buffer as Buffer);
  };
  return () =>
    run(gpu, call, (pass) => pass.dispatchWorkgroups(...kernelWorkgroups(count)), slotBuffers);
}
