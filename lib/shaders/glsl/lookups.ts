/** Texture lookups in GLSL ES 1.00, where a texture's size comes from a hidden uniform. */
import type { Expression, ExpressionOf } from '../tree.js';
import { pathName, type PathStep } from '../types.js';
import { glName } from './names.js';
import { refuse, type Printer } from './printer.js';

// WebGL 1 has mipmaps only for powers of two, so rounding gives each level's size exactly.
const TEXTURE_SIZE = `ivec2 own_textureSize(vec2 size, int level) {
  return ivec2(max(size * exp2(-float(level)) + 0.5, 1.0));
}`;

/** A bias that outweighs any minification, and so picks level 0. */
const TO_BASE_LEVEL = '-32.0';

/** The `vec2` that holds the size of the sampler at `rest` within `holder`. */
export function sizeOf(
  printer: Printer,
  holder: Expression,
  rest: readonly PathStep[] = [],
): string {
  if (holder.kind === 'field') return sizeOf(printer, holder.object, [holder.name, ...rest]);
  if (holder.kind === 'index') {
    return sizeOf(printer, holder.object, [holder.index.constant![0], ...rest]);
  }
  const { variable } = holder as ExpressionOf<'variable'>;
  if (variable.storage === 'uniform') {
    const name = printer.shared.textureSize(variable.name, rest);
    printer.preamble.add(`uniform vec2 ${name};`);
    return name;
  }
  const wanted = printer.sizeParameters;
  const key = pathName(printer.nameOf(variable), rest);
  if (!wanted.has(key)) {
    wanted.set(key, { holder: variable, path: rest, glName: glName('z', wanted.size, 'size') });
  }
  return wanted.get(key)!.glName;
}

function lookupName(printer: Printer, node: ExpressionOf<'builtin'>, name: string): string {
  const kind = node.args[0].type.name.replace('sampler', 'texture');
  const isVertex = printer.stage === 'vertex';
  if (isVertex && name.endsWith('Grad')) refuse(`${name}() in the vertex stage`, node.at);
  const isExtension = !isVertex && /Lod|Grad/.test(name);
  if (isExtension) printer.require('texture-lod', `${node.name}() in the fragment stage`, node.at);
  return name.replace('texture', kind) + (isExtension ? 'EXT' : '');
}

function texelFetch(printer: Printer, node: ExpressionOf<'builtin'>, args: string[]): string {
  const [sampler, texel, level, offset] = args;
  const hasLevels = printer.stage === 'vertex' || printer.features.has('texture-lod');
  const byBias = !hasLevels && node.args[2].constant?.[0] === 0;
  const name = byBias ? 'texture2D' : lookupName(printer, node, 'textureLod');
  printer.preamble.add(`vec4 own_texelFetch(sampler2D image, vec2 size, ivec2 texel, int level) {
  vec2 centre = (vec2(texel) + 0.5) / vec2(own_textureSize(size, level));
  vec4 value = ${name}(image, centre, ${byBias ? TO_BASE_LEVEL : 'float(level)'});
  return floor(centre) == vec2(0.0) ? value : vec4(0.0);
}`);
  const place = offset ? `(${texel}) + ${offset}` : texel;
  return `own_texelFetch(${sampler}, ${sizeOf(printer, node.args[0])}, ${place}, ${level})`;
}

/** Prints a built-in function that takes a sampler. `args` are its printed arguments. */
export function printLookup(
  printer: Printer,
  node: ExpressionOf<'builtin'>,
  args: string[],
): string {
  const { name } = node;
  if (name === 'textureSize' || name.startsWith('texelFetch')) {
    printer.preamble.add(TEXTURE_SIZE);
    if (name !== 'textureSize') return texelFetch(printer, node, args);
    return `own_textureSize(${sizeOf(printer, node.args[0])}, ${args[1]})`;
  }
  // An offset counts texels of the level that the GPU picks, which a shader cannot know.
  if (name.endsWith('Offset')) refuse(`${name}()`, node.at);
  return `${lookupName(printer, node, name)}(${args.join(', ')})`;
}
