/**
 * A library whose exports have no annotations. With the first release the compiler can write its
 * declarations, and so it must now, with no path into the package.
 */
import { blit, bufferTransform, copyBuffer, dispatch, draw, drawEach } from 'drawlist';
import { dynamicTexture, effect, framebuffer, invalidate, lightingModule, model } from 'drawlist';
import { shader, shaderModule, swap, texture, textureTransform } from 'drawlist';
import { transform, update, writeBuffer, writeTexture } from 'drawlist';
import type { BufferTransformOptions, Model, ModelOptions, Shader } from 'drawlist';
import type { ShaderModule, ShaderOptions, TextureTransformOptions } from 'drawlist';
import { createRecordingBackend } from 'drawlist/recording';
import { createWebGLBackend } from 'drawlist/webgl';
import { flat, rich, scale, vertex } from './fixtures.js';

export const ofOptions = {
  shader: <Given extends ShaderOptions>(given: Given) => shader(given),
  module: <Given extends ShaderModule>(given: Given) => shaderModule(given),
  buffers: <Given extends BufferTransformOptions>(given: Given) => bufferTransform(given),
  texels: <Given extends TextureTransformOptions>(given: Given) => textureTransform(given),
  model: <Given extends ModelOptions>(given: Given) => model(given),
};

export function ofText<Text extends string>(text: Text) {
  const module = shaderModule({ name: 'made', source: text });
  const program = shader({ vertex, fragment: text, modules: [module, lightingModule] });
  const shape = model({ shader: program });
  return {
    module,
    program,
    shapes: [shape, flat],
    changed: update(shape, (draft) => (draft.count = 3)),
    buffers: swap(bufferTransform({ vertex: text })),
    texels: textureTransform({ fragment: text }),
  };
}

export const ofModule = <Module extends ShaderModule>(module: Module) =>
  shader({ vertex, fragment: 'void main() {}', modules: [module] });

export const ofShader = <Given extends Shader>(given: Given) => model({ shader: given });

export const ofModel = <Given extends Model>(given: Given) => update(given, () => {});

export class Material<Text extends string> {
  constructor(readonly text: Text) {}
  build() {
    return shader({ vertex, fragment: this.text });
  }
}

export const mixed = [flat, rich, scale];
export const extended = Object.assign(Object.create(flat) as typeof flat, { depth: 1 });

export const builders = { shader, shaderModule, model, draw, drawEach, effect, update };
export const resources = { texture, dynamicTexture, framebuffer };
export const commands = { blit, copyBuffer, dispatch, invalidate, transform };
export const writes = { writeBuffer, writeTexture };

export const bound = draw.bind(null, flat);

export const reflected = { ...flat.shader.reflection };
export const open = (canvas: HTMLCanvasElement) => createWebGLBackend({ canvas });
export const spied = () => ({ ...createRecordingBackend(), frames: 0 });

export const either = <Text extends string, Other extends string>(text: Text, other: Other) => {
  let made = shader({ vertex, fragment: text });
  if (other) made = shader({ vertex, fragment: other });
  return made;
};
export const traced: typeof shader = (given) => shader(given);
