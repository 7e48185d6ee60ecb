/** Which `shader` calls are known at build time, and where their faults are reported. */
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { refusal } from '../support/refusal.js';
import { scratch } from '../support/scratch.js';
import { buildOnce, BUNDLERS, importBuilt } from './bundlers.js';

const VERTEX = 'void main() { gl_Position = vec4(0.0); }';
const HEAD = `import { shader, shaderModule, lightingModule, effect } from 'drawlist';
const vertex = '${VERTEX}', fragment = 'void main() {}';\n`;

/** `code` starts on line 3 of a TypeScript file. */
async function build(code: string, others = {}, precompile = true) {
  const main = `export * from './case.ts';`;
  const folder = scratch({ 'main.js': main, 'case.ts': HEAD + code, ...others });
  return { folder, ...(await buildOnce(BUNDLERS.esbuild, folder, { precompile })) };
}

const OTHERS = {
  'chunks/index.ts': `export * from './loop.js'; export * from './noise.js';
    import text from './main.frag'; export { text as main }; export default { SIZE: 4 };`,
  'chunks/loop.ts': `export * from './index.js';`,
  'chunks/noise.ts': 'const name = "noise"; export const noise: string = `float ${name};`;',
  'chunks/main.frag': 'void main() {}',
};

const KNOWN = {
  'arithmetic and methods': `const N = 2 * 3 - 1;
    export const made = shader({ vertex, fragment: \`float a[\${N}], b = \${(-Math.PI).toFixed(2)};\` + fragment });`,
  'lists, conditions and raw templates': `const glsl = String.raw, DEBUG = false;
    export const made = shader({ vertex, fragment: ['// a', DEBUG ? '?' : glsl\`// \\q\`, fragment].join('\\n') });`,
  'spread objects and types': `const base = { vertex, defines: { A: 1 } } as const;
    export const made = shader({ ...base, ['fragment']: fragment!, replace: { '0.0': '1.0' } } satisfies object);`,
  'modules of every kind': `const own = shaderModule({ name: 'own', source: 'uniform vec2 a;', uniforms: { a: [1, -0] } });
    const plain = { name: 'plain', dependencies: [own], inject: { 'vertex:end': 'gl_Position.x = a.x;' } };
    export const made = shader({ vertex, fragment, modules: [lightingModule, plain] });`,
  'a label from run time, in a function': `const make = (label: string) => shader({ label, vertex, fragment });
    export const made = make(String(1));`,
  'other names for shader': `import * as gpu from 'drawlist'; import { shader as program } from 'drawlist';
    (program)(({ vertex, fragment })); export const made = gpu.shader({ vertex, fragment },);`,
  'imports, through index files that export each other': `import defines, { noise } from './chunks';
    import * as chunks from './chunks/index.js';
    export const made = shader({ vertex, fragment: noise + chunks.main, defines });`,
  'WGSL beside GLSL': `export const made = shader({ vertex, fragment, wgsl:
    '@vertex fn v() -> @builtin(position) vec4f { return vec4f(); } @fragment fn f() {}' });`,
};

for (const [name, code] of Object.entries(KNOWN)) {
  test(`known: ${name}`, async () => {
    const [early, late] = [await build(code, OTHERS), await build(code, OTHERS, false)];
    assert.equal([early.errors, early.warnings], [[], []]);
    assert.equal((await importBuilt(early.folder)).made, (await importBuilt(late.folder)).made);
  });
}

/** Each would fail the build if its first value were taken for the one at run time. */
const UNKNOWN = {
  'a variable': `let text = '?'; text = fragment; export const made = shader({ vertex, fragment: text });`,
  'a parameter that hides a constant': `const text = '?';
    export const made = ((text) => shader({ vertex, fragment: text }))(fragment);`,
  'an object that is assigned to': `const options = { vertex, fragment: '?' }; options.fragment = fragment;
    export const made = shader(options);`,
  'an object that is handed on': `const options = { vertex, fragment: '?' }; Object.assign(options, { fragment });
    export const made = shader(options);`,
  'an array that is pushed to': `const lines = ['void main() {']; lines.push('}');
    export const made = shader({ vertex, fragment: lines.join('') });`,
  'a tag of its own': `const glsl = (_: unknown) => fragment;
    export const made = shader({ vertex, fragment: glsl\`?\` });`,
  'a getter': `export const made = shader({ vertex, get fragment() { return fragment; } });`,
  'shader as a value': `export const [made] = [{ vertex, fragment }].map(shader);`,
  'a fault that is caught': `export let made;
    try { shader({ vertex, fragment: '?' }); } catch { made = shader({ vertex, fragment }); }`,
  'an effect': `effect({ fragment }); export const made = shader({ vertex, fragment });`,
};

for (const [name, code] of Object.entries(UNKNOWN)) {
  test(`left to run time, with a warning: ${name}`, async () => {
    const { folder, errors, warnings } = await build(code);
    assert.equal([errors, warnings.length], [[], 1]);
    assert.match(warnings[0], 'the GLSL front end stays');
    assert.is((await importBuilt(folder)).made.fragment.replace(' ', ''), 'voidmain() {}');
    assert.equal((await build(code, {}, false)).warnings, []);
  });
}

test('a function of another library, or of the program, may be named shader', async () => {
  const code = `export const made = ((shader) => shader({ vertex: '?' }))((given: object) => given);`;
  const { folder, errors, warnings } = await build(code);
  assert.equal([errors, warnings], [[], []]);
  assert.equal((await importBuilt(folder)).made, { vertex: '?' });
});

test('constants that need each other are left alone', async () => {
  const code = `import { a } from './a.js'; export const make = () => shader({ vertex, fragment: a });`;
  const others = {
    'a.ts': `import { b } from './b.js'; export const a = b;`,
    'b.ts': `import { a } from './a.js'; export const b = a;`,
  };
  const { errors, warnings } = await build(code, others);
  assert.equal([errors, warnings.length], [[], 1]);
});

test('sources that a third file changes are refused at run time, and never drawn stale', async () => {
  const others = {
    'options.ts': 'export const defines = { A: 1 };',
    'change.ts': `import { defines } from './options.js'; defines.A = 2;`,
  };
  const code = `import './change.js'; import { defines } from './options.js';
    shader({ vertex, fragment, defines });`;
  const { folder } = await build(code, others);
  await refusal(() => importBuilt(folder), 'invalid-value', "the plugin's exclude");
});

const FAULTS: Record<string, [code: string, file: string, line: number, column: number]> = {
  'on the first line of a text': [
    `shader({ vertex, fragment: 'float x = 1;' });`,
    'case.ts',
    3,
    39,
  ],
  'further down a template': [
    'shader({ vertex, fragment: `\n\n  float x = 1;` });',
    'case.ts',
    5,
    13,
  ],
  'after an insertion of several lines': [
    "const lines = '\\n\\n\\n';\nshader({ vertex, fragment: `${lines}\nfloat x = 1;` });",
    'case.ts',
    5,
    11,
  ],
  'in an inserted constant of another file': [
    "import { bad } from './bad.js';\nshader({ vertex, fragment: `\n\n${bad}\n${fragment}` });",
    'bad.ts',
    3,
    11,
  ],
  'in an inserted shader file, after its include': [
    "import bad from './bad.glsl';\nshader({ vertex, fragment: `\n\n${bad}\n${fragment}` });",
    'bad.glsl',
    2,
    11,
  ],
  'in a module': [
    "const bad = shaderModule({ name: 'bad', fragment: `\nfloat x = 1;` });\nshader({ vertex, fragment, modules: [bad] });",
    'case.ts',
    4,
    11,
  ],
  'in WGSL': ['shader({ wgsl: `\n\n  fun main() {}` });', 'case.ts', 5, 3],
  'in the options': ['\n  shader({ vertex, fragmnet: fragment });', 'case.ts', 4, 3],
};

for (const [name, [code, file, line, column]] of Object.entries(FAULTS)) {
  test(`a fault ${name} is given at its place`, async () => {
    const others = {
      'bad.ts': 'export const bad = `\n\nfloat x = 1;`;',
      'bad.glsl': '#include "good.glsl"\nfloat x = 1;',
      'good.glsl': '\n\n\nfloat y;',
    };
    const { folder, errors } = await build(code, others, false);
    assert.is(errors.length, 1);
    assert.match(errors[0], `${join(folder, file)}:${line}:${column}: DrawlistError`);
  });
}

test.run();
