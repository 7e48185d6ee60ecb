/** The type-level reader agrees with the front end, or falls back to the loose types. */
import { DrawlistError } from 'drawlist';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseStage } from '../../lib/shaders/front/stage.js';
import type { ShaderType } from '../../lib/shaders/types.js';
import { sourcesIn, transitionSources } from './corpus.js';
import { declarationsIn, inFolder, messageOf, openEditor } from './editor.js';

type Stage = 'vertex' | 'fragment';

const MAIN = 'void main() { }';
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');

/** Vertex stages that the reader must be sure of. */
const UNDERSTOOD = [
  'uniform highp vec4 a; highp uniform vec3 b; attribute mediump vec2 c;',
  'layout(location = 0) in vec3 a; layout ( location=1 )in vec2 b; in layout(location = 2) float c;',
  'uniform\n\tfloat\n\ta ,\n\tb [ 2 ],c[3] ;',
  'uniform float[2] a, b; uniform vec2 [3]c; uniform mat2x3 d; uniform mat3x3 e;',
  'const int N = 2; uniform float a[N], b[N + 1], c[0x2], d[010], e[2u];',
  '/* uniform float a; */ uniform /**/ float/***/b; // uniform float c; /* \nuniform float d; // */',
  '/* // */ uniform float a; /*/ uniform float b; *//* # { */ uniform float c; //* {\n',
  'uniform float uniformity, inner, layouts, smooth, structure, constant; float income, attributes;',
  'struct A { highp float x, y[2]; }; struct B { A a[2]; sampler2D s; }; uniform B b, c[2];',
  'uniform struct A { float x; } a, b[2]; struct B { float y; } global;',
  'layout(std140) uniform A { layout(row_major) mat2 m; uniform float x; }; uniform B { vec2 y; } b;',
  'float f(in vec2 a, out float b); float f(in vec2 a, out float b) { { } if (true) { b = 1.0; } return b; } in vec2 c;',
  'vec2[2] f() { return vec2[2](vec2(0), vec2(1)); } const float g[2] = float[](1.0, 2.0); float h = max(1.0, 2.0), i; in float a;',
  'precision highp float; invariant gl_Position; flat out int a; varying float b; invariant out float c;',
  '#define N 2\n#define TWICE(x) ((x) * 2.0)\n  #  if N > 1 // why\nuniform float a[N];\n#endif\n#pragma optimize(on)',
  '#define REAL float\nREAL f() {\n#pragma hook inside\n return 1.0; } uniform float a;',
  '',
].map((text) => `${text}\n${MAIN}`);

/** Vertex stages in which a plain reading would miss a name, or give it the wrong type. */
const MISLEADING = [
  '#define DECLARE(name) uniform float name;\nDECLARE(a)',
  '#define INPUT in\nINPUT vec2 a;',
  '#define INPUT in vec2\nINPUT a;',
  '#define a b\nuniform float a;',
  '#define vec3 vec4\nuniform vec3 a;',
  '#define const uniform\nconst float a;',
  '#define out in\nout float a;',
  '#define x y\nstruct A { float x; }; uniform A a;',
  '#define MORE , b\nuniform float a MORE;',
  'uniform\n#if 0\nfloat a;\n#else\nvec2 b;\n#endif',
  'uniform float a\n#if 1\n, b\n#endif\n;',
  '#if 1\nvoid f() {\n#else\nvoid f(int x) {\n#endif\n}\nuniform float a;',
  '#if 1\nvoid f() {\n#else\nvoid f(int x) {\n#endif\n}\nin float a;\nvoid g() {\n#if 1\n}\n#else\n}\n#endif',
  '#define OPEN {\nvoid f() OPEN }\nuniform float a;',
  '#define CLOSE }\nvoid f() { CLOSE\nuniform float a;',
  '// a comment \\\n/*\nuniform float a; // */',
  '// a comment\runiform float a;',
  'uniform\u00a0float a;',
  'uniform struct { float x; } a;',
  'uniform A { float x; } a[2];',
].map((text) => `${text}\n${MAIN}`);

const LARGE = {
  '1,000 uniforms': `${lines(1000, (at) => `uniform float u${at}; // number ${at}`)}\n${MAIN}`,
  '1,000 lines of functions': `${lines(250, (at) => `// Step ${at}.\nfloat f${at}(float x) {\n  if (x > 0.0) { x /= 2.0; } /* halve */\n  return x; }`)}\nuniform float last;\n${MAIN}`,
  '1,000 lines of comment': `${lines(1000, (at) => `    // uniform float u${at};`)}\nuniform float last;\n${MAIN}`,
  '1,000 lines of one table': `const float table[1000] = float[](\n${lines(999, () => '  1.0,')} 1.0);\nuniform float last;\n${MAIN}`,
  '1,000 blank lines': `${'\n'.repeat(1000)}uniform float last;\n${MAIN}`,
};

/** Too much for the reader, which must then give up before the compiler does. */
const HUGE = [
  `void main() {\n${lines(10_000, () => '{ }')}\n} uniform float last;`,
  `uniform float first${lines(2000, (at) => `, u${at}`)};\n${MAIN}`,
  `struct S {${lines(1200, (at) => `float m${at};`)}}; uniform S s;\n${MAIN}`,
];

function membersOf(type: ShaderType): string[] {
  if (type.kind === 'array') return membersOf(type.element);
  if (type.kind !== 'struct') return [];
  return type.fields.flatMap((field) => [
    `struct ${type.name} { ${field.type.name} ${field.name} }`,
    ...membersOf(field.type),
  ]);
}

/** What the front end finds in one stage, in the reader's words. Undefined if it refuses the text. */
function found(stage: Stage, text: string) {
  let parsed;
  try {
    const assembly = { modules: [], defines: new Map(), replacer: undefined, warnings: [] };
    parsed = parseStage(stage, text, assembly);
  } catch (error) {
    if (error instanceof DrawlistError) return undefined;
    throw error;
  }
  const variables = parsed.tree.globals.flatMap(({ variable: { storage, type, name } }) => {
    if (storage === 'input' && stage === 'vertex') return [`in ${type.name} ${name}`];
    if (storage !== 'uniform') return [];
    return [...(name.includes('.') ? [] : [`uniform ${type.name} ${name}`]), ...membersOf(type)];
  });
  const blocks = parsed.blocks.flatMap(({ name, instance, members }) => [
    `uniform ${name} ${name}`,
    `uniform ${name} ${instance ?? name}`,
    ...[...members].map(([key, { variable }]) => `block ${name} { ${variable.type.name} ${key} }`),
  ]);
  return [...new Set([...variables, ...blocks])];
}

/** Each text as each stage that the front end takes it for. */
function samplesOf(texts: string[], stages: Stage[] = ['vertex', 'fragment']) {
  return texts.flatMap((text) =>
    stages.flatMap((stage) => {
      const expected = found(stage, text);
      return expected ? [{ stage, text, expected }] : [];
    }),
  );
}

/** With the share of each group that the reader must be sure of, and the least size of the group. */
const GROUPS = {
  'plain declarations': [samplesOf(UNDERSTOOD, ['vertex']), 1, UNDERSTOOD.length],
  'misleading declarations': [samplesOf(MISLEADING, ['vertex']), 0, MISLEADING.length],
  'large shaders': [samplesOf(Object.values(LARGE), ['vertex']), 1, Object.keys(LARGE).length],
  'huge shaders': [samplesOf(HUGE, ['vertex']), 0, HUGE.length],
  examples: [samplesOf(sourcesIn('examples')), 1, 15],
  'gl-transitions': [samplesOf(transitionSources(), ['fragment']), 0.95, 100],
  'conformance cases': [samplesOf(sourcesIn('spec/conformance')), 0.95, 80],
  "the front end's specs": [samplesOf(sourcesIn('spec/shaders')), 0.8, 100],
} as const;

const pathOf = (group: string) => inFolder(`group-${Object.keys(GROUPS).indexOf(group)}.ts`);
const editor = openEditor(
  Object.fromEntries(
    Object.entries(GROUPS).map(([group, [samples]]) => {
      const calls = samples.map(
        ({ stage, text }, at) => `const s${at} = shader({ ${stage}: ${JSON.stringify(text)} });`,
      );
      return [pathOf(group), [`import { shader } from 'drawlist';`, ...calls].join('\n')];
    }),
  ),
);

const withoutLength = (declaration: string) => declaration.replace(/\[\d+\]/, '[]');

for (const [group, [samples, share, least]] of Object.entries(GROUPS)) {
  test(`the reader agrees with the front end on ${group}`, () => {
    assert.ok(samples.length >= least, `the front end takes only ${samples.length}`);
    assert.equal(editor.getSemanticDiagnostics(pathOf(group)).map(messageOf), []);
    const results = declarationsIn(editor, pathOf(group));
    samples.forEach(({ text, expected }, at) => {
      const read = results[at]?.map((one) => one.replace(/mat(\d)x\1/, 'mat$1'));
      if (!read) return;
      const missed = expected.filter(
        (one) => !read.includes(one) && !read.includes(withoutLength(one)),
      );
      assert.equal(missed, [], text.slice(0, 2000));
      // It reads both sides of an #if, and keeps structs that no uniform uses.
      if (/#\s*if/.test(text)) return;
      const known = new Set(expected.map(withoutLength));
      const invented = read.filter(
        (one) => !known.has(withoutLength(one)) && !one.startsWith('struct'),
      );
      assert.equal(invented, [], text.slice(0, 2000));
    });
    const unsure = samples.filter((_, at) => !results[at]).map(({ text }) => text.slice(0, 200));
    assert.ok(unsure.length <= samples.length * (1 - share), `unsure of:\n${unsure.join('\n\n')}`);
  });
}

test.run();
