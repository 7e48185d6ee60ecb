/** Checks render state against a target and a backend. */
import { FORMATS } from '../../descriptors/formats.js';
import {
  attachmentState,
  entryOf,
  isAttachmentList,
  listedFields,
} from '../../descriptors/parameters/attachments.js';
import type { Rectangle, SingleState, State } from '../../descriptors/parameters/fields.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import { DrawlistError } from '../../errors.js';
import { needAbility, needFeature, type Capabilities } from '../capabilities.js';
import type { Context } from '../context.js';
import type { TargetShape } from './target.js';

function checkEquations(state: SingleState, capabilities: Capabilities): void {
  if ([state.blendDstRgb, state.blendDstAlpha].includes('src-alpha-saturated')) {
    const reason = '"src-alpha-saturated" is a source factor only; use another for the destination';
    throw new DrawlistError('invalid-value', reason);
  }
  const equations = [state.blendEquationRgb, state.blendEquationAlpha];
  if (equations.includes('min') || equations.includes('max'))
    needFeature(capabilities, 'blend-minmax');
}

function checkBlending(state: State, { color }: TargetShape, capabilities: Capabilities): void {
  const states = Array.isArray(state.blend)
    ? color.map((_, index) => attachmentState(state, index))
    : [attachmentState(state, 0)];
  const blended = states.filter(({ blend }) => blend);
  // All attachments share one constant.
  const factors = blended.flatMap((one) => [one.blendSrcRgb, one.blendDstRgb]);
  const uses = (ending: string): boolean => factors.some((factor) => factor.endsWith(ending));
  if (uses('constant') && uses('constant-alpha')) {
    const reason = `blend factors cannot mix the constant colour with the constant alpha, got ${factors.join(' and ')}`;
    throw new DrawlistError('invalid-value', reason);
  }
  for (const one of blended) checkEquations(one, capabilities);
  color.forEach((format, index) => {
    if (FORMATS[format].scalar === 'float' && entryOf('blend', state.blend, index))
      needAbility(capabilities, format, 'blend');
  });
}

function checkStencil(state: State): void {
  const sides = [
    ['reference', state.stencilRef, state.stencilBackRef],
    ['test mask', state.stencilValueMask, state.stencilBackValueMask],
    ['write mask', state.stencilWriteMask, state.stencilBackWriteMask],
  ] as const;
  for (const [what, front, back] of sides) {
    if ((front & 0xff) === (back & 0xff)) continue;
    const reason =
      `WebGL and WebGPU have one stencil ${what} for both faces, ` +
      `got ${front} and ${back}; make them equal, or draw each face apart`;
    throw new DrawlistError('invalid-value', reason);
  }
}

/** A list may be too long, so that one scope can serve passes to several targets. */
export function checkListLengths(state: State, { color }: TargetShape): void {
  for (const name of listedFields(state)) {
    const { length } = state[name] as readonly unknown[];
    if (length >= color.length) continue;
    const reason =
      `${name} is a list of ${length}, but the target has ${color.length} colour attachments; ` +
      'give an entry for each, or one value for all';
    throw new DrawlistError('target-mismatch', reason);
  }
}

/** WebGPU takes the alpha from what is written to the first attachment, and WebGL from the shader. */
export function checkAlphaToCoverage(
  { signature, wgsl }: ShaderCode,
  { color, samples }: TargetShape,
  { version }: Capabilities,
): void {
  if (samples === 1 || version !== 'webgpu') return;
  const isWritten = (wgsl?.details ?? signature).outputs.some(({ location }) => location === 0);
  if (isWritten && FORMATS[color[0]]?.channels === 4) return;
  const reason =
    'on WebGPU, sampleAlphaToCoverage needs an output to a first attachment that has alpha; use an rgba format, or WebGL 2';
  throw new DrawlistError('unsupported', reason, { feature: 'coverage-without-alpha' });
}

/** `state` comes from `fitLists`. */
export function checkState(state: State, target: TargetShape, capabilities: Capabilities): void {
  if (Array.isArray(state.blend) || isAttachmentList('colorMask', state.colorMask))
    needFeature(capabilities, 'independent-blend');
  if (state.blend) checkBlending(state, target, capabilities);
  if (state.stencilTest) checkStencil(state);
  if (state.sampleCoverageTest && target.samples > 1) needFeature(capabilities, 'sample-coverage');
}

export function checkViewport(viewport: Rectangle, context: Context): void {
  const most = context.capabilities.limits.maxTextureSize;
  const reach = Math.max(Math.abs(viewport[0]), Math.abs(viewport[1]), viewport[2], viewport[3]);
  if (reach <= most) return;
  const reason = `the viewport is [${viewport.join(', ')}], but its numbers may reach only ${most}; make it smaller`;
  context.note(new DrawlistError('limit', reason));
}
