/** Checks render state against a target and a backend. */
import { FORMATS } from '../../descriptors/formats.js';
import type { Rectangle, State } from '../../descriptors/parameters/fields.js';
import { DrawlistError } from '../../errors.js';
import { needAbility, needFeature, type Capabilities } from '../capabilities.js';
import type { TargetShape } from './target.js';

function checkBlending(state: State, { color }: TargetShape, capabilities: Capabilities): void {
  const factors = [state.blendSrcRgb, state.blendDstRgb];
  if (
    factors.some((factor) => factor.endsWith('constant')) &&
    factors.some((factor) => factor.endsWith('constant-alpha'))
  ) {
    throw new DrawlistError(
      'invalid-value',
      `blend factors cannot mix the constant colour with the constant alpha, got ${factors.join(' and ')}`,
    );
  }
  if ([state.blendDstRgb, state.blendDstAlpha].includes('src-alpha-saturated')) {
    throw new DrawlistError(
      'invalid-value',
      '"src-alpha-saturated" is a source factor only; use another for the destination',
    );
  }
  if (
    [state.blendEquationRgb, state.blendEquationAlpha].some(
      (equation) => equation === 'min' || equation === 'max',
    )
  ) {
    needFeature(capabilities, 'blend-minmax');
  }
  for (const format of color) {
    if (FORMATS[format].scalar === 'float') needAbility(capabilities, format, 'blend');
  }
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

export function checkState(state: State, target: TargetShape, capabilities: Capabilities): void {
  if (state.blend) checkBlending(state, target, capabilities);
  if (state.stencilTest) checkStencil(state);
  if (state.sampleCoverageTest && target.samples > 1) needFeature(capabilities, 'sample-coverage');
}

export function checkViewport(viewport: Rectangle, capabilities: Capabilities): void {
  const most = capabilities.limits.maxTextureSize;
  if (Math.max(Math.abs(viewport[0]), Math.abs(viewport[1]), viewport[2], viewport[3]) > most) {
    throw new DrawlistError(
      'limit',
      `the viewport is [${viewport.join(', ')}], but its numbers may reach only ${most}; make it smaller`,
    );
  }
}
