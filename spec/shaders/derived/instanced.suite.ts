import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { deriveInstanced, type Instanced } from '../../../lib/shaders/derived/instanced.js';
import { emitWgsl } from '../../../lib/shaders/wgsl/index.js';
import { assertNumbers, counting, draw, onDrivers, type Drawing } from '../glsl/drivers.js';

const ROOMY = { transport: 'flat', maxAttributes: 16, maxVaryings: 15 } as const;
const SIZE = 8;

// Each draw covers one row of pixels, under a strong perspective.
const PROGRAM = compile({
  vertex: `in vec2 corner; uniform float row; uniform mat2 turn; out float instance; float lifted = row + 0.5;
    void main() {
      instance = float(gl_InstanceID);
      vec2 place = turn * corner;
      gl_Position = vec4(place.x, (lifted + place.y * 0.5) / ${SIZE / 2}.0 - 1.0, 0, 1) * (3.7 + corner.x * 2.9);
    }`,
  fragment: `struct Look { int mode; float values[2]; bool on; }; uniform Look look; uniform float gain, unread;
    uniform Shared { float base; float varies; }; in float instance; out vec4 result;
    void main() { result = vec4(look.mode, look.values[1], look.on ? varies : base, gain + instance); }`,
});
const ROW = Object.entries({ row: 0, turn: 1, look: 5, unread: 9, varies: 10 }).map(
  ([name, offset]) => ({ name, offset }),
);
const INTEGER_WORDS = [5, 8];
const rowOf = (n: number) => [
  n,
  1,
  0,
  0,
  1,
  n - 3,
  0,
  Math.fround(1e6 / (n + 7)),
  n % 2,
  0,
  Math.fround(0.1 * n),
  0,
];
const bitsOf = (x: number) => new Uint32Array(Float32Array.of(x).buffer)[0];

onDrivers('each instance gets exactly the values of its row', async (driver) => {
  const isFlat = driver.version === 300;
  const options = { ...ROOMY, transport: isFlat ? 'flat' : 'texture' } as const;
  const { program, chunks, indexLocation } = deriveInstanced(PROGRAM, ROW, options) as Instanced;
  const rows = counting(SIZE).map(rowOf);
  const attributes: Drawing['attributes'] = {
    corner: [-1, -1, 1, -1, -1, 1, -1, 1, 1, -1, 1, 1],
    drawlist_index: { data: counting(SIZE), divisor: 1 },
  };
  for (const { chunk } of chunks) {
    const words = rows.map((row) =>
      row.map((x, at) => (isFlat && !INTEGER_WORDS.includes(at) ? bitsOf(x) : x)),
    );
    attributes[`drawlist_chunk${chunk}`] = {
      data: words.flatMap((row) => row.slice(chunk * 4, chunk * 4 + 4)),
      divisor: 1,
    };
  }
  // Rows of 3 texels start at texel 5 of a texture 4 wide, so most of them wrap.
  const texels = [...Array(5 * 4).fill(-1), ...rows.flat(), ...Array(3 * 4).fill(-1)];
  const uniforms = {
    gain: [9],
    base: [-2],
    drawlist_rowsInfo: [5, 3, 4, 8],
    drawlist_rows: { width: 4, height: 8, levels: [texels] },
  };
  const pixels = await draw(driver, program, {
    attributes,
    uniforms,
    width: 32,
    height: SIZE,
    count: 6,
    instances: SIZE,
  });
  const expected = rows.flatMap((row) =>
    counting(32).flatMap(() => [row[5], row[7], row[8] ? row[10] : -2, 9]),
  );
  assertNumbers(pixels, expected);
  assert.equal(
    chunks.map(({ chunk }) => chunk),
    isFlat ? [0, 1, 2] : [0, 1],
  );
  assert.is(indexLocation, isFlat ? undefined : 3);
});

test('the row leaves the uniforms, and a block that it touches comes apart', () => {
  const { program, chunks } = deriveInstanced(PROGRAM, ROW, ROOMY) as Instanced;
  assert.equal(
    program.uniforms.map(({ name }) => name),
    ['gain', 'base'],
  );
  assert.equal(program.blocks, []);
  assert.not(program.builtins.has('gl_InstanceID'));
  assert.equal(
    chunks.map(({ location }) => location),
    [1, 2, 3],
  );
  assert.equal(
    program.attributes.map(({ type }) => type.name),
    ['uvec4', 'uvec4', 'uvec4', 'vec2'],
  );
  assert.match(emitWgsl(program).fragment, 'flat');
  assert.is(PROGRAM.uniforms.length, 7);
});

test('a block that the row does not touch stays, with the same members', () => {
  const { program } = deriveInstanced(PROGRAM, ROW.slice(0, 2), ROOMY) as Instanced;
  assert.equal(program.blocks, PROGRAM.blocks);
  assert.ok(program.blocks[0].members.every(({ uniform }) => program.uniforms.includes(uniform)));
});

test('what cannot merge says why', () => {
  const reasonOf = (...args: Parameters<typeof deriveInstanced>) =>
    (deriveInstanced(...args) as { reason: string }).reason;
  assert.match(reasonOf(PROGRAM, ROW, { ...ROOMY, maxAttributes: 3 }), '4 attributes');
  assert.match(reasonOf(PROGRAM, ROW, { ...ROOMY, maxVaryings: 2 }), '3 varyings');
  assert.match(reasonOf(PROGRAM, [{ name: 'other', offset: 0 }], ROOMY), '"other"');
  const taken = compile({
    vertex:
      'in vec4 drawlist_chunk0; uniform vec4 v; uniform sampler2D s; void main() { gl_Position = v + drawlist_chunk0; }',
    fragment: 'void main() {}',
  });
  assert.match(reasonOf(taken, [{ name: 'v', offset: 0 }], ROOMY), '"drawlist_chunk0"');
  assert.match(reasonOf(taken, [{ name: 's', offset: 0 }], ROOMY), 'texture');
});
