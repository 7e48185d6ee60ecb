/** From a setup and a target to a render pipeline. */
import { boundOf, type Run } from '../../../plan/plan.js';
import { FORMATS } from '../../../descriptors/formats.js';
import type { Batch } from '../../../merge/batch.js';
import type { Program } from '../../../shaders/program.js';
import type { Slot } from '../../../shaders/uniform-table.js';
import { emitWgsl, type WgslOptions } from '../../../shaders/wgsl/index.js';
import { listTopologyOf } from '../../core/indices.js';
import { emittedBindings, handWrittenCode, type Code, type Filters } from './code.js';
import { checkLimit, refuse } from '../errors.js';
import type { Gpu } from '../gpu.js';
import { pipelineFor, type Pipeline } from './pipelines.js';
import { targetState, type Target, type Translated } from './render-state.js';
import { isStrip } from '../draws/swiftshader.js';
import { compiledShaderFor, type CompiledShader } from './compiled-shaders.js';
import { INDICES_SLOT, type VertexLayout } from './vertex-layout.js';

/** How a setup's vertices become WebGPU's primitives. */
export interface Assembly {
  /** Whether each point is drawn as two triangles. */
  readonly sizedPoints: boolean;
  /** Whether it is drawn from a list of indices that we make. */
  readonly rewritten: boolean;
  /** Whether that list puts GL's provoking vertex, the last, where WebGPU's is. */
  readonly lastFirst: boolean;
  readonly indexFormat: GPUIndexFormat | undefined;
  /** Whether all instances are drawn as one. */
  readonly unrolled?: boolean;
}

export function assemblyOf({
  setup: { code },
  topology,
  input,
  indirect,
  hasLargestIndex,
}: Run): Assembly {
  const { builtins, varyings } = code.signature;
  const isPoints = topology === 'point-list';
  const sizedPoints = isPoints && (builtins.has('gl_PointSize') || builtins.has('gl_PointCoord'));
  const lastFirst = !isPoints && varyings.some(({ flat, used }) => flat && used);
  const format = input.indices?.format;
  const rewritten =
    lastFirst ||
    format === 'uint8' ||
    topology === 'triangle-fan' ||
    topology === 'line-loop' ||
    (sizedPoints && hasLargestIndex);
  if (sizedPoints && code.wgsl) {
    throw refuse(
      'wgsl-point-size',
      'WGSL cannot give points a size as the GLSL beside it does; leave the wgsl out',
    );
  }
  if (indirect && (rewritten || sizedPoints)) {
    const reason =
      'fans, loops, 8-bit indices, flat varyings and sized points need counts that the CPU knows; draw without indirect, or without them';
    throw refuse('indirect-conversion', reason);
  }
  return {
    sizedPoints,
    rewritten,
    lastFirst,
    indexFormat: rewritten ? 'uint32' : (format as GPUIndexFormat | undefined),
  };
}

/** Up to this many words cost a draw's own block nothing, since blocks lie 256 bytes apart. */
const FREE_WORDS = 48;

/**
 * The uniforms of the `own` block. In a list, it takes all that is not inherited where that is
 * cheap, so that a change of camera rewrites one block for each shader and not one for each setup.
 */
function ownSlots({ setup, merged }: Batch): readonly Slot[] {
  const { own, inherited, code } = setup;
  const inRow = merged ? [] : own.slots;
  if (inherited.length === 0) return inRow;
  const rest = code.table.slots.filter((slot) => slot.used && !inherited.includes(slot));
  const words = rest.reduce((sum, { size }) => sum + size, 0);
  return inRow.length === 0 || words <= FREE_WORDS ? rest : inRow;
}

function generate(gpu: Gpu, batch: Batch, options: WgslOptions, filters: Filters): Code {
  const { setup, merged } = batch;
  if (setup.code.wgsl) return handWrittenCode(boundOf(batch), options, filters);
  const own = ownSlots(batch).map(({ name }) => name);
  const emitted = emitWgsl(merged?.program ?? (setup.code.glsl as Program), { ...options, own });
  checkLimit(
    gpu.device,
    'maxInterStageShaderVariables',
    emitted.interStageVariables,
    'the number of varyings',
  );
  return {
    stages: {
      vertex: { text: emitted.vertex, entryPoint: 'main' },
      fragment: { text: emitted.fragment, entryPoint: 'main' },
    },
    outputLocations: emitted.outputLocations,
    ...emittedBindings(boundOf(batch), emitted, filters),
  };
}

function drawShader(
  gpu: Gpu,
  batch: Batch,
  target: Target,
  assembly: Assembly,
  layout: VertexLayout,
): CompiledShader {
  const { setup, merged } = batch;
  const { own, inherited, code } = setup;
  const { sizedPoints, unrolled, indexFormat: format } = assembly;
  const pulled = { indices: format && { slot: INDICES_SLOT, format } };
  const points = sizedPoints ? pulled : undefined;
  const unroll = unrolled ? { ...pulled, strip: isStrip(batch, assembly) } : undefined;
  const corners = (points ?? unroll) && `${sizedPoints} ${unroll?.strip} ${format}`;
  const targets = target.color.map((color) => FORMATS[color].scalar);
  const depth = target.depthStencil !== undefined && FORMATS[target.depthStencil].depth;
  const scoped = inherited.map(({ index }) => index);
  return compiledShaderFor(gpu, boundOf(batch), {
    key: `${merged?.id} ${own.names} ${scoped} ${layout.codeKey} ${targets} ${depth} ${corners}`,
    sources: { table: code.table, own, inherited },
    generate: (options, filters) =>
      generate(
        gpu,
        batch,
        { ...options, attributes: layout.attributes, targets, depth, points, unroll },
        filters,
      ),
  });
}

export interface DrawShape {
  readonly assembly: Assembly;
  readonly layout: VertexLayout;
  readonly state: Translated;
}

export function drawPipeline(
  gpu: Gpu,
  batch: Batch,
  target: Target,
  { assembly, layout, state }: DrawShape,
  place: string,
): Pipeline {
  const compiled = drawShader(gpu, batch, target, assembly, layout);
  let { topology } = batch;
  if (assembly.rewritten || assembly.unrolled) topology = listTopologyOf(topology);
  if (assembly.sizedPoints) topology = 'triangle-list';
  const stripIndexFormat = topology.endsWith('strip') ? assembly.indexFormat : undefined;
  const key = `${target.key} ${topology} ${stripIndexFormat} ${state.key} ${layout.pipelineKey}`;
  return pipelineFor(gpu, compiled, key, place, () => {
    const { vertex, fragment } = compiled.stages;
    if (!fragment && target.color.length > 0) {
      throw refuse(
        'no-fragment',
        'a shader without a @fragment function draws only depth and stencil; add one, or use a framebuffer with color: []',
      );
    }
    const { targets, ...attachments } = targetState(state, target, compiled.code.outputLocations);
    return {
      label: batch.model.label ?? '',
      layout: compiled.layout,
      vertex: { ...(vertex as GPUProgrammableStage), buffers: [...layout.buffers] },
      fragment: fragment && { ...fragment, targets },
      primitive: {
        ...state.primitive,
        topology: topology as GPUPrimitiveTopology,
        stripIndexFormat,
      },
      ...attachments,
    };
  });
}
