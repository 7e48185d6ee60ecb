/** Which formats a context takes, and what it can do with each. */
import { GL, nameOf } from '../constants.js';
import { invalidEnum, invalidOperation, invalidValue } from '../errors.js';
import type { State } from '../state.js';
import { isColor, scalarOf, SIZED_FORMATS, UNSIZED_FORMATS, type Format } from './table.js';

type Triple = readonly [internal: number, format: number, type: number, sized: Format];

const SIZED_TRIPLES = [...SIZED_FORMATS.values()]
  .filter(({ internal }) => internal !== GL.STENCIL_INDEX8)
  .flatMap((one) => one.types.map((type): Triple => [one.internal, one.format, type, one]));

const triples = new WeakMap<State, { extensions: number; all: Triple[] }>();

/** Every combination that `texImage2D` takes now. */
function triplesOf(gl: State): Triple[] {
  const known = triples.get(gl);
  if (known?.extensions === gl.extensions.size) return known.all;
  const unsized = UNSIZED_FORMATS.filter(
    ([, , , extension]) => !extension || (!gl.isWebGL2 && gl.has(extension)),
  ).map(([format, type, sized]): Triple => [format, format, type, sized]);
  const all = gl.isWebGL2 ? [...unsized, ...SIZED_TRIPLES] : unsized;
  triples.set(gl, { extensions: gl.extensions.size, all });
  return all;
}

export function checkFormatAndType(gl: State, format: number, type: number): void {
  const all = triplesOf(gl);
  if (!all.some((triple) => triple[1] === format)) invalidEnum('format', format);
  if (!all.some((triple) => triple[2] === type)) invalidEnum('type', type);
}

/** The format that a texture gets from such data. */
export function formatFor(gl: State, internal: number, format: number, type: number): Format {
  const candidates = triplesOf(gl).filter((triple) => triple[0] === internal);
  const found = candidates.find((triple) => triple[1] === format && triple[2] === type);
  if (found) return found[3];
  checkFormatAndType(gl, format, type);
  if (candidates.length === 0) invalidValue(`${nameOf(internal)} is no internal format`);
  const fitting = candidates.map((triple) => `${nameOf(triple[1])} and ${nameOf(triple[2])}`);
  const given = `${nameOf(format)} and ${nameOf(type)}`;
  invalidOperation(`${nameOf(internal)} takes ${fitting.join(', or ')}, got ${given}`);
}

/** The format of `copyTexImage2D`, which has no type. */
export function formatNamed(gl: State, internal: number): Format | undefined {
  return triplesOf(gl).find((triple) => triple[0] === internal)?.[3];
}

function isFloatRenderable(gl: State, { internal, bits, channels }: Format): boolean {
  const isHalf = bits[0] === 16;
  if (!gl.isWebGL2) {
    if (isHalf) return gl.has('EXT_color_buffer_half_float');
    return channels === 'rgba' && gl.has('WEBGL_color_buffer_float');
  }
  if (channels === 'rgb' && internal !== GL.R11F_G11F_B10F) return false;
  return gl.has('EXT_color_buffer_float') || (isHalf && gl.has('EXT_color_buffer_half_float'));
}

export function isRenderable(gl: State, format: Format): boolean {
  const { kind, channels, internal, stored } = format;
  if (!gl.backendCan('render', stored)) return false;
  if (!isColor(format)) return true;
  if (!channels.startsWith('r') || kind === 'snorm' || internal === GL.SRGB8) return false;
  if (kind === 'float') return isFloatRenderable(gl, format);
  return kind === 'unorm' || channels !== 'rgb';
}

/** For a colour format. */
export function isFilterable(gl: State, format: Format): boolean {
  if (scalarOf(format) !== 'float') return false;
  if (format.stored.endsWith('32float')) return gl.has('OES_texture_float_linear');
  return !format.stored.endsWith('16float') || gl.hasModern('OES_texture_half_float_linear');
}
