/** Programs that run, and so must type-check. Each gives its commands, if it has any. */
import { animated, buffer, bufferTransform, draw, drawEach, dynamicTexture } from 'drawlist';
import { effect, lightingModule, model, pickingModule, pipe, redraw, shader } from 'drawlist';
import { shaderModule, swap, textureTransform, transform, update } from 'drawlist';
import { getParameters, resetParameters, setParameters, withParameters } from 'drawlist';
import { texture } from 'drawlist';
import type { DataFormat, DrawParameters, TextureOptions } from 'drawlist';
import type { BufferTransform, DrawOptions, Model, ModelOptions, Shader } from 'drawlist';
import type { ShaderModule, ShaderOptions, Uniforms, UniformValue } from 'drawlist';
import { cube } from 'drawlist/geometry';
import { createRecordingBackend } from 'drawlist/recording';
import { mat3, mat4, vec4, type ReadonlyVec4 } from 'gl-matrix';
import { fade, flat, flatShader, fragment, image, position } from './fixtures.js';
import { rich, richShader, scale, vertex } from './fixtures.js';

const RED = [1, 0, 0, 1];
const yes: boolean = position.length > 0;
const timed = 'uniform float time; void main() {}';

const drawn = (of: Model, uniforms: Uniforms) => draw(of, { uniforms });

export const programs = {
  'formats that are only for data': () => {
    const options: TextureOptions<DataFormat> = { width: 1, height: 1, format: 'bgra8unorm' };
    texture({ width: 1, height: 1, format: 'rgb8unorm', data: new Uint8Array(3) });
    dynamicTexture({ ...options, format: 'rgb16float' });
    return [options].map(texture).length === 0 && draw(flat);
  },
  'commands to release': () => createRecordingBackend().release(flat, [draw(flat)], null),
  'every form of a vector': () => [
    draw(flat, { uniforms: { color: [1, 0, 0, 1], camera: mat4.create() } }),
    draw(flat, { uniforms: { color: RED, camera: new Float64Array(16) } }),
    draw(flat, { uniforms: { color: [1, 0, 0, 1] as const, camera: undefined } }),
    draw(flat, { uniforms: { color: [...RED.slice(1), 1] } }),
    draw(flat, { uniforms: { color: vec4.create() as ReadonlyVec4 } }),
    draw(flat, { uniforms: { color: RED as ArrayLike<number> } }),
    draw(flat, { uniforms: { color: yes ? [1, 0, 0, 1] : undefined } }),
  ],
  'scalars, also in a list of one': () => [
    draw(rich, { uniforms: { time: [1], lit: 1, flips: [true, 0], cell: new Int32Array(2) } }),
    draw(rich, { uniforms: { time: new Float32Array(1), lit: true } }),
  ],
  'arrays, flat and in rows': () => [
    draw(rich, { uniforms: { weights: [1, 2, 3], counted: [1, 2, 3], corners: [1, 2, 3, 4] } }),
    draw(rich, { uniforms: { corners: [[1, 2], new Float32Array(2)], layers: [image, image] } }),
    draw(rich, { uniforms: { corners: [1, 2].map((x) => [x, x]) } }),
  ],
  'structs and blocks': () => {
    const light = { color: [1, 1, 1], power: [1, 2] };
    return [
      draw(rich, {
        uniforms: { sun: light, lights: [light, { color: [1, 1, 1], power: [1, 2] }] },
      }),
      draw(rich, { uniforms: { Camera: { view: mat3.create() }, density: 1 } }),
      draw(rich, { uniforms: { eye: {}, Fog: buffer({ byteLength: 16 }) } }),
    ];
  },
  'elements and members by name': () => [
    draw(rich, { uniforms: { 'lights[0].color': [1, 1, 1], 'lights[1].power[0]': 1 } }),
    draw(rich, { uniforms: { 'weights[2]': 1, 'sun.color': [1, 1, 1], 'layers[0]': image } }),
    draw(rich, { uniforms: { 'Camera.view': mat3.create(), 'Fog.density': 1 } }),
    draw(rich, { uniforms: { 'eye.view': mat3.create() } }),
    [0, 1].map((index) => draw(rich, { uniforms: { [`weights[${index}]`]: 1, lit: true } })),
    drawEach(rich, [{ 'weights[0]': 1 }, { 'corners[1]': [1, 2] }]),
  ],
  'a dynamic texture': () =>
    draw(rich, { uniforms: { image: dynamicTexture({ width: 1, height: 1 }) } }),
  'either side of an #if': () => draw(rich, { uniforms: { either: 1 } }),
  'uniforms that are built apart': () => {
    const apart = { color: [1, 0, 0, 1] };
    const loose: Uniforms = apart;
    const record: Record<string, number[]> = apart;
    const optional: { color: number[]; unused?: number } = apart;
    return [
      draw(flat, { uniforms: apart }),
      draw(flat, { uniforms: loose }),
      draw(flat, { uniforms: record }),
      draw(flat, { uniforms: optional }),
      draw(flat, { uniforms: { ...loose, color: RED } }),
      draw(flat, { uniforms: yes ? apart : {} }),
      draw(flat, { uniforms: yes ? apart : undefined }),
      draw(rich, { uniforms: Object.fromEntries([['time', 1]]) }),
      draw(rich, { uniforms: JSON.parse('{}') }),
      draw(rich, { uniforms: rich.uniforms }),
      drawEach(flat, [loose, apart]),
      drawEach(rich, [] as Uniforms[]),
      drawEach(
        flat,
        RED.map((red) => ({ color: [red, 0, 0, 1] })),
      ),
    ];
  },
  'values whose type says too little': () => {
    const { color } = model({ shader: flatShader, uniforms: { color: RED } }).uniforms;
    const values: Record<string, UniformValue> = { one: 1, three: [1, 1, 1] };
    const mixed: Record<string, number | number[]> = { one: 1, four: RED };
    return [
      draw(flat, { uniforms: { color } }),
      draw(flat, { uniforms: { color: mixed.four } }),
      draw(flat, { uniforms: { color: [values.one, 0, 0, 1] } }),
      draw(rich, { uniforms: { sun: { color: values.three, power: [1, 2] } } }),
    ];
  },
  'attributes by location, and a geometry with more': () => [
    draw(model({ shader: flatShader, attributes: { 0: position } })),
    draw(model({ shader: flatShader, geometry: cube() })),
    draw(model({ shader: flatShader, attributes: flat.attributes })),
    draw(flat, { attributes: { position: { data: position, format: 'float32x2' } } }),
    draw(flat, { attributes: { '0': { constant: [0, 0] } }, count: 3 }),
  ],
  'the plain types as annotations': () => {
    const plainShader: Shader = flatShader;
    const plain: Model = flat;
    const options: DrawOptions = { uniforms: { color: RED } };
    const built: ModelOptions = { shader: plainShader, attributes: { position } };
    const sources: ShaderOptions = { vertex, fragment: timed };
    const step: BufferTransform = scale;
    return [
      draw(flat, options),
      draw(plain, options),
      drawn(flat, { color: RED }),
      draw(model({ ...built, shader: richShader }), { uniforms: { time: 1 } }),
      draw(model({ ...built, shader: shader(sources) }), { uniforms: { time: 1 } }),
      transform(step, { uniforms: { factor: 1 } }),
    ];
  },
  'types taken from the builders': () => {
    const made: ReturnType<typeof shader> = richShader;
    const shape: ReturnType<typeof model> = model({ shader: made, attributes: { position } });
    const given: Parameters<typeof draw> = [shape, { uniforms: { time: 1 } }];
    const sources: Parameters<typeof shader>[0] = { vertex, fragment };
    const built: Parameters<typeof model>[0] = {
      shader: shader(sources),
      uniforms: { color: RED },
    };
    const rows: Parameters<typeof drawEach>[1] = [{ time: 1 }];
    const step: Parameters<typeof bufferTransform>[0] = {
      vertex: 'uniform float x; out float y; void main() { y = x; }',
      uniforms: { x: 1 },
      count: 1,
    };
    const same: typeof flatShader = richShader;
    model(built);
    model({ shader: same });
    return [draw(...given), drawEach(rich, rows), transform(bufferTransform(step))];
  },
  'builders as callbacks': () => {
    const shaders = [{ vertex, fragment: timed }].map(shader);
    const models = shaders.map((one) => ({ shader: one, attributes: { position } })).map(model);
    const piped = pipe({ shader: richShader, attributes: { position } }, model, draw);
    const call: (of: Model, options?: DrawOptions) => unknown = draw;
    call(flat);
    return [piped, draw(models[0], { uniforms: { time: 1 } }), draw.bind(null, rich)({ count: 3 })];
  },
  'a variable that gets another value': () => {
    let current = flat;
    const first = draw(current, { uniforms: { color: RED } });
    current = rich;
    let program = flatShader;
    program = shader({ vertex, fragment: timed as string });
    let step = scale;
    step = swap(step);
    step = bufferTransform({ vertex: 'uniform float z; out float y; void main() {}', count: 1 });
    model({ shader: program, uniforms: { time: 1 } });
    return [
      first,
      draw(current, { uniforms: { time: 1 } }),
      transform(step, { uniforms: { z: 1 } }),
    ];
  },
  'models in arrays, records and maps': () => {
    const both = [flat, rich];
    const items = [
      { of: flat, x: 1 },
      { of: rich, x: 2 },
    ];
    const plain: Model = model({ shader: shader({ vertex, fragment: timed }), geometry: cube() });
    const mixed = { flat, plain };
    const key = (yes ? 'plain' : 'flat') as keyof typeof mixed;
    const byName = new Map([
      ['flat', flat],
      ['rich', rich],
    ]);
    both.push(plain);
    byName.set('plain', plain);
    return [
      draw(both[0], { uniforms: { color: RED } }),
      draw(both[1], { uniforms: { time: 1 } }),
      draw(items[1].of, { uniforms: { time: 1 } }),
      draw(yes ? rich : flat, { uniforms: { time: 1 } }),
      draw(mixed[key], { uniforms: { time: 1 } }),
      draw([flat, plain][1], { uniforms: { time: 1 } }),
      [...byName.values()].map((one) => draw(one, { uniforms: { camera: mat4.create() } })),
      transform([scale, fade][1], { uniforms: { amount: 1 } }),
    ];
  },
  "the caller's own type parameters": () => {
    const anyModel = <M extends Model>(of: M) => draw(of, { uniforms: { time: 1 } });
    const anyShader = <S extends Shader>(of: S) => model({ shader: of, uniforms: { time: 1 } });
    const anyUniforms = <U extends Uniforms>(uniforms: U) => draw(rich, { uniforms });
    const anyValue = <V extends UniformValue>(time: V) => draw(rich, { uniforms: { time } });
    const anyList = <L extends number[]>(color: L) => draw(flat, { uniforms: { color } });
    const anyOptions = <O extends DrawOptions>(options: O) => draw(rich, options);
    const same = <M extends Model>(of: M): M => update(of, () => {});
    anyShader(richShader);
    return [
      anyModel(same(rich)),
      anyUniforms({ time: 1 }),
      anyValue(1),
      anyList(RED),
      anyOptions({}),
    ];
  },
  'factories of shaders': () => {
    const fromText = (text: string) => shader({ vertex, fragment: text });
    const withLine = (line: string) => shader({ vertex, fragment: `${line} void main() {}` });
    const generic = <Text extends string>(text: Text) => {
      const made = shader({ vertex, fragment: text });
      return draw(model({ shader: made, geometry: cube(), uniforms: { time: 1 } }), {
        uniforms: { time: 2 },
      });
    };
    const whole = <Sources extends ShaderOptions>(sources: Sources): Shader => shader(sources);
    const step = <Text extends string>(text: Text) =>
      bufferTransform({ vertex: text, count: 1, uniforms: { time: 1 } });
    const parsed = shader(JSON.parse(JSON.stringify({ vertex, fragment: timed })));
    const made = [
      fromText(timed),
      withLine('uniform float time;'),
      whole({ vertex, fragment: timed }),
    ];
    [...made, parsed].forEach((one) => model({ shader: one, uniforms: { time: 1 } }));
    return [generic(timed), transform(step('uniform float time; out float y; void main() {}'))];
  },
  'generic factories of modules, effects and recipes': () => {
    const make = <Text extends string, Module extends ShaderModule>(text: Text, extra: Module) => {
      const module = shaderModule({ name: 'made', source: text });
      const made = shader({ vertex, fragment, modules: [module, extra] });
      const shape = update(model({ shader: made, geometry: cube() }), (draft) => {
        draft.uniforms.time = 1;
      });
      const fragments = `uniform sampler2D source; ${timed}`;
      effect({ fragment: fragments, modules: [extra], uniforms: { time: 1 } });
      const step = textureTransform({
        fragment: 'uniform sampler2D source; void main() {}',
        modules: [module],
        inputs: { source: image },
        feedback: 'source',
      });
      update(made, (draft) => (draft.label = 'made'));
      return [
        drawEach(shape, [{ time: 2 }]),
        transform(swap(step), { uniforms: { time: 2 } }),
        transform(update(step, (draft) => (draft.uniforms.time = 1))),
      ];
    };
    return make('uniform float time;', pickingModule);
  },
  'values of the type any': () => {
    const untyped = (value: unknown) => value as ReturnType<typeof JSON.parse>;
    const uniforms = { time: 1 };
    const clock = { name: 'clock', source: 'uniform float time;' };
    model({ shader: shader({ vertex, fragment: untyped(timed) }), uniforms });
    model({ shader: shader({ vertex, fragment, modules: [untyped(clock)] }), uniforms });
    model({ shader: shader({ vertex, fragment, modules: untyped([clock]) }), uniforms });
    model({
      shader: shader({ vertex, fragment, modules: [shaderModule(untyped(clock))] }),
      uniforms,
    });
    model({ shader: shader({ vertex, fragment: timed, defines: untyped({}) }), uniforms });
    model({ shader: untyped(richShader), uniforms });
    update(untyped(rich), () => {});
    return [
      draw(untyped(rich), { uniforms }),
      draw(model(untyped({ shader: richShader, geometry: cube() })), { uniforms }),
      draw(rich, untyped({ uniforms })),
      draw(rich, { uniforms: { time: untyped(1) }, attributes: untyped({}) }),
      drawEach(rich, untyped([uniforms])),
      transform(untyped(scale), { uniforms: { factor: 1 } }),
    ];
  },
  'a template with a million variants': () => {
    const bit = yes ? '0' : '1';
    const five = `${bit}${bit}${bit}${bit}${bit}` as const;
    const made = shader({ vertex, fragment: `/* ${five} ${five} ${five} ${five} */ ${timed}` });
    model({ shader: made, uniforms: { time: 1 } });
  },
  'macros, replace and WGSL': () => {
    const made = [
      shader({ vertex, fragment: 'EXTRA\nvoid main() {}', defines: { EXTRA: timed.slice(0, 19) } }),
      shader({ vertex, fragment: 'uniform float T; void main() {}', defines: { T: 'time' } }),
      shader({ vertex, fragment: 'uniform float T; void main() {}', replace: { T: 'time' } }),
      shader({
        wgsl: `@group(0) @binding(0) var<uniform> time: f32;
          @vertex fn v() -> @builtin(position) vec4f { return vec4f(time); }
          @fragment fn f() -> @location(0) vec4f { return vec4f(1); }`,
      }),
    ] as const;
    model({ shader: made[0], uniforms: { time: 1 } });
    model({ shader: made[1], uniforms: { time: 1 } });
    model({ shader: made[2], uniforms: { time: 1 } });
    model({ shader: made[3], uniforms: { time: 1 } });
  },
  'a declaration in a macro whose text is not known': () => {
    const made = shader({
      vertex,
      fragment: 'const float gain = GAIN; void main() {}',
      defines: { GAIN: String('1.0; uniform float time') },
    });
    model({ shader: made, uniforms: { time: 1 } });
  },
  'uniforms from modules and hooks': () => {
    const empty = 'void main() {}';
    const clock = shaderModule({ name: 'clock', source: 'uniform float time;' });
    const plain: ShaderModule = clock;
    const changed = { ...pickingModule, source: 'uniform float time;' };
    const hooked = { name: 'hooked', inject: { top: 'uniform float time;' } };
    const pushed = [lightingModule];
    pushed.push(clock);
    const uniforms = { time: 1 };
    model({ shader: shader({ vertex, fragment: empty, modules: [clock] }), uniforms });
    model({ shader: shader({ vertex, fragment: empty, modules: [plain] }), uniforms });
    model({ shader: shader({ vertex, fragment: empty, modules: [changed] }), uniforms });
    model({ shader: shader({ vertex, fragment: empty, modules: pushed }), uniforms });
    model({
      shader: shader({ vertex, fragment: '#pragma hook top\nvoid main() {}', modules: [hooked] }),
      uniforms,
    });
    model({
      shader: shader({ vertex, fragment, modules: [{ name: 'outer', dependencies: [clock] }] }),
      uniforms,
    });
    model({
      shader: shader({ vertex, fragment, modules: [lightingModule, pickingModule] }),
      uniforms: { pickingId: 3, 'directionalLights[0].color': [1, 1, 1] },
      moduleSettings: { lighting: { ambientLight: [1, 1, 1] } },
    });
  },
  'uniforms named as the methods of every object': () => {
    const made = shader({ vertex, fragment: 'uniform float valueOf, x; void main() {}' });
    model({ shader: made, uniforms: { x: 1 } });
    model({ shader: made, uniforms: { valueOf: 1 } });
  },
  recipes: () => {
    const name: string = 'time';
    const loose: UniformValue = rich.uniforms.time ?? 1;
    const changed = update(rich, (draft) => {
      draft.uniforms.time = loose;
      draft.uniforms[name] = 2;
      draft.uniforms['sun.color'] = [1, 1, 1];
      draft.uniforms[`weights[${position[0]}]`] = 1;
      draft.uniforms.corners = [1, 2, 3, 4];
      draft.uniforms = { ...draft.uniforms, time: draft.uniforms.time };
      delete draft.uniforms.corners;
      drawn(rich, draft.uniforms);
    });
    const swapped = update(flat, (draft) => {
      draft.shader = richShader;
      draft.uniforms = { time: 1 };
    });
    const edited = update(flatShader, (draft) => (draft.fragment = timed));
    model({ shader: edited, uniforms: { time: 1 } });
    for (const one of [image, buffer({ byteLength: 4 })])
      update(one, (draft) => (draft.label = 'a'));
    update<Model>(flat, (draft: ModelOptions) => (draft.count = 3));
    update(flat, (draft: ModelOptions) => (draft.count = 3));
    return [
      draw(changed),
      draw(swapped, { uniforms: { time: 1 } }),
      draw(
        update(flat, (draft) => (draft.shader = richShader)),
        { uniforms: { time: 1 } },
      ),
      transform(update(scale, (draft) => (draft.uniforms.factor = 2))),
    ];
  },
  transforms: () => {
    const doubled = textureTransform({
      vertex: 'in vec4 texel; in float gain; out vec4 y; void main() { y = texel * gain; }',
      varying: 'y',
      inputs: { texel: image, gain: [2] },
      target: 'texel',
    });
    const inverted = effect({
      fragment: `uniform sampler2D source; uniform vec3 tint; out vec4 c; void main() {}`,
      uniforms: { tint: [1, 1, 1] },
    });
    return [
      transform(doubled, { uniforms: { texel: image } }),
      transform(swap(fade), { uniforms: { amount: 1 } }),
      inverted(image).commands,
    ];
  },
  'render state with a list for each attachment': () => {
    const parameters = { blend: [true], blendFunc: [['one', 'one']] } as const;
    const shape = model({ shader: flatShader, attributes: { position }, parameters });
    const listed: DrawParameters = resetParameters(setParameters(parameters, parameters), [
      'blend',
    ]);
    getParameters(listed, parameters);
    return [
      draw(shape, { parameters: { blend: [false] } }),
      draw(shape as Model, { parameters: listed }),
      animated<number>(shape, { parameters })(1),
      withParameters(parameters, draw(shape)),
      pipe(draw(shape), withParameters({ blend: [true] })),
    ];
  },
  'redraw and animated': () => [
    redraw(draw(flat), { model: rich, uniforms: { time: 1 } }),
    animated(rich, { uniforms: { time: (seconds: number) => seconds } })(1),
    animated<number>(rich, { uniforms: { time: (seconds) => seconds } })(1),
  ],
};
