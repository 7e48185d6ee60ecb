/** A clear of whole buffers starts a pass. Under a scissor or a mask it is a draw. */
import type { DrawParameters } from '../../index.js';
import { hidesAlpha, scalarOf, type Format } from '../formats/table.js';
import type { State } from '../state.js';
import { drawClear, type ClearColor } from './copy-shaders.js';
import { covers, isEmpty, toList } from './rectangles.js';
import { clamp, colorMaskFor, finite } from './render-state.js';
import { beginPass, passOn, type StoredView, type Target } from './target.js';

export interface Clear {
  /** By draw buffer. */
  readonly colors?: readonly (readonly number[] | undefined)[];
  readonly depth?: number;
  readonly stencil?: number;
}

function fitted(color: readonly number[], format: Format): ClearColor {
  const { kind, bits } = format;
  const value = color.map((given, index) => {
    if (index === 3 && hidesAlpha(format)) return 1;
    if (kind === 'float') return finite(given);
    const count = 2 ** (bits[index] || bits[0]);
    if (kind === 'int') return clamp(given, -count / 2, count / 2 - 1);
    return clamp(given, 0, kind === 'uint' ? count - 1 : 1);
  });
  return { scalar: scalarOf(format), value };
}

export function clear(gl: State, target: Target, given: Clear): void {
  const { colorMask, depthMask, stencilWriteMask, rasterizerDiscard } = gl.render.values;
  const area = gl.render.clip(target.descriptor);
  if (rasterizerDiscard || isEmpty(area)) return;
  const stencilMask = stencilWriteMask & 0xff;
  const colors = target.colors.map((view, index) => {
    const color = colorMask.includes(true) && given.colors?.[index];
    return view && color ? fitted(color, view.image.format) : undefined;
  });
  const depth = target.depth && depthMask ? given.depth : undefined;
  let stencil = target.stencil && stencilMask ? given.stencil : undefined;
  stencil &&= stencil & 0xff;

  const isWhole = covers(area, target.descriptor);
  const isUnmasked = ({ image }: StoredView): boolean =>
    colorMask.every((isOn, index) => isOn || image.format.bits[index] === 0);
  const wholeColors = colors.map(
    (color, index) => isWhole && color && isUnmasked(target.colors[index] as StoredView),
  );
  const isDepthWhole = isWhole && depth !== undefined;
  const isStencilWhole = isWhole && stencil !== undefined && stencilMask === 0xff;
  if (wholeColors.includes(true) || isDepthWhole || isStencilWhole) {
    const pass = gl.queue.pass?.isEmpty ? passOn(gl, target) : beginPass(gl, target);
    colors.forEach((color, index) => {
      if (color && wholeColors[index]) pass.clearColor[index] = color.value;
    });
    if (isDepthWhole) pass.clearDepth = depth;
    if (isStencilWhole) pass.clearStencil = stencil as number;
  }

  const otherColors = colors.map((color, index) => (wholeColors[index] ? undefined : color));
  const drawsDepth = depth !== undefined && !isDepthWhole;
  const drawsStencil = stencil !== undefined && !isStencilWhole;
  if (!otherColors.some(Boolean) && !drawsDepth && !drawsStencil) return;
  const parameters = {
    scissor: toList(area),
    colorMask: colorMaskFor(target, colorMask),
    ...(drawsDepth && { depthFunc: 'always', depthRange: [depth, depth] }),
    ...(drawsStencil && {
      stencilFunc: ['always', stencil, 0xff],
      stencilOp: ['keep', 'keep', 'replace'],
      stencilMask,
    }),
  } as DrawParameters;
  passOn(gl, target).add(drawClear(otherColors, parameters), undefined, undefined, undefined);
}
