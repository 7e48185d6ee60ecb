/**
 * WGSL can only load integer texels, so sampling is spelled out as OpenGL ES 3.0 has it in sections
 * 3.8.9 and 3.8.10. Such textures are never filtered.
 */
import { layerIndex, type Lookup } from './lookups.js';
import { listOf, type Module } from './module.js';
import type { Texture } from './resources.js';
import { bindingOf, textureName } from './texture-bindings.js';
import type { Context } from './writer.js';

const STATE_WORDS = 5;

function wrapHelper(module: Module): string {
  return module.helper('wrap', '(texel: i32, size: i32, mode: f32) -> i32', () => [
    'if mode == 0f { return clamp(texel, 0, size - 1); }',
    'let mirrored = select(texel, -1 - texel, texel < 0) % (2 * size);',
    'if mode == 2f { return min(mirrored, 2 * size - 1 - mirrored); }',
    'return select(mirrored % size, size - 1 - mirrored % size, texel < 0);',
  ]);
}

function faceHelper(module: Module): string {
  return module.helper('cubeFace', '(p: vec3f) -> i32', () => [
    'let size = abs(p);',
    'if size.z >= max(size.x, size.y) { return 4 + i32(p.z < 0f); }',
    'return select(i32(p.x < 0f), 2 + i32(p.y < 0f), size.y >= size.x);',
  ]);
}

function onFaceHelper(module: Module): string {
  return module.helper('onFace', '(p: vec3f, face: i32) -> vec2f', () => [
    'let sides = array(vec2f(-p.z, -p.y), vec2f(p.z, -p.y), p.xz, vec2f(p.x, -p.z), vec2f(p.x, -p.y), -p.xy);',
    'return sides[face] / abs(p[face / 2]) * 0.5 + 0.5;',
  ]);
}

/** The body of a function that gives the texel. */
export function sampleInteger(context: Context, texture: Texture, lookup: Lookup): string[] {
  const { module, resources } = context;
  const { coordinates, offset, layer, bias = '0f' } = lookup;
  const name = textureName(context, texture);
  const bound = bindingOf(context, texture);
  const start = (bound.samplerState ??= resources.reserve(STATE_WORDS));
  const state = (word: number): string => resources.drawFloat(module, start + word);
  const cube = texture.type.dimension === 'cube';
  const size = texture.type.dimension === '3d' ? 3 : 2;
  const onFace = (point: string): string => `${onFaceHelper(module)}(${point}, face)`;

  const [dx, dy] = lookup.gradients ?? ['dpdx(point)', 'dpdy(point)'];
  const stride = (step: string): string => {
    const inPlane = cube ? `(${onFace(`point + ${step}`)} - place)` : step;
    return `length(${inPlane} * vec${size}f(textureDimensions(${name})))`;
  };
  const detail = lookup.level ?? `log2(max(max(${stride(dx)}, ${stride(dy)}), 1e-20f)) + ${bias}`;
  const wrapped = listOf(size, (axis) => {
    return `${wrapHelper(module)}(texel[${axis}], size[${axis}], ${cube ? '0f' : state(axis)})`;
  });
  const slice = cube ? ', face' : layer ? `, ${layerIndex(layer, name)}` : '';
  return [
    `let point = ${coordinates};`,
    ...(cube ? [`let face = ${faceHelper(module)}(point);`] : []),
    `let place = ${cube ? onFace('point') : 'point'};`,
    `let detail = min(max(${detail}, ${state(3)}), ${state(4)});`,
    `let level = clamp(i32(ceil(detail + 0.5)) - 1, 0, i32(textureNumLevels(${name})) - 1);`,
    `let size = vec${size}i(textureDimensions(${name}, level));`,
    `let texel = vec${size}i(floor(place * vec${size}f(size)))${offset ? ` + ${offset}` : ''};`,
    `return textureLoad(${name}, vec${size}i(${wrapped})${slice}, level);`,
  ];
}
