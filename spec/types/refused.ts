/** Programs that fail when they run, and so must not type-check under `drawlist/strict`. The words in brackets are in the compiler's message. */
import { bufferTransform, draw, drawEach, effect, lightingModule, model, shader } from 'drawlist';
import { shaderModule, swap, textureTransform, transform, update, type Typed } from 'drawlist';
import type { Model } from 'drawlist';
import { fade, flat, flatShader, fragment, image, position } from './fixtures.js';
import { rich, scale, vertex } from './fixtures.js';

const RED = [1, 0, 0, 1];

export const programs = {
  "a model's uniform (Did you mean to write 'color')": () =>
    model({ shader: flatShader, uniforms: { colour: RED } }),
  "a model's attribute (Did you mean to write 'position')": () =>
    model({ shader: flatShader, attributes: { postion: position } }),
  "a model's option (Did you mean to write 'count')": () => model({ shader: flatShader, cuont: 3 }),
  "a shader's option (Did you mean to write 'defines')": () =>
    shader({ vertex, fragment, define: {} }),
  "a draw's uniform (Did you mean to write 'color')": () =>
    draw(flat, { uniforms: { colour: RED } }),
  "a draw's attribute ('postion')": () => draw(flat, { attributes: { postion: position } }),
  "a name in a comment ('inComment')": () => draw(flat, { uniforms: { inComment: 1 } }),
  "an output as an attribute ('result')": () => draw(flat, { attributes: { result: position } }),
  'a name in an object that is built apart (the shader has no uniform colour)': () => {
    const uniforms = { color: RED, colour: RED };
    return draw(flat, { uniforms });
  },
  "a row of drawEach ('colour')": () => drawEach(flat, [{ color: RED }, { colour: RED }]),
  'mapped rows of drawEach (the shader has no uniform colour)': () =>
    drawEach(
      flat,
      RED.map(() => ({ color: RED, colour: RED })),
    ),
  "too short a row ('3')": () => drawEach(flat, [{ color: [1, 0, 0] }]),
  "too few numbers ('3')": () => draw(flat, { uniforms: { color: [1, 0, 0] } }),
  "too many numbers ('5')": () =>
    model({ shader: flatShader, uniforms: { color: [1, 0, 0, 1, 1] } }),
  "no numbers ('0')": () => draw(flat, { uniforms: { color: [] } }),
  "a short matrix ('4')": () => draw(flat, { uniforms: { camera: [1, 0, 0, 1] } }),
  "a short array ('2')": () => draw(rich, { uniforms: { weights: [1, 2] } }),
  "a short flat array ('3')": () => draw(rich, { uniforms: { corners: [1, 2, 3] } }),
  'a number for a vector (ArrayOf<number, 4>)': () => draw(flat, { uniforms: { color: 1 } }),
  "a vector for a number ('2')": () => draw(rich, { uniforms: { time: [1, 2] } }),
  "a boolean for a number ('true')": () => draw(rich, { uniforms: { time: true } }),
  "a texture for a vector ('Texture')": () => draw(flat, { uniforms: { color: image } }),
  'a number for a sampler (AnyTexture)': () => draw(rich, { uniforms: { image: 0 } }),
  "a struct's member ('colour')": () => draw(rich, { uniforms: { sun: { colour: [1, 1, 1] } } }),
  "a block's member ('veiw')": () => draw(rich, { uniforms: { eye: { veiw: 1 } } }),
  'a wrong part (the shader has no uniform lights[0].colour)': () =>
    draw(rich, { uniforms: { 'lights[0].colour': [1, 1, 1] } }),
  "a short part ('2')": () => draw(rich, { uniforms: { 'lights[0].color': [1, 1] } }),
  "a name that no model of an array has ('nothing')": () =>
    [flat, rich].map((one) => draw(one, { uniforms: { nothing: 1 } })),
  "a module's uniform (Did you mean to write 'ambientLight')": () =>
    model({
      shader: shader({ vertex, fragment, modules: [lightingModule] }),
      uniforms: { ambientLihgt: [1, 1, 1] },
    }),
  "a dependency's uniform ('2')": () => {
    const outer = shaderModule({ name: 'outer', dependencies: [lightingModule] });
    model({
      shader: shader({ vertex, fragment, modules: [outer] }),
      uniforms: { ambientLight: [1, 1] },
    });
  },
  "a recipe's name (NoSuchUniform)": () => update(flat, (draft) => (draft.uniforms.colour = RED)),
  "a recipe's length ('3')": () => update(flat, (draft) => (draft.uniforms.color = [1, 0, 0])),
  "a recipe's kind (ArrayOf<number, 4>)": () =>
    update(flat, (draft) => {
      draft.uniforms.color = 1;
    }),
  "a name after a recipe ('colour')": () =>
    draw(
      update(flat, (draft) => (draft.uniforms.color = RED)),
      { uniforms: { colour: RED } },
    ),
  "a buffer transform's input ('z')": () =>
    bufferTransform({ vertex: 'in float x; out float y; void main() {}', inputs: { z: [1] } }),
  "a buffer transform's uniform ('2')": () =>
    bufferTransform({
      vertex: 'uniform float k; out float y; void main() {}',
      count: 1,
      uniforms: { k: [1, 2] },
    }),
  "a texture transform's input ('sorce')": () =>
    textureTransform({
      fragment: 'uniform sampler2D source; void main() {}',
      inputs: { sorce: image },
      target: 'sorce',
    }),
  "an effect's uniform ('tnt')": () =>
    effect({
      fragment: 'uniform sampler2D source; uniform float tint; void main() {}',
      uniforms: { tnt: 1 },
    })(image),
  "a swapped transform's uniform ('factr')": () =>
    transform(swap(scale), { uniforms: { factr: 1 } }),
  "a texture transform's uniform ('amont')": () => transform(fade, { uniforms: { amont: 1 } }),
  "a transform's recipe (NoSuchUniform)": () =>
    update(scale, (draft) => (draft.uniforms.factr = 1)),
  "a name beside known macros ('colour')": () => {
    const defines = { COUNT: RED.length, GAIN: '2.0' } as const;
    model({ shader: shader({ vertex, fragment, defines }), uniforms: { colour: RED } });
  },
  "types stated for a shader ('colour')": () => {
    const stated = shader<'uniform vec4 color;'>({ vertex, fragment: String(fragment) });
    model({ shader: stated, uniforms: { colour: RED } });
  },
  "types stated for a parameter ('colour')": () => {
    const paint = (of: Typed<Model, 'uniform vec4 color'>) =>
      draw(of, { uniforms: { colour: RED } });
    return paint(flat);
  },
};
