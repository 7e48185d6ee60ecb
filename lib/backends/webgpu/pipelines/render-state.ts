/** GL's render state in WebGPU's terms: a part for the pipeline, and a part that a pass is told. */
import type { TargetShape } from '../../../plan/checks/target.js';
import { FORMATS } from '../../../descriptors/formats.js';
import { attachmentState, listedFields } from '../../../descriptors/parameters/attachments.js';
import type { Color, SingleState, State } from '../../../descriptors/parameters/fields.js';
import { keyOf } from './keys.js';

/** The formats of a pass's attachments. Equal ones are the same object. */
export type Target = TargetShape & { readonly isOpaque?: boolean };

const [RGB, RGBA] = [0b0111, 0b1111];

/** What neither a pipeline nor a bundle can hold, beside the viewport and the scissor. */
export interface DynamicState {
  readonly key: string;
  readonly depthRange: State['depthRange'];
  readonly blendConstant: Color;
  readonly stencilReference: number;
}

/** All that a state does to triangles, or to points and lines. */
export interface Translated {
  /** Equal for states that make equal pipelines. */
  readonly key: number;
  readonly primitive: Pick<GPUPrimitiveState, 'cullMode' | 'frontFace'>;
  /** One for all attachments, or one for each. */
  readonly attachments: readonly { blend: GPUBlendState | undefined; writeMask: number }[];
  readonly depth: Partial<GPUDepthStencilState>;
  readonly stencil: Partial<GPUDepthStencilState>;
  readonly alphaToCoverage: boolean;
  readonly dynamic: DynamicState;
}

type Factor = SingleState['blendSrcRgb'];

const NO_COLOR: Color = [0, 0, 0, 0];

function component(operation: GPUBlendOperation, src: Factor, dst: Factor): GPUBlendComponent {
  // GL ignores the factors of min and max, and WebGPU wants them to be one.
  if (operation === 'min' || operation === 'max')
    return { operation, srcFactor: 'one', dstFactor: 'one' };
  const factor = (name: Factor): GPUBlendFactor =>
    name.replace('constant-alpha', 'constant') as GPUBlendFactor;
  return { operation, srcFactor: factor(src), dstFactor: factor(dst) };
}

/** WebGPU has no constant-alpha factor, so for one the constant's alpha fills all its channels. */
function blendConstant(states: readonly SingleState[], blendColor: Color): Color {
  const blended = states.filter(({ blend }) => blend);
  const colors = blended.flatMap((state) => [state.blendSrcRgb, state.blendDstRgb]);
  const alphas = blended.flatMap((state) => [state.blendSrcAlpha, state.blendDstAlpha]);
  if (![...colors, ...alphas].join().includes('constant')) return NO_COLOR;
  if (!colors.some((factor) => factor.endsWith('constant-alpha'))) return blendColor;
  const alpha = blendColor[3];
  return [alpha, alpha, alpha, alpha];
}

function attachmentOf(state: SingleState): Translated['attachments'][number] {
  const color = component(state.blendEquationRgb, state.blendSrcRgb, state.blendDstRgb);
  const alpha = component(state.blendEquationAlpha, state.blendSrcAlpha, state.blendDstAlpha);
  return {
    blend: state.blend ? { color, alpha } : undefined,
    writeMask: state.colorMask.reduce((mask, on, channel) => mask | (Number(on) << channel), 0),
  };
}

function depthState(state: State, triangles: boolean): Translated['depth'] {
  if (!state.depthTest) return { depthCompare: 'always', depthWriteEnabled: false };
  const test = { depthCompare: state.depthFunc, depthWriteEnabled: state.depthMask };
  if (!triangles || !state.polygonOffsetFill) return test;
  const units = state.polygonOffsetUnits;
  // WebGPU takes whole steps, and part of a step must not become none.
  const depthBias = Math.sign(units) * Math.min(Math.ceil(Math.abs(units)), 2 ** 31 - 1);
  return { ...test, depthBias, depthBiasSlopeScale: state.polygonOffsetFactor };
}

function stencilFace(state: State, side: '' | 'Back'): GPUStencilFaceState {
  return {
    compare: state[`stencil${side}Compare`],
    failOp: state[`stencil${side}Fail`],
    depthFailOp: state[`stencil${side}DepthFail`],
    passOp: state[`stencil${side}Pass`],
  };
}

/** Points and lines always face the front, also when they are drawn as triangles. */
function stencilState(state: State, triangles: boolean): Translated['stencil'] {
  if (!state.stencilTest) return {};
  return {
    stencilFront: stencilFace(state, ''),
    stencilBack: stencilFace(state, triangles ? 'Back' : ''),
    stencilReadMask: state.stencilValueMask & 0xff,
    stencilWriteMask: state.stencilWriteMask & 0xff,
  };
}

function translate(state: State, triangles: boolean): Translated {
  const cullMode = (triangles && state.cull ? state.cullFace : 'none') as GPUCullMode;
  const [listed] = listedFields(state);
  const length = listed ? (state[listed] as readonly unknown[]).length : 1;
  const states = Array.from({ length }, (_, index) => attachmentState(state, index));
  const fixed = {
    // Vertex shaders flip y, which turns the winding round.
    primitive: { cullMode, frontFace: state.frontFace === 'ccw' ? 'cw' : 'ccw' } as const,
    attachments: states.map(attachmentOf),
    depth: depthState(state, triangles),
    stencil: stencilState(state, triangles),
    alphaToCoverage: state.sampleAlphaToCoverage,
  };
  const dynamic = {
    depthRange: state.depthRange,
    blendConstant: blendConstant(states, state.blendColor),
    stencilReference: state.stencilRef,
  };
  return {
    ...fixed,
    key: keyOf(fixed),
    dynamic: { ...dynamic, key: JSON.stringify(dynamic) },
  };
}

const translations = new WeakMap<State, Translated[]>();

export function translateState(state: State, triangles: boolean): Translated {
  const both = translations.get(state) ?? [];
  if (both.length === 0) translations.set(state, both);
  return (both[Number(triangles)] ??= translate(state, triangles));
}

/** The parts of a pipeline that depend on the target. `written` are the shader's output locations. */
export function targetState(
  state: Translated,
  { color: colors, depthStencil: format, samples, isOpaque }: Target,
  written: readonly number[],
): Pick<GPURenderPipelineDescriptor, 'depthStencil' | 'multisample'> &
  Pick<GPUFragmentState, 'targets'> {
  const alphaToCoverageEnabled = state.alphaToCoverage && samples > 1;
  return {
    targets: colors.map((color, location) => {
      const isWritten = written.includes(location);
      const own = state.attachments[location] ?? state.attachments[0];
      const blend = isWritten && FORMATS[color].scalar === 'float' ? own.blend : undefined;
      return {
        format: color as GPUTextureFormat,
        blend,
        writeMask: isWritten ? own.writeMask & (isOpaque ? RGB : RGBA) : 0,
      };
    }),
    depthStencil: format && {
      format: format as GPUTextureFormat,
      ...(FORMATS[format].depth ? state.depth : {}),
      ...(FORMATS[format].stencil ? state.stencil : {}),
    },
    multisample: { count: samples, alphaToCoverageEnabled },
  };
}
