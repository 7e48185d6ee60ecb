/** Seeded sources, read by us and by `wgsl_reflect`; and the same sources, damaged. */
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import { DrawlistError } from '../../../lib/errors.js';
import { readWgsl } from '../../../lib/shaders/wgsl-reader/index.js';

const sizes = [2, 3, 4];
const NUMERIC = [
  'f32',
  'i32',
  'u32',
  'Alias',
  ...sizes.flatMap((n) => [`vec${n}f`, `vec${n}<i32>`, `vec${n}u`]),
  ...sizes.flatMap((n) => sizes.flatMap((m) => [`mat${n}x${m}f`, `mat${n}x${m}<f32>`])),
];

function structOf(name: string, types: string[]) {
  const member = fc.tuple(
    fc.constantFrom('', '', '', '@align(64) ', '@size(8192) ', '/* @align(32) */ '),
    fc.constantFrom(...types),
    fc.constantFrom('', '', '3', 'COUNT'),
  );
  return fc.array(member, { minLength: 1, maxLength: 5 }).map((members) => {
    const lines = members.map(([attribute, type, length], at) => {
      // The oracle lets a member's attributes leak into every other use of a named type.
      const isNamed = type === 'Inner' || type === 'Alias';
      const full = length ? `array<${type}, ${length}>` : type;
      return `${isNamed ? '' : attribute}m${at}: ${full},`;
    });
    return `struct ${name} {\n${lines.join('\n')}\n}`;
  });
}

const USES = ['let a = outer.m0;', 'let b = loose;', 'let c = list[0].m0;', 'let d = helper();'];
const body = fc.subarray(USES).map((uses) => uses.join(' '));
const source = fc
  .tuple(structOf('Inner', NUMERIC), structOf('Outer', [...NUMERIC, 'Inner', 'Inner']), body, body)
  .map(
    ([inner, outer, vertex, fragment]) => `
      const COUNT = 2 * 3 - 4;
      alias Alias = vec3<f32>;
      ${inner}
      ${outer}
      @group(0) @binding(0) var<uniform> outer: Outer;
      @group(0) @binding(1) var<uniform> loose: vec4f;
      @group(0) @binding(2) var<storage, read> list: array<Inner>;
      fn helper() -> f32 { return loose.x; }
      @vertex fn v(@location(4) at: vec3f) -> @builtin(position) vec4f { ${vertex} return vec4f(); }
      @fragment fn f() -> @location(0) vec4f { ${fragment} return vec4f(); }`,
  );

test('offsets, sizes and use by stage agree with wgsl_reflect', () => {
  const property = fc.property(source, (text) => {
    const ours = readWgsl(text);
    const theirs = new WgslReflect(text);
    const [block] = theirs.uniforms;
    assert.is(ours.blocks[0].byteLength, block.size);
    assert.equal(
      ours.blocks[0].members.map(({ name, positions }) => [name, positions[0] * 4]),
      block.members!.map(({ name, offset }) => [name, offset]),
    );
    assert.is(ours.storage[0].minByteLength, theirs.storage[0].stride);
    for (const stage of ['vertex', 'fragment'] as const) {
      const used = ours.details.variables.filter(({ stages }) => stages.includes(stage));
      assert.equal(
        used.map(({ variable }) => variable.text).sort(),
        theirs.entry[stage][0].resources.map(({ name }) => name).sort(),
      );
    }
  });
  fc.assert(property, { seed: 7, numRuns: 300, includeErrorInReport: true });
});

test('a damaged source gives a program or a DrawlistError', () => {
  const extras = `${'()<>{}@,;:=.-'.split('').join(' ')} /* */ var let for fn texture_2d sampler 0 1e9`;
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.option(fc.constantFrom(...extras.split(' '))));
  const property = fc.property(source, fc.array(edit, { maxLength: 4 }), (text, edits) => {
    const words = text.match(/\w+|->|\S/g)!;
    for (const [at, count, extra] of edits) {
      words.splice(at % words.length, count, extra ?? words[(at * 7) % words.length]);
    }
    try {
      readWgsl(words.join(' '));
    } catch (error) {
      if (!(error instanceof DrawlistError)) throw error;
      assert.is(error.location?.stage, 'wgsl');
    }
  });
  fc.assert(property, { seed: 11, numRuns: 2000 });
});

test.run();
