/** Programs that run, but that the compiler cannot follow. They type-check unless `drawlist/strict` is on. */
import { bufferTransform, draw, drawEach, effect, model, shader } from 'drawlist';
import { lightingModule, pass, transform, update, validate } from 'drawlist';
import type { BufferTransformOptions, EffectOptions, ModelOptions, ShaderOptions } from 'drawlist';
import type { BufferTransform, Model, Shader, UniformValue } from 'drawlist';
import { flat, flatShader, position, rich, richShader, scale, vertex } from './fixtures.js';

const yes: boolean = position.length > 0;

export const programs = {
  'a map with no annotation': () => {
    const models = new Map([['flat', flat]]);
    models.set('rich', rich);
    return draw(models.get('rich')!, { uniforms: { time: 1 } });
  },
  'an array that is pushed to': () => {
    const models = [flat];
    models.push(rich);
    return [draw(models[1], { uniforms: { time: 1 } }), drawEach(models[1], [{ time: 1 }])];
  },
  'a variable that is set in a closure': () => {
    let step = scale;
    const change = () => {
      step = bufferTransform({
        vertex: 'in float z; uniform vec2 factor; out float y; void main() {}',
        inputs: { z: [1] },
        count: 1,
      });
    };
    change();
    return transform(step, { uniforms: { factor: [1, 2] } });
  },
  'a variable that is set in a branch': () => {
    let current = flatShader;
    if (yes)
      current = shader({
        vertex: 'in float x; void main() { gl_Position = vec4(x); }',
        fragment: 'void main() {}',
      });
    return draw(model({ shader: current, attributes: { x: [1] } }), { attributes: { x: [2] } });
  },
  'a field that is set later': () => {
    class Sprite {
      shape = flat;
      draw = () => draw(this.shape, { uniforms: { time: 1 } });
    }
    return Object.assign(new Sprite(), { shape: rich }).draw();
  },
  'a generic helper': () => {
    const last = <Item>(first: Item, ...others: Item[]) => others.at(-1) ?? first;
    return draw(last(flat, rich), { uniforms: { time: 1 } });
  },
  'a recipe that changes the shader': () =>
    draw(
      update(flat, (draft) => {
        draft.shader = richShader;
        draft.uniforms.time = 1;
        delete draft.uniforms.color;
      }),
    ),
  "a recipe's result, with the type that it was given": () => {
    const branded = flat as typeof flat & { readonly brand?: 'tile' };
    return draw(update(branded, () => {}).brand ? rich : flat);
  },
  'a mistake on purpose': () => {
    const wrong = draw(flat, { uniforms: { colour: [1, 0, 0, 1], camera: 1 } });
    if (validate(pass({}, wrong)).length === 0) throw new Error('the mistake went unnoticed');
  },
  'a value that no shader takes, with the error expected': () => {
    try {
      // @ts-expect-error A text is no uniform value.
      model({ shader: flatShader, uniforms: { color: 'red' } });
    } catch {
      return;
    }
    throw new Error('the mistake went unnoticed');
  },
  'options of a generic type': () => {
    const shape = <Given extends ModelOptions>(given: Given) => model({ ...given, count: 3 });
    const step = <Given extends BufferTransformOptions>(given: Given) => bufferTransform(given);
    const filter = <Given extends EffectOptions>(given: Given) => effect({ ...given, label: 'a' });
    const rows = <Given extends ShaderOptions>(given: Given) => {
      let made = model({ shader: shader(given), attributes: { position } });
      if (!yes) made = rich;
      return drawEach(made, [{ time: 1 }]);
    };
    filter({ fragment: 'uniform sampler2D source; void main() {}' });
    return [
      draw(shape({ shader: richShader, attributes: { position } })),
      transform(step({ vertex: 'out float y; void main() {}', count: 1 })),
      rows({ vertex, fragment: 'uniform float time; void main() {}' }),
    ];
  },
  'interfaces and classes from inferred types': () => {
    type Flat = typeof flat;
    type FlatShader = typeof flatShader;
    type Scale = typeof scale;
    type Lighting = typeof lightingModule;
    interface Tile extends Flat {
      readonly depth?: number;
    }
    interface Program extends FlatShader {}
    interface Step extends Scale {}
    class Clock implements Lighting {
      readonly name = 'clock';
    }
    const tile: Tile = rich;
    const program: Program = richShader;
    const step: Step = scale;
    model({ shader: program, uniforms: { time: 1 } });
    shader({ vertex, fragment: 'void main() {}', modules: [{ ...new Clock() }] });
    return [draw(tile, { uniforms: { time: 1 } }), transform(step)];
  },
  'the keys of descriptors': () => {
    const keys: Record<keyof BufferTransform, 0> = {
      kind: 0,
      label: 0,
      shader: 0,
      inputs: 0,
      outputs: 0,
      byteOffsets: 0,
      uniforms: 0,
      count: 0,
      feedback: 0,
    };
    const own: Record<keyof typeof scale, 0> = keys;
    const ofModel = (key: keyof typeof flat): keyof Model => key;
    const ofShader = (key: keyof typeof flatShader): keyof Shader => key;
    const named = (key: keyof Model | keyof Shader): Exclude<typeof key, `~${string}`> => key;
    [ofModel('count'), ofShader('label')].map(named);
    return own.count === 0 && transform(scale);
  },
  'mapped and conditional types of a model': () => {
    type IsUnion<Type, All = Type> = Type extends unknown
      ? [All] extends [Type]
        ? false
        : true
      : never;
    const isUnion: IsUnion<typeof flat> = false;
    const frozen: Readonly<typeof lightingModule> = lightingModule;
    const again: typeof lightingModule = { ...frozen, name: 'again' };
    const picked: Pick<typeof flat, 'shader' | 'count'> = rich;
    const models = { flat, rich } satisfies Record<string, typeof flat>;
    shader({ vertex, fragment: 'void main() {}', modules: [again] });
    model({ shader: picked.shader });
    return isUnion || Object.values(models).map((one) => draw(one));
  },
  'the parts of UniformValue': () => {
    type Same<A, B> = (<T>() => T extends A ? 1 : 0) extends <T>() => T extends B ? 1 : 0 ? 1 : 0;
    const time: Same<Extract<UniformValue, number>, number> = 1;
    const key: keyof Extract<UniformValue, boolean> = 'valueOf';
    const lit: Record<`${Extract<UniformValue, boolean>}`, string> = { true: key, false: key };
    return draw(rich, { uniforms: { time, lit: lit.true === key } });
  },
  'the result of a generic factory, taken apart': () => {
    const make = <Text extends string>(text: Text) => {
      const made = shader({ vertex, fragment: text });
      const { kind: _kind, reflection: _reflection, ...sources } = made;
      const shape = model({
        shader: shader({ ...sources, label: 'copy' }),
        attributes: { position },
      });
      const shapes = [shape];
      shapes.push(rich);
      return update(shape, (draft) => {
        const options: ModelOptions = draft;
        draft.count = options.count ?? 3;
        draft.uniforms = { ...draft.uniforms, time: 1 };
      });
    };
    return draw(make('uniform float time; void main() {}'));
  },
};
