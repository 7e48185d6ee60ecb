import { vec3 } from 'gl-matrix';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  encodeFloat24x1ToUint8x3,
  encodeUint24ToRgb8,
  encodeUint32ToRgba8,
} from '../../../lib/math/index.js';
import { compile } from '../../../lib/shaders/compile.js';
import {
  lightingModule,
  packingModule,
  pickingModule,
  shaderModule,
} from '../../../lib/shaders/modules/index.js';
import { assertNumbers, counting, COVER, draw, onDrivers, type Driver } from '../glsl/drivers.js';

const scattered = (end: number) =>
  counting(500).map((n) => Math.floor(((n * 0.6180339887) % 1) * end));
const UINT24 = [1, 255, 256, 65535, 65536, 250285, 2 ** 24 - 1, ...scattered(2 ** 24)];
const UINT32 = [2 ** 31, 2 ** 32 - 1, ...scattered(2 ** 32)];
const FRACTIONS = [
  -1,
  1,
  2,
  0.5,
  1e-9,
  1 - 2 ** -24,
  ...scattered(2 ** 30).map((n) => Math.fround(n / 2 ** 30)),
];

/** Runs `code` once for each input `x`. `bytes()` stores a colour as an 8-bit pixel would. */
function convert(driver: Driver, inputs: number[][], code: string) {
  const fragment = `#version 100
    uniform sampler2D inputs;
    vec3 bytes(vec3 color) { return floor(color * 255.0 + 0.5); }
    vec4 bytes(vec4 color) { return floor(color * 255.0 + 0.5); }
    void main() { vec4 x = texture2D(inputs, gl_FragCoord.xy / ${inputs.length}.0); gl_FragColor = ${code}; }`;
  const image = {
    width: inputs.length,
    height: 1,
    levels: [inputs.flatMap((x) => [...x, 0, 0, 0].slice(0, 4))],
  };
  const source = driver.version === 100 ? fragment : fragment.replace('#version 100', '');
  return draw(
    driver,
    { fragment: source, modules: [packingModule] },
    { uniforms: { inputs: image }, width: inputs.length },
  );
}

onDrivers('uint24 agrees with drawlist/math, there and back', async (driver) => {
  const code =
    'vec4(bytes(encodeUint24ToRgb8(int(x.x))), decodeUint24FromRgb8(encodeUint24ToRgb8(x.x)))';
  assertNumbers(
    await convert(
      driver,
      UINT24.map((x) => [x]),
      code,
    ),
    UINT24.flatMap((x) => [...encodeUint24ToRgb8([], x), x]),
  );
});

onDrivers('float24 agrees with drawlist/math, there and back', async (driver) => {
  const code =
    'vec4(bytes(encodeFloat24x1ToUint8x3(x.x)), decodeFloat24x1FromUint8x3(encodeFloat24x1ToUint8x3(x.x)))';
  const expected = FRACTIONS.flatMap((x) => {
    const [high, middle, low] = encodeFloat24x1ToUint8x3<number[]>([], x);
    return [high, middle, low, high / 2 ** 8 + middle / 2 ** 16 + low / 2 ** 24];
  });
  assertNumbers(
    await convert(
      driver,
      FRACTIONS.map((x) => [x]),
      code,
    ),
    expected,
  );
});

onDrivers('uint32 agrees with drawlist/math, there and back', async (driver) => {
  const halves = UINT32.map((x) => [x % 65536, Math.floor(x / 65536)]);
  const asUint = driver.version === 300 && 'uint(x.x) | uint(x.y) << 16';
  const color = `encodeUint32ToRgba8(${asUint || 'x.xy'})`;
  assertNumbers(
    await convert(driver, halves, `bytes(${color})`),
    UINT32.flatMap((x) => encodeUint32ToRgba8<number[]>([], x)),
  );
  const back = `vec4(decodeUint32HalvesFromRgba8(${color}), ${asUint ? `decodeUint32FromRgba8(${color}) == (${asUint})` : 1}, 0)`;
  assertNumbers(
    await convert(driver, halves, back),
    halves.flatMap((pair) => [...pair, 1, 0]),
  );
});

onDrivers('picking shows the id only while it is active', async (driver) => {
  const shader = {
    modules: [pickingModule],
    fragment: 'void main() { gl_FragColor = floor(255.0 * applyPicking(vec4(0.2)) + 0.5); }',
  };
  assertNumbers(
    await draw(driver, shader, { uniforms: { pickingId: [250285], pickingActive: [1] } }),
    [173, 209, 3, 255],
  );
  assertNumbers(
    await draw(driver, shader, { uniforms: { pickingId: [250285], pickingActive: [0] } }),
    [51, 51, 51, 51],
  );
});

onDrivers('lighting sums Blinn-Phong over its lights', async (driver) => {
  const [color, eye] = [
    [0.9, 0.5, 0.1],
    [0, 3, 4],
  ];
  const reflected = (toLight: number[], channel: number) => {
    const half = vec3.normalize([], vec3.add([], toLight, vec3.normalize([], eye)));
    return color[channel] * toLight[2] + 0.5 * half[2] ** 8;
  };
  const expected = [0, 1, 2].map(
    (c) =>
      0.1 * color[c] +
      reflected([0.6, 0, 0.8], c) +
      ((c + 1) / (1 + 2 + 4)) * reflected([0, 0, 1], c),
  );
  const uniforms = {
    ambientLight: [0.1, 0.1, 0.1],
    lightingSpecular: [0.5, 0.5, 0.5],
    lightingShininess: [8],
    'directionalLights[0].direction': [-3, 0, -4],
    'directionalLights[0].color': [1, 1, 1],
    'directionalLights[1].direction': [0, 0, 1],
    'directionalLights[1].color': [9, 9, 9],
    'pointLights[0].position': [0, 0, 2],
    'pointLights[0].color': [1, 2, 3],
    'pointLights[0].attenuation': [1, 1, 1],
  };
  const fragment = `#version 300 es
    out vec3 result; void main() { result = applyLighting(vec3(${color}), vec3(0), vec3(0, 0, 5), vec3(${eye})); }`;
  const shader = {
    fragment,
    modules: [lightingModule],
    defines: { DIRECTIONAL_LIGHTS: 2, POINT_LIGHTS: 1 },
  };
  assertNumbers(await draw(driver, shader, { uniforms }), [...expected, 1], 1e-4);
});

test('with no defines, every uniform of the shipped modules has a default', () => {
  const { uniforms } = compile({ vertex: COVER, modules: [lightingModule, pickingModule] });
  assert.is(uniforms.length, 6);
  assert.ok(uniforms.every(({ fallback }) => fallback !== undefined));
});

onDrivers('hooks run in order, and the end runs after an early return', async (driver) => {
  const noting = (
    name: string,
    digit: number,
    dependencies = [] as ReturnType<typeof shaderModule>[],
  ) => {
    const note = (place: number) =>
      `trace = trace * 10.0 + ${digit + place}.0; gl_FragColor = vec4(trace);`;
    return shaderModule({
      name,
      dependencies,
      inject: { 'fragment:start': `${note(0)} return;`, middle: note(2), 'fragment:end': note(4) },
    });
  };
  const fragment =
    'float trace = 0.0;\nvoid main() {\n#pragma hook middle\nif (trace > 0.0) return;\ntrace = -1.0; }';
  const modules = [noting('outer', 2, [noting('inner', 1)])];
  assertNumbers(await draw(driver, { fragment, modules }), [123456, 123456, 123456, 123456]);
});
