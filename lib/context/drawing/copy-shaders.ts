/** The draws by which the context clears and copies. Each covers its target, within the scissor. */
import {
  draw,
  model,
  shader,
  type Draw,
  type DrawParameters,
  type Model,
  type SamplerOptions,
  type Texture,
  type Uniforms,
} from '../../index.js';
import type { Scalar } from '../formats/table.js';

export const NEAREST: SamplerOptions = {
  magFilter: 'nearest',
  minFilter: 'nearest',
  mipmapFilter: 'nearest',
};
export const LINEAR: SamplerOptions = { magFilter: 'linear', minFilter: 'linear' };

const PREFIXES = { float: '', int: 'i', uint: 'u' } as const;
const VERTEX = `in vec2 corner; out vec2 uv;
void main() { uv = corner * 0.5 + 0.5; gl_Position = vec4(corner, 0.0, 1.0); }`;

const models = new Map<string, Model>();

function covering(label: string, fragment: string): Model {
  const attributes = { corner: [-1, -1, 3, -1, -1, 3] };
  const known =
    models.get(fragment) ??
    model({ label, shader: shader({ label, vertex: VERTEX, fragment }), attributes });
  models.set(fragment, known);
  return known;
}

export interface ClearColor {
  readonly scalar: Scalar;
  readonly value: readonly number[];
}

/** Writes each colour that is given to the attachment of its index. */
export function drawClear(
  colors: readonly (ClearColor | undefined)[],
  parameters: DrawParameters,
): Draw {
  const given = colors.flatMap((color, index) => (color ? [{ ...color, index }] : []));
  const declarations = given.map(({ scalar, index }) => {
    const type = `${PREFIXES[scalar]}vec4`;
    return `uniform ${type} color${index}; layout(location = ${index}) out ${type} to${index};\n`;
  });
  const statements = given.map(({ index }) => `to${index} = color${index}; `);
  const fragment = `${declarations.join('')}void main() { ${statements.join('')}}`;
  const uniforms = Object.fromEntries(given.map(({ index, value }) => [`color${index}`, value]));
  return draw(covering('clear', fragment), { uniforms, parameters });
}

/** What each kind of target stores of a texel, where that is not just the texel. */
const SWIZZLES: Readonly<Record<string, string | undefined>> = {
  rgb: 'texel.rgb, 1',
  l: 'texel.rrr, 1',
  la: 'texel.rrr, texel.a',
  a: '0, 0, 0, texel.a',
};

/**
 * A pixel reads `source` at `origin + scale * gl_FragCoord.xy`, in texels, and stays as it is if that
 * lies outside. A place on the line between two texels is nudged, so that all GPUs take the same one.
 */
export function drawCopy(
  scalar: Scalar,
  channels: string,
  uniforms: Uniforms,
  parameters: DrawParameters,
): Draw {
  const prefix = PREFIXES[scalar];
  const fragment = `uniform ${prefix}sampler2D source; uniform vec2 origin, scale, size; uniform bool nearest;
out ${prefix}vec4 result;
void main() {
  vec2 place = origin + scale * gl_FragCoord.xy;
  vec2 whole = floor(place + 0.001);
  ${prefix}vec4 texel = texture(source, (nearest ? whole + 0.5 : place) / size);
  if (any(lessThan(whole, vec2(0.0))) || any(greaterThanEqual(whole, size))) discard;
  result = ${prefix}vec4(${SWIZZLES[channels] ?? 'texel'});
}`;
  return draw(covering('copy', fragment), { uniforms, parameters });
}

export function drawDepth(source: Texture): Draw {
  const fragment = `uniform sampler2D source; in vec2 uv;
void main() { gl_FragDepth = texture(source, uv).r; }`;
  const parameters = { depthFunc: 'always' } as const;
  return draw(covering('depth', fragment), { uniforms: { source }, parameters });
}

export function drawPremultiplied(source: Texture): Draw {
  const fragment = `uniform sampler2D source; in vec2 uv; out vec4 result;
void main() { vec4 texel = texture(source, uv); result = vec4(texel.rgb * texel.a, texel.a); }`;
  return draw(covering('premultiply', fragment), { uniforms: { source } });
}
