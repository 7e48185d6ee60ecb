import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { leavesOf, pathName } from '../../../lib/shaders/types.js';
import { emitWgsl } from '../../../lib/shaders/wgsl/index.js';
import { assertAgrees, rowFunction } from './compare.js';
import { drawDawn } from './dawn.js';
import { COVER, es3, floats } from './scene.js';

const STRUCTS =
  'struct Inner { bool on; mat2 turn; float list[2]; }; struct Outer { vec2 first; Inner inner[2]; ivec3 last; };';
const MEMBERS = [
  'float a[3]',
  'float after',
  'vec3 v',
  'uint tail',
  'bvec3 flags',
  'vec2 pair',
  'mat2 m2',
  'mat3x2 wide[2]',
  'mat2x4 tall',
  'mat3 m3',
  'Outer outer[2]',
  'int end',
];
const READS = [
  'vec4(a[0], a[x], a[2], after)',
  'vec4(v, tail)',
  'flags',
  'pair',
  'vec4(m2)',
  'm2[x]',
  'wide[x][2]',
  'vec4(wide[1])',
  'tall[x]',
  'm3 * v',
  'm3[x][1 - x]',
  'end',
  'vec4(outer[x].first, outer[1].inner[x].on, outer[x].inner[1 - x].list[x])',
  'vec4(outer[x].inner[1].turn)',
  'outer[x].last',
  'copied(outer[x])',
  'outer[0] == outer[x]',
  'third(a)',
];
const reading = (declarations: string) =>
  es3(`${STRUCTS} ${declarations} out vec4 result; int x;
  vec4 copied(Outer o) { return vec4(o.inner[1].turn[0], o.inner[1].list[1], o.last.z); }
  float third(float list[3]) { return list[2]; }
  ${rowFunction(READS)} void main() { x = int(gl_FragCoord.x); result = row(int(gl_FragCoord.y)); }`);
const READ_SCENE = { vertex: COVER, width: 2, height: READS.length };

test('uniforms of every shape arrive, from the shared and the own buffer', async () => {
  const fragment = reading(MEMBERS.map((member) => `uniform ${member};`).join(' '));
  const uniforms: Record<string, number[]> = {};
  let next = 0;
  for (const { name, type } of compile({ vertex: COVER, fragment }).uniforms) {
    for (const leaf of leavesOf(type)) {
      const { rows, columns, scalar } = leaf.type as {
        rows: number;
        columns: number;
        scalar: string;
      };
      uniforms[pathName(name, leaf.path)] = Array.from({ length: rows * columns }, () =>
        scalar === 'bool' ? ++next % 2 : ++next,
      );
    }
  }
  for (const own of [[], ['after', 'tail', 'outer', 'm2']]) {
    const pixels = await assertAgrees(
      { ...READ_SCENE, fragment, uniforms },
      { rows: READS, options: { own } },
    );
    assert.equal(pixels.slice(0, 8), [1, 1, 3, 4, 1, 2, 3, 4]);
  }
});

for (const order of ['column_major', 'row_major']) {
  test(`a ${order} block is read from the user's buffer`, async () => {
    const fragment = reading(`layout(std140, ${order}) uniform Block { ${MEMBERS.join('; ')}; };`);
    const blocks = { Block: floats(...Array.from({ length: 256 }, (_, at) => (at % 3 ? at : 0))) };
    await assertAgrees({ ...READ_SCENE, fragment, blocks }, { rows: READS });
  });
}

test('blocks with instance names, in arrays, and given as values', async () => {
  const fragment =
    es3(`uniform Light { float a; layout(row_major) mat2 m; } lights[2]; uniform Fog { vec2 range; } fog;
    out vec4 result; void main() { result = vec4(lights[0].m[0].y, lights[1].a, fog.range); }`);
  const blocks = {
    'Light[0]': floats(1, 0, 0, 0, 2, 3, 0, 0, 4, 5, 0, 0),
    'Light[1]': floats(6, ...Array(11).fill(0)),
  };
  const uniforms = { 'Fog.range': [7, 8] };
  assert.equal(await drawDawn({ vertex: COVER, fragment, blocks, uniforms }), [[4, 6, 7, 8]]);
});

test('only what the code reads is bound, and a big array is read in place', () => {
  const emitted = emitWgsl(
    compile({
      vertex: es3(
        'uniform mat4 bones[200]; uniform float unused, both; in int bone; void main() { gl_Position = bones[bone][3] * both; }',
      ),
      fragment: es3(
        'uniform float both; uniform sampler2D maps[2]; out vec4 result; void main() { result = texelFetch(maps[1], ivec2(both), 0); }',
      ),
    }),
    { own: ['both', 'unknown'] },
  );
  const { shared, own, draw, textures } = emitted;
  assert.equal(
    [shared?.visibility, shared?.byteLength, own?.visibility, own?.byteLength, draw],
    [1, 12800, 3, 16, undefined],
  );
  assert.equal(
    textures.map(({ index, visibility, samplerBinding }) => [index, visibility, samplerBinding]),
    [[1, 2, undefined]],
  );
  assert.not.match(emitted.vertex, 'array<mat4x4f');
});
