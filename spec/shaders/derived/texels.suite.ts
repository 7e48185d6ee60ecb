import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { deriveCapture } from '../../../lib/shaders/derived/points.js';
import { emitWgsl } from '../../../lib/shaders/wgsl/index.js';
import { refusal } from '../../support/refusal.js';
import { assertNumbers, counting, draw, onDrivers } from '../glsl/drivers.js';

const TARGET = { points: true, width: 7, height: 3 };
const valueOf = (n: number) => Math.fround(1e5 / (n + 3));

onDrivers('a capture writes element i to texel i, and no other texel', async (driver) => {
  const vertex = `in float x; flat out vec2 pair; out int other;
    void main() { pair = vec2(x * 2.0, gl_VertexID + gl_InstanceID); other = 1; gl_PointSize = 9.0; if (x > 0.0) return; }`;
  const { program, indexLocation } = deriveCapture(compile({ vertex }), 'pair');
  const attributes = { x: counting(17).map(valueOf), drawlist_index: counting(17) };
  const pixels = await draw(driver, program, {
    ...TARGET,
    count: 17,
    attributes,
    uniforms: { drawlist_size: [7, 3] },
  });
  assertNumbers(
    pixels,
    counting(21).flatMap((n) => (n < 17 ? [valueOf(n) * 2, n, 0, 1] : [0, 0, 0, 0])),
  );
  assert.is(indexLocation, 1);
});

const VERTEX =
  'in vec2 source; in float added; out vec3 sum; void main() { sum = vec3(source, added); }';
// The source has another shape than the target: only the numbering of texels is shared.
const ELEMENTS = {
  ...TARGET,
  count: 21,
  attributes: { added: counting(21, 100) },
  uniforms: {
    drawlist_size: [7, 3],
    source: { width: 3, height: 7, levels: [counting(21).flatMap((n) => [valueOf(n), -n, 8, 8])] },
  },
};

onDrivers('an elementwise varying gives each texel', async (driver) => {
  const program = compile({
    vertex: VERTEX,
    elementwise: { textureInputs: ['source'], varying: 'sum' },
  });
  assertNumbers(
    await draw(driver, program, ELEMENTS),
    counting(21).flatMap((n) => [valueOf(n), -n, 100 + n, 1]),
  );
});

onDrivers('an elementwise fragment shader gives each texel', async (driver) => {
  const fragment =
    'varying vec3 sum; void main() { gl_FragColor = vec4(sum.zy, gl_FragCoord.xy); }';
  const program = compile({ vertex: VERTEX, fragment, elementwise: { textureInputs: ['source'] } });
  assertNumbers(
    await draw(driver, program, ELEMENTS),
    counting(21).flatMap((n) => [100 + n, -n, (n % 7) + 0.5, Math.floor(n / 7) + 0.5]),
  );
});

test('texture inputs become samplers of their kind, and the output follows the varying', () => {
  const program = compile({
    vertex:
      'in uvec2 cell; in float x; flat out uint next; void main() { next = cell.y + uint(x); }',
    elementwise: { textureInputs: ['cell'], varying: 'next' },
  });
  assert.equal(
    program.uniforms.map(({ name, type }) => `${type.name} ${name}`),
    ['usampler2D cell', 'vec2 drawlist_size'],
  );
  assert.equal(
    program.attributes.map(({ name }) => name),
    ['x'],
  );
  assert.is(program.outputs[0].type.name, 'uvec4');
  assert.match(emitWgsl(program).vertex, 'textureLoad');
});

test('wrong names and types are refused', async () => {
  const derive =
    (textureInputs: string[], varying?: string, vertex = VERTEX) =>
    () =>
      compile({ vertex, elementwise: { textureInputs, varying } });
  await refusal(derive(['sorce'], 'sum'), 'attribute-unknown', 'did you mean "source"');
  await refusal(derive([], 'sun'), 'shader-link', 'did you mean "sum"');
  await refusal(derive([]), 'invalid-value', 'neither');
  await refusal(derive([], 'm', 'out mat2 m; void main() {}'), 'shader-link', 'mat2');
  await refusal(
    () => deriveCapture(compile({ vertex: 'out int n; void main() {}' }), 'n'),
    'unsupported',
    'WebGL 2',
  );
});
